//! Decides whether a word folds into a better one. `docs/statistics.md` defines the rule.
//!
//! Only pieces of a bounded length have to be compared, so the pieces of the words that were kept go into hash tables.
//! The time to test a word then does not grow with their number.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

use smallvec::SmallVec;

use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{Alphabet, PackedWords};
use crate::tree::Tree;

/// A few letters packed below a leading 1 bit, so that pieces of different lengths differ.
type Piece = u128;

/// The letter codes of a short word.
type Window = SmallVec<[u8; 24]>;

/// A set of word lengths, one bit for each. Words that need it are under three times `max_stretch` long.
type LengthSet = u64;

type Hashing = BuildHasherDefault<PieceHasher>;

/// The words that were kept so far, as the pieces by which a later word folds into one of them.
pub(super) struct DistinctWords<'a> {
    tree: &'a Tree<'a>,
    letters: &'a [u8],
    width: usize,
    /// The limits on the letters that a word must share with a repeat.
    min_stretch: usize,
    max_stretch: usize,
    /// No candidate is longer than this.
    longest: usize,
    /// The stretches of each kept word's repeat that are long enough for that word.
    stretches: HashSet<Piece, Hashing>,
    /// For each piece, the lengths of the kept words in which it lies.
    pieces: HashMap<Piece, Places, Hashing>,
    /// For each window that a repeat has reached, and the shortest stretch that was stored of it, the least count of
    /// the links that were followed from there.
    reached: HashMap<(Piece, usize), usize, Hashing>,
}

#[derive(Clone, Copy, Default)]
struct Places {
    at_start: LengthSet,
    at_end: LengthSet,
    anywhere: LengthSet,
}

impl<'a> DistinctWords<'a> {
    pub fn new(tree: &'a Tree<'a>, letters: &'a [u8], longest: usize) -> Self {
        let alphabet = tree.text().alphabet();
        let (min_stretch, max_stretch) = if alphabet == Alphabet::Dna { (8, 20) } else { (4, 10) };
        let (stretches, pieces, reached) = Default::default();
        Self { tree, letters, width: alphabet.width(), min_stretch, max_stretch, longest, stretches, pieces, reached }
    }

    /// Whether the word with these letters folds into one that was kept. A kept word folds into itself.
    pub fn folds(&self, length: usize, code: impl Fn(usize) -> u8) -> bool {
        let (shortest, mut window) = (self.stretch_for(length), 0);
        for index in 0..length {
            window = window << self.width | Piece::from(code(index));
            if (shortest..=self.max_stretch.min(index + 1)).any(|size| self.stretches.contains(&self.end(window, size)))
            {
                return true;
            }
        }
        self.may_overlap(length) && self.overlaps(&Vec::from_iter((0..length).map(code)))
    }

    /// Keeps a word, so that later ones can fold into it.
    pub fn keep(&mut self, word: &[u8], progress: &dyn Progress) -> Result<()> {
        if word.len() >= self.min_stretch {
            self.add_repeat(word, progress)?;
        }
        if self.may_overlap(word.len()) {
            self.add_pieces(word);
            if let Some(reverse) = self.reverse_complement(word) {
                self.add_pieces(&reverse);
            }
        }
        Ok(())
    }

    /// The letters that a word of this length must share with a repeat.
    fn stretch_for(&self, length: usize) -> usize {
        (3 * length).div_ceil(4).clamp(self.min_stretch, self.max_stretch)
    }

    /// An overlap with a longer word than this is long enough to count as a shared stretch.
    fn may_overlap(&self, length: usize) -> bool {
        length < 3 * self.max_stretch
    }

    /// The lengths of the words for which an overlap of `size` letters with a word of `length` is enough.
    fn partners(size: usize, length: usize) -> LengthSet {
        let longest = if 3 * size >= 2 * length { 3 * size } else { 3 * size / 2 };
        (2 << longest) - 1
    }

    /// The sizes of the overlaps that a word can have and that are not shared stretches anyway.
    fn overlap_sizes(&self, length: usize) -> std::ops::RangeInclusive<usize> {
        length.div_ceil(3).max(1)..=length.min(self.max_stretch - 1)
    }

