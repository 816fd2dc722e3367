//! Columns under construction, and the form in which rkyv archives them.

use std::sync::Arc;

use memmap2::Mmap;
use rayon::prelude::*;

use super::bytes::Bytes;
use super::{ArchivedShape, Column, Columns, PADDING, zeroed_on_huge_pages};

/// The width that holds every value up to `largest`.
pub(crate) fn bits_for(largest: usize) -> usize {
    largest.max(1).ilog2() as usize + 1
}

/// An owned [`Column`].
#[derive(Clone, Debug, PartialEq, Eq, rkyv::Archive, rkyv::Serialize)]
pub(crate) struct ColumnBuffer {
    bytes: Bytes,
    width: usize,
    length: usize,
}

impl ColumnBuffer {
    /// Packs `value(0)` to `value(length - 1)`, in parallel when there are many.
    pub fn from_fn(width: usize, length: usize, value: impl Fn(usize) -> usize + Sync) -> Self {
        // A multiple of eight values ends on a byte, so chunks share none.
        const CHUNK: usize = 1 << 16;
        Self::filled(width, length, |bytes| {
            if length <= CHUNK {
                return pack(bytes, width, (0..length).map(value));
            }
            bytes.par_chunks_mut(CHUNK / 8 * width).enumerate().for_each(|(chunk, bytes)| {
                pack(bytes, width, (chunk * CHUNK..length.min((chunk + 1) * CHUNK)).map(&value));
            });
        })
    }

    /// A column whose bytes, all zero at first, `fill` writes.
    pub fn filled(width: usize, length: usize, fill: impl FnOnce(&mut [u8])) -> Self {
        let mut bytes = zeroed_on_huge_pages(Column::size(width, length));
        fill(&mut bytes[..(length * width).div_ceil(8)]);
        Self { bytes: Bytes::Memory(bytes), width, length }
    }

    /// Writes `values` from index `first` on, where the column is still zero.
    pub fn fill_from(&mut self, first: usize, values: &[usize]) {
        // Whole bytes are packed in bulk, and only the values at either end share theirs.
        let head = (first.next_multiple_of(8) - first).min(values.len());
        let body = head..head + (values.len() - head) / 8 * 8;
        pack(
            &mut self.bytes.to_mut()[(first + head) * self.width / 8..],
            self.width,
            values[body.clone()].iter().copied(),
        );
        (0..head).chain(body.end..values.len()).for_each(|index| self.set(first + index, values[index]));
    }

    /// Writes one value, where the column is still zero.
    #[inline]
    pub fn set(&mut self, index: usize, value: usize) {
        let bit = index * self.width;
        if let Some(bytes) = self.bytes.to_mut()[bit / 8..].first_chunk_mut() {
            *bytes = (usize::from_le_bytes(*bytes) | value << (bit % 8)).to_le_bytes();
        }
    }

    /// Packs `values` at the least width that holds them.
    pub fn fitting(values: &[usize]) -> Self {
        let width = bits_for(values.iter().copied().max().unwrap_or(0));
        Self::from_fn(width, values.len(), |index| values[index])
    }

    /// Takes over values that are already laid out, `width` being whole bytes.
    pub fn from_bytes(mut bytes: Vec<u8>, width: usize) -> Self {
        let length = bytes.len() * 8 / width;
        bytes.reserve_exact(PADDING);
        bytes.extend([0; PADDING]);
        Self { bytes: Bytes::Memory(bytes), width, length }
    }

    /// Takes over the bytes of a column's archive. Returns `None` unless that is valid.
    pub fn from_archive(mut archive: Vec<u8>) -> Option<Self> {
        let ArchivedShape { bytes, width, length } = ArchivedShape::read(&archive)?;
        archive.truncate(bytes.end);
        archive.drain(..bytes.start);
        Some(Self { bytes: Bytes::Memory(archive), width, length })
    }

    /// A column that lies in a file of exactly its size.
    pub fn mapped(map: Arc<Mmap>, width: usize, length: usize) -> Self {
        Self { bytes: Bytes::Mapped(map), width, length }
    }

    #[inline]
    pub fn view(&self) -> Column<'_> {
        Column { bytes: &self.bytes, width: self.width, length: self.length, guard: None }
    }
}

impl From<Column<'_>> for ColumnBuffer {
    fn from(column: Column<'_>) -> Self {
        Self { bytes: Bytes::Memory(column.whole().bytes.to_vec()), width: column.width, length: column.length }
    }
}

#[inline]
fn pack(bytes: &mut [u8], width: usize, values: impl Iterator<Item = usize>) {
    let (mut pending, mut bits, mut written) = (0u64, 0, 0);
    for value in values {
        debug_assert!(value >> width == 0);
        pending |= (value as u64) << bits;
        bits += width;
        if bits >= 64 {
            bytes[written..written + 8].copy_from_slice(&pending.to_le_bytes());
            written += 8;
            bits -= 64;
            pending = value as u64 >> (width - bits);
        }
    }
    let rest = bits.div_ceil(8);
    bytes[written..written + rest].copy_from_slice(&pending.to_le_bytes()[..rest]);
}

/// Owned columns by name, in the order in which they are written.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct ColumnSet(Vec<(&'static str, ColumnBuffer)>);

impl ColumnSet {
    pub fn of(name: &'static str, column: ColumnBuffer) -> Self {
        Self(vec![(name, column)])
    }

    pub fn insert(&mut self, name: &'static str, column: ColumnBuffer) {
        self.0.push((name, column));
    }

    pub fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    pub fn get(&self, name: &str) -> Option<&ColumnBuffer> {
        self.0.iter().find(|(held, _)| *held == name).map(|(_, column)| column)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &ColumnBuffer)> {
        self.0.iter().map(|(name, column)| (*name, column))
    }
}

impl Columns for ColumnSet {
    fn column(&self, name: &str) -> Column<'_> {
        self.get(name).map_or(Column::EMPTY, ColumnBuffer::view)
    }
}
