//! Reads a container: a header, checksummed sections and their table.

use std::path::{Path, PathBuf};

use memmap2::Mmap;
use rayon::prelude::*;

use super::frames::{self, FRAME_SIZE, FRAMES_PER_WAVE};
use super::header::{Form, HEADER_SIZE, Header};
use super::mapping;
use super::table::{self, ALIGNMENT, Section};
use crate::column::with_huge_capacity;
use crate::error::{Error, Result};
use crate::progress::{NotesOnly, Progress, check_cancelled};
use crate::sequence::Digest;

/// A mapped file whose header, length and table have been checked.
#[derive(Debug)]
pub(crate) struct Container {
    path: PathBuf,
    bytes: Mmap,
    pub(super) header: Header,
    pub(super) sections: Vec<Section>,
}

impl Container {
    /// Opens a container in constant time. No section is read.
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = mapping::map(path)?;
        let header = Header::decode(&bytes, path)?;
        let table_offset = header.table_offset as usize;
        let table = bytes.get(table_offset..).filter(|table| crc32fast::hash(table) == header.table_checksum);
        let sections = table.and_then(|table| table::decode(table, table_offset));
        let sections = sections
            .ok_or_else(|| Error::Damaged { path: path.to_owned(), section: "table of sections".to_owned() })?;
        Ok(Self { path: path.to_owned(), bytes, header, sections })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn form(&self) -> Form {
        self.header.form
    }

    pub fn digest(&self) -> Digest {
        self.header.digest
    }

    pub fn file_length(&self) -> u64 {
        self.header.file_length
    }

    /// A value that differs between files of the same digest, since the table holds every section's checksum.
    pub fn fingerprint(&self) -> u32 {
        self.header.table_checksum
    }

    /// The names of its parts, in order.
    pub fn parts(&self) -> Vec<&str> {
        let mut parts: Vec<_> = self.sections.iter().map(|section| section.part.as_str()).collect();
        parts.dedup();
        parts
    }

    pub(super) fn sections_of(&self, part: &str) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(move |section| section.part == part)
    }

    /// The bytes that a part takes here.
    pub fn stored_length(&self, part: &str) -> u64 {
        self.sections_of(part).map(|section| section.stored_length as u64).sum()
    }

    /// Whether there is a container at `path` that passes every check. It fails only if it is cancelled.
    pub fn is_sound(path: &Path, progress: &dyn Progress) -> Result<bool> {
        match Self::open(path).and_then(|container| container.verify(&NotesOnly(progress))) {
            Err(Error::Cancelled) => Err(Error::Cancelled),
            outcome => Ok(outcome.is_ok()),
        }
    }

    pub(super) fn damaged(&self, name: &str) -> Error {
        Error::Damaged { path: self.path.clone(), section: format!("section '{name}'") }
    }

    pub(super) fn stored(&self, section: &Section) -> &[u8] {
        &self.bytes[section.range()]
    }

    /// Checks a section's stored bytes against its checksum.
    pub(super) fn check(&self, section: &Section, progress: &dyn Progress) -> Result<()> {
        const CHUNK: usize = 4 << 20;
        let hasher = |bytes: &[u8]| {
            check_cancelled(progress)?;
            let mut hasher = crc32fast::Hasher::new();
            hasher.update(bytes);
            Ok::<_, Error>(hasher)
        };
        let bytes = self.stored(section);
        let whole = if bytes.len() <= CHUNK {
            hasher(bytes)?
        } else {
            bytes.par_chunks(CHUNK).map(hasher).try_reduce(crc32fast::Hasher::new, |mut first, second| {
                first.combine(&second);
                Ok(first)
            })?
        };
        if whole.finalize() == section.checksum { Ok(()) } else { Err(self.damaged(&section.name)) }
    }

    /// Checks a section and hands its plain bytes to `take`, a piece at a time.
    pub(super) fn read(
        &self,
        section: &Section,
        progress: &dyn Progress,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.check(section, progress)?;
        if !section.compressed {
            return take(self.stored(section));
        }
        let frames = frames::split(self.stored(section), section.plain_length);
        // Faulting in small pages would take as long as expanding into them.
        let mut plain = with_huge_capacity(section.plain_length.min(FRAMES_PER_WAVE * FRAME_SIZE));
        let mut remaining = section.plain_length;
        for wave in frames.ok_or_else(|| self.damaged(&section.name))?.chunks(FRAMES_PER_WAVE) {
            check_cancelled(progress)?;
            plain.resize(remaining.min(wave.len() * FRAME_SIZE), 0);
            remaining -= plain.len();
            if !frames::expand(wave, &mut plain, section.is_in_planes()) {
                return Err(self.damaged(&section.name));
            }
            take(&plain)?;
        }
        Ok(())
    }

    /// Checks every byte that opening did not.
    pub fn verify(&self, progress: &dyn Progress) -> Result<()> {
        progress.begin("verifying", Some(self.plain_length()));
        self.check_padding(HEADER_SIZE, || Error::Damaged { path: self.path.clone(), section: "header".to_owned() })?;
        for section in &self.sections {
            self.read(section, progress, |plain| {
                progress.advance(plain.len() as u64);
                Ok(())
            })?;
            self.check_padding(section.range().end, || self.damaged(&section.name))?;
        }
        Ok(())
    }

    fn check_padding(&self, start: usize, error: impl FnOnce() -> Error) -> Result<()> {
        let padding = &self.bytes[start..start.next_multiple_of(ALIGNMENT)];
        if padding.iter().all(|&byte| byte == 0) { Ok(()) } else { Err(error()) }
    }

    fn plain_length(&self) -> u64 {
        self.sections.iter().fold(0, |total, section| total.saturating_add(section.plain_length as u64))
    }
}