    fn overlaps(&self, word: &[u8]) -> bool {
        let places = |piece: &[u8]| self.pieces.get(&self.piece(piece)).copied().unwrap_or_default();
        self.overlap_sizes(word.len()).rev().any(|size| {
            let partners = Self::partners(size, word.len());
            if size == word.len() {
                return places(word).anywhere & partners != 0;
            }
            word.windows(size).enumerate().any(|(start, piece)| {
                let places = places(piece);
                let is_whole_word = places.anywhere & 1 << size != 0;
                is_whole_word
                    || (start == 0 && places.at_end & partners != 0)
                    || (start + size == word.len() && places.at_start & partners != 0)
            })
        })
    }

    fn add_pieces(&mut self, word: &[u8]) {
        let length = 1 << word.len();
        for size in self.overlap_sizes(word.len()) {
            for (start, piece) in word.windows(size).enumerate() {
                let places = self.pieces.entry(self.piece(piece)).or_default();
                places.anywhere |= length;
                places.at_start |= if start == 0 { length } else { 0 };
                places.at_end |= if start + size == word.len() { length } else { 0 };
            }
        }
    }

    /// Stores the stretches of every window that a chain of links joins to a window of `word`.
    fn add_repeat(&mut self, word: &[u8], progress: &dyn Progress) -> Result<()> {
        let (shortest, min_count) = (self.stretch_for(word.len()), self.count(word).div_ceil(4).max(2));
        let mut pending = Vec::new();
        for start in word.windows(word.len().min(self.max_stretch)) {
            pending.push(Window::from_slice(start));
            while let Some(window) = pending.pop() {
                // If the window was reached before by links as weak as these, all that it leads to is stored.
                let followed = self.reached.entry((self.piece(&window), shortest)).or_insert(usize::MAX);
                if *followed > min_count {
                    *followed = min_count;
                    check_cancelled(progress)?;
                    self.add_stretches(&window, shortest);
                    self.push_linked(&window, min_count, &mut pending);
                }
            }
        }
        Ok(())
    }

    /// Pushes the shifts of `window` by one letter that are linked to it. The two must occur together `min_count`
    /// times, and in more than half of the occurrences of the rarer one.
    fn push_linked(&self, window: &[u8], min_count: usize, pending: &mut Vec<Window>) {
        let (size, total) = (window.len(), self.count(window));
        for (new, shifted) in [(0, 0..size), (size, 1..size + 1)] {
            let (mut joined, mut unexplained) = (Window::from_slice(window), total);
            joined.insert(new, 0);
            for &letter in self.letters {
                if unexplained < min_count {
                    break;
                }
                joined[new] = letter;
                let (count, shifted) = (self.count(&joined), &joined[shifted.clone()]);
                unexplained = unexplained.saturating_sub(count);
                if count >= min_count && (2 * count > total || 2 * count > self.count(shifted)) {
                    pending.push(Window::from_slice(shifted));
                }
            }
        }
    }

    fn add_stretches(&mut self, window: &[u8], shortest: usize) {
        let reverse = self.reverse_complement(window);
        for strand in [window].into_iter().chain(reverse.as_deref()) {
            for stretch in (shortest..=self.stretch_for(self.longest)).flat_map(|size| strand.windows(size)) {
                self.stretches.insert(self.piece(stretch));
            }
        }
    }

    fn count(&self, codes: &[u8]) -> usize {
        let word = PackedWords::of_codes(self.tree.text().alphabet(), codes.iter().copied());
        self.tree.count(word.whole())
    }

    fn reverse_complement(&self, codes: &[u8]) -> Option<Window> {
        (self.tree.text().alphabet() == Alphabet::Dna).then(|| codes.iter().rev().map(|code| 3 - code).collect())
    }

    fn piece(&self, codes: &[u8]) -> Piece {
        codes.iter().fold(1, |piece, &code| piece << self.width | Piece::from(code))
    }

    /// The last `size` letters of a packed window.
    fn end(&self, window: Piece, size: usize) -> Piece {
        let leading_bit = 1 << (size * self.width);
        window & (leading_bit - 1) | leading_bit
    }
}

/// Testing one word takes dozens of look-ups, for which the standard hasher is too slow.
#[derive(Default)]
struct PieceHasher(u64);

impl Hasher for PieceHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, value: u64) {
        let product = u128::from(self.0 ^ value) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_u128(&mut self, value: u128) {
        self.write_u64(value as u64);
        self.write_u64((value >> 64) as u64);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
