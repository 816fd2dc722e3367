//! Checksums by page, so that a query checks just what it reads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::table::FIRST_SECTION;

/// The section that holds the checksums. It is the last, and belongs to no part.
pub(super) const SECTION: &str = "pages";

/// A lookup reads a few bytes of each page that it touches, so pages are small.
const PAGE: usize = 1 << 10;

/// Works out the checksums of a file as it is written, from its first section on.
#[derive(Default)]
pub(super) struct PageHasher {
    checksums: Vec<u8>,
    page: crc32fast::Hasher,
    written: usize,
}

impl PageHasher {
    pub fn update(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let room = PAGE - (FIRST_SECTION + self.written) % PAGE;
            let (piece, rest) = bytes.split_at(room.min(bytes.len()));
            self.page.update(piece);
            (self.written, bytes) = (self.written + piece.len(), rest);
            if piece.len() == room {
                self.end_page();
            }
        }
    }

    fn end_page(&mut self) {
        self.checksums.extend(self.page.clone().finalize().to_le_bytes());
        self.page.reset();
    }

    pub fn finish(mut self) -> Vec<u8> {
        if !(FIRST_SECTION + self.written).is_multiple_of(PAGE) {
            self.end_page();
        }
        self.checksums
    }
}

/// Which pages of a mapped file have been checked.
#[derive(Debug)]
pub(super) struct Pages {
    /// Where the checksums lie. They cover all the sections before them.
    checksums: Range<usize>,
    checked: Vec<AtomicU64>,
    checked_count: AtomicUsize,
}

impl Pages {
    /// Returns `None` unless `checksums` has room for just the pages before it.
    pub fn new(checksums: Range<usize>) -> Option<Self> {
        let pages = checksums.start.div_ceil(PAGE);
        let checked = bytemuck::zeroed_vec(pages.div_ceil(64));
        (checksums.len() == 4 * pages).then(|| Self { checksums, checked, checked_count: AtomicUsize::new(0) })
    }

    /// Checks those pages of `offsets` that are not checked yet, and calls `damaged` with the offsets of each that
    /// fails. A page counts as checked only after that call, so no other thread trusts it before the damage is known.
    #[inline(always)]
    pub fn check(&self, file: &[u8], offsets: Range<usize>, damaged: impl Fn(Range<usize>)) {
        use std::sync::atomic::Ordering::{Acquire, Release};
        for page in offsets.start / PAGE..offsets.end.div_ceil(PAGE) {
            let (word, bit) = (&self.checked[page / 64], 1 << (page % 64));
            if word.load(Acquire) & bit == 0 {
                self.check_page(file, page).unwrap_or_else(&damaged);
                word.fetch_or(bit, Release);
            }
        }
    }

    #[inline(never)]
    fn check_page(&self, file: &[u8], page: usize) -> Result<(), Range<usize>> {
        let offsets = (page * PAGE).max(FIRST_SECTION)..self.checksums.start.min((page + 1) * PAGE);
        let stored = &file[self.checksums.start + 4 * page..][..4];
        self.checked_count.fetch_add(1, Relaxed);
        if crc32fast::hash(&file[offsets.clone()]).to_le_bytes() == stored { Ok(()) } else { Err(offsets) }
    }

    /// Whether so many pages have been checked one by one that checking all the rest in order would soon pay.
    pub fn are_many_checked(&self) -> bool {
        self.checked_count.load(Relaxed) > self.checksums.len() / 4 / 32 + 64
    }
}
