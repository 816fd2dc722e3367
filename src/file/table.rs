//! The table of sections, an rkyv archive at the end of the container.

use std::ops::Range;

use super::header::HEADER_SIZE;
use crate::archive::Small;
use crate::tree::Tree;

/// Sections and the table start on a cache line.
pub(super) const ALIGNMENT: usize = 64;

/// The offset of the first section.
pub(super) const FIRST_SECTION: usize = HEADER_SIZE.next_multiple_of(ALIGNMENT);

#[derive(Clone, Debug, rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
pub(super) struct Section {
    /// The index or the layer that the section belongs to.
    pub part: String,
    pub name: String,
    pub offset: usize,
    pub stored_length: usize,
    pub plain_length: usize,
    /// The CRC-32 of the stored bytes.
    pub checksum: u32,
    pub compressed: bool,
}

impl Section {
    pub fn is_in_planes(&self) -> bool {
        self.name == Tree::NODES
    }

    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.stored_length
    }
}

/// Returns `None` unless the sections fill the file from the header to the table, in order.
pub(super) fn decode(table: &[u8], table_offset: usize) -> Option<Vec<Section>> {
    let sections = Vec::<Section>::from_archive(table)?;
    let mut end = HEADER_SIZE;
    for section in &sections {
        if section.offset != end.next_multiple_of(ALIGNMENT) {
            return None;
        }
        end = section.offset.checked_add(section.stored_length).filter(|&end| end <= table_offset)?;
    }
    (end.next_multiple_of(ALIGNMENT) == table_offset).then_some(sections)
}
