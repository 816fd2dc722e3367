//! Reads a container: a header, checksummed sections and their table.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use memmap2::Mmap;
use rayon::prelude::*;

use super::frames::{self, FRAME_SIZE, FRAMES_PER_WAVE};
use super::header::{Form, HEADER_SIZE, Header, VERSION};
use super::pages::{self, Pages};
use super::table::{self, ALIGNMENT, Section};
use super::{Damage, mapping};
use crate::column::{with_huge_capacity, zeroed_on_huge_pages};
use crate::error::{Error, Result};
use crate::progress::{NotesOnly, Progress, Silent, check_cancelled};
use crate::sequence::Digest;

/// A mapped file whose header, length and table have been checked.
#[derive(Debug)]
pub(crate) struct Container {
    path: PathBuf,
    bytes: Mmap,
    pub(super) header: Header,
    pub(super) sections: Vec<Section>,
    /// Whether each section has been checked as a whole and found sound.
    checked: Vec<AtomicBool>,
    /// Version 1 has no checksums by page.
    pages: Option<Pages>,
    pub damage: Damage,
}

impl Container {
    /// Opens a container in constant time. No section is read.
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = mapping::map(path)?;
        let header = Header::decode(&bytes, path)?;
        let table_offset = header.table_offset as usize;
        let table = bytes.get(table_offset..).filter(|table| crc32fast::hash(table) == header.table_checksum);
        let sections = table.and_then(|table| table::decode(table, table_offset));
        let damaged = || Error::Damaged { path: path.to_owned(), section: "table of sections".to_owned() };
        let sections = sections.ok_or_else(damaged)?;
        let pages =
            || Pages::new(sections.last().filter(|last| last.part.is_empty() && last.name == pages::SECTION)?.range());
        let pages = (header.version > 1).then(|| pages().ok_or_else(damaged)).transpose()?;
        let checked = bytemuck::zeroed_vec(sections.len());
        Ok(Self { path: path.to_owned(), bytes, header, sections, checked, pages, damage: Damage::default() })
    }

    pub fn version(&self) -> u32 {
        self.header.version
    }

    pub fn is_of_current_version(&self) -> bool {
        self.header.version == VERSION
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
        parts.retain(|part| !part.is_empty());
        parts
    }

    pub(super) fn sections_of(&self, part: &str) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(move |section| section.part == part)
    }

    /// The number of a section.
    pub(super) fn find(&self, part: &str, name: &str) -> Option<usize> {
        self.sections.iter().position(|section| section.name == name && section.part == part)
    }

    /// The bytes that a part takes here.
    pub fn stored_length(&self, part: &str) -> u64 {
        self.sections_of(part).map(|section| section.stored_length as u64).sum()
    }

    /// Whether there is a container at `path` that serves as well as one of `form`, and is sound. A lean file serves as
    /// a compressed one.
    pub fn is_sound_as(path: &Path, form: Form, progress: &dyn Progress) -> Result<bool> {
        Ok((form != Form::Lean || Self::is_lean(path)) && Self::is_sound(path, progress)?)
    }

    pub fn is_lean(path: &Path) -> bool {
        Self::open(path).is_ok_and(|container| container.form() == Form::Lean)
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

    #[inline(always)]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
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

    /// Like [`check`](Self::check), but a section that has passed is not read again.
    pub(super) fn check_once(&self, section: usize) -> Result<()> {
        if !self.is_checked(section) {
            self.check(&self.sections[section], &Silent)?;
            self.checked[section].store(true, Relaxed);
        }
        Ok(())
    }

    pub(super) fn is_checked(&self, section: usize) -> bool {
        self.checked[section].load(Relaxed)
    }

    /// Like [`check_once`](Self::check_once), for a read that cannot fail. It uses only this thread, so it may be
    /// called under a lock. Returns whether the section is sound.
    pub(super) fn check_or_record(&self, section: usize) -> bool {
        if !self.is_checked(section) && self.damage.check().is_ok() {
            let entry = &self.sections[section];
            if crc32fast::hash(self.stored(entry)) == entry.checksum {
                self.checked[section].store(true, Relaxed);
            } else {
                self.record_damage(section);
            }
        }
        self.is_checked(section)
    }

    pub(super) fn record_damage(&self, section: usize) {
        self.damage.record(self.path.clone(), format!("section '{}'", self.sections[section].name));
    }

    pub(super) fn has_pages(&self) -> bool {
        self.pages.is_some()
    }

    /// Whether reads have touched so much of the file that it is best checked as a whole.
    pub(super) fn is_much_read(&self) -> bool {
        self.pages.as_ref().is_some_and(Pages::are_many_checked)
    }

    /// Checks the pages at `offsets`, which lie in one section, and records any damage.
    #[inline(always)]
    pub(super) fn check_pages(&self, offsets: Range<usize>) {
        if let Some(pages) = &self.pages {
            pages.check(&self.bytes, offsets, |page| self.record_damaged_page(page));
        }
    }

    /// A page can hold several sections. If none of them is damaged, the page's own checksum or some padding is.
    #[cold]
    fn record_damaged_page(&self, page: Range<usize>) {
        let in_page = |&section: &usize| {
            self.sections[section].offset < page.end && page.start < self.sections[section].range().end
        };
        if (0..self.sections.len()).filter(in_page).all(|section| self.check_or_record(section)) {
            self.record_damage(self.sections.len() - 1);
        }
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

    /// Checks a section, and returns its plain bytes.
    pub(super) fn plain(&self, section: &Section, progress: &dyn Progress) -> Result<Vec<u8>> {
        self.check(section, progress)?;
        if !section.compressed {
            return Ok(self.stored(section).to_vec());
        }
        // Memory is reserved only after the frames have confirmed the length, which a wrong table could overstate.
        let frames =
            frames::split(self.stored(section), section.plain_length).ok_or_else(|| self.damaged(&section.name))?;
        let mut plain = zeroed_on_huge_pages(section.plain_length);
        for (wave, plain) in frames.chunks(FRAMES_PER_WAVE).zip(plain.chunks_mut(FRAMES_PER_WAVE * FRAME_SIZE)) {
            check_cancelled(progress)?;
            if !frames::expand(wave, plain, section.is_in_planes()) {
                return Err(self.damaged(&section.name));
            }
        }
        Ok(plain)
    }

    /// Checks every byte that opening did not.
    pub fn verify(&self, progress: &dyn Progress) -> Result<()> {
        progress.begin("verifying", Some(self.plain_length()));
        self.check_padding(HEADER_SIZE, || Error::Damaged { path: self.path.clone(), section: "header".to_owned() })?;
        for (section, checked) in self.sections.iter().zip(&self.checked) {
            self.read(section, progress, |plain| {
                progress.advance(plain.len() as u64);
                Ok(())
            })?;
            self.check_padding(section.range().end, || self.damaged(&section.name))?;
            checked.store(true, Relaxed);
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
