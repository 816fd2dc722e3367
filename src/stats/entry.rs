//! The candidates that a ranking keeps. Each is small, because there can be millions.

use std::cmp::Ordering;

use super::moments::Moments;
use crate::column::WINDOW_BITS;
use crate::sequence::first_on_top;
use crate::tree::Tree;

/// Where the letters of a word can be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// The word is a prefix of the suffix at the entry's leaf.
    Leaf,
    /// The word is absent. Without its last letter, which is given here, it is a prefix of the suffix at the entry's
    /// leaf.
    AbsentExtension(u8),
    /// The word is absent, and the entry's number is its alphabetical rank among all words of its length.
    Numbered,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The sort key. A better word has a higher key, and an undefined score has the lowest.
    pub key: i64,
    /// The word's first letters from the top bit down, then zeros.
    pub leading: u64,
    /// The rank of a leaf or of the word itself, depending on `source`.
    pub number: usize,
    pub source: Source,
    pub length: usize,
    pub count: usize,
    pub moments: Moments,
}

/// [`Entry::leading`] of a word of `length` letters that starts with `window`.
#[inline]
pub(super) fn leading(window: u64, length: usize, width: usize) -> u64 {
    first_on_top(window, width) & !(u64::MAX >> (length * width).min(WINDOW_BITS))
}

/// Recovers the letters of entries, and compares entries by them.
#[derive(Clone, Copy)]
pub(super) struct WordDecoder<'a> {
    pub tree: &'a Tree<'a>,
    /// The codes that numbered words are made of.
    pub letters: &'a [u8],
}

impl WordDecoder<'_> {
    pub fn code(self, entry: &Entry, index: usize) -> u8 {
        match entry.source {
            Source::AbsentExtension(last) if index + 1 == entry.length => last,
            Source::Numbered => numbered_code(self.letters, entry.number, entry.length, index),
            _ => self.tree.text().word(self.tree.leaf_start(entry.number), entry.length).code(index),
        }
    }

    /// Orders entries from the best score down, and ties alphabetically.
    #[inline]
    pub fn compare(self, one: &Entry, other: &Entry) -> Ordering {
        (other.key, one.leading).cmp(&(one.key, other.leading)).then_with(|| self.compare_words(one, other))
    }

    #[cold]
    fn compare_words(self, one: &Entry, other: &Entry) -> Ordering {
        if (one.source, other.source) == (Source::Leaf, Source::Leaf) {
            return (one.number, one.length).cmp(&(other.number, other.length));
        }
        let codes = |entry| (0..).map(move |index| self.code(entry, index));
        codes(one).take(one.length).cmp(codes(other).take(other.length))
    }
}

/// Letter `index` of the word that has rank `number` among those of `length` over `letters`.
pub(super) fn numbered_code(letters: &[u8], number: usize, length: usize, index: usize) -> u8 {
    letters[number / letters.len().pow((length - 1 - index) as u32) % letters.len()]
}
