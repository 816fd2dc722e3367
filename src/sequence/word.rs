//! A stretch of packed letters, whether of the text or of a query.

use super::Alphabet;
use crate::column::{Column, WINDOW_BITS};

/// A borrowed run of letter codes.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    codes: Column<'a>,
    start: usize,
    length: usize,
}

impl<'a> Word<'a> {
    pub const BASES_PER_WINDOW: usize = WINDOW_BITS / 2;

    /// The `length` codes from `start`, or as many of them as there are.
    #[inline]
    pub fn new(codes: Column<'a>, start: usize, length: usize) -> Self {
        let start = start.min(codes.len());
        Self { codes, start, length: length.min(codes.len() - start) }
    }

    /// The same word, with all the letters that it borrows checked or decompressed.
    pub fn whole(self) -> Self {
        Self { codes: self.codes.whole(), ..self }
    }

    /// Where the word starts in the letters that it borrows.
    pub fn start(self) -> usize {
        self.start
    }

    pub fn len(self) -> usize {
        self.length
    }

    #[inline]
    pub fn code(self, index: usize) -> u8 {
        self.codes.get(self.start + index) as u8
    }

    /// The code at `index`, unless the word ends before it.
    #[inline]
    pub fn get(self, index: usize) -> Option<u8> {
        (index < self.length).then_some(self.code(index))
    }

    pub fn codes(self) -> impl DoubleEndedIterator<Item = u8> + use<'a> {
        (0..self.length).map(move |index| self.code(index))
    }

    pub fn letters(self, alphabet: Alphabet) -> Vec<u8> {
        let mut letters = vec![0; self.length];
        self.unpack(&mut letters);
        letters.iter_mut().for_each(|letter| *letter = alphabet.letter(*letter));
        letters
    }

    /// Fills `codes` with the first codes of the word.
    #[inline]
    pub fn unpack(self, codes: &mut [u8]) {
        if self.codes.width() != 2 {
            return codes.iter_mut().enumerate().for_each(|(index, code)| *code = self.code(index));
        }
        let spread = |first: usize| {
            let bits = self.window(first) & 0xffff;
            let bits = (bits | bits << 24) & 0x0000_00ff_0000_00ff;
            let bits = (bits | bits << 12) & 0x000f_000f_000f_000f;
            ((bits | bits << 6) & 0x0303_0303_0303_0303).to_le_bytes()
        };
        let (chunks, rest) = codes.as_chunks_mut();
        chunks.iter_mut().enumerate().for_each(|(chunk, codes)| *codes = spread(8 * chunk));
        rest.iter_mut().zip(spread(8 * chunks.len())).for_each(|(code, found)| *code = found);
    }

    /// The packed letters from `index` on, whatever lies past the word's end included.
    #[inline(always)]
    pub fn window(self, index: usize) -> u64 {
        self.codes.window(self.start + index)
    }

    /// The word's alphabetical rank among all words of its length over `radix` letters. The rank must fit in 56 bits.
    #[inline]
    pub fn rank(self, radix: usize) -> usize {
        if self.codes.width() == 2 && self.length > 0 {
            return (reverse_letters(self.codes.window(self.start)) >> (64 - 2 * self.length)) as usize;
        }
        self.codes().fold(0, |rank, code| rank * radix + usize::from(code))
    }

    /// The alphabetical order of suffixes that share exactly `shared` letters. One that ends comes after those that
    /// go on.
    #[inline]
    pub fn order_after(self, other: Word<'_>, shared: usize) -> std::cmp::Ordering {
        let key = |code: Option<u8>| (code.is_none(), code);
        key(self.get(shared)).cmp(&key(other.get(shared)))
    }

    /// The word without its first `letters`.
    #[inline]
    pub fn skip(self, letters: usize) -> Self {
        let letters = letters.min(self.length);
        Self { start: self.start + letters, length: self.length - letters, ..self }
    }

    /// The first `letters`.
    #[inline]
    pub fn take(self, letters: usize) -> Self {
        Self { length: letters.min(self.length), ..self }
    }

    /// The length of the longest common suffix of two equally long words.
    #[inline]
    pub fn common_suffix(self, other: Word<'_>) -> usize {
        let (shift, mut left) = (self.codes.width().trailing_zeros(), self.length.min(other.length));
        while left > 0 {
            let letters = left.min(WINDOW_BITS >> shift);
            let difference = (self.window(left - letters) ^ other.window(left - letters)) << (64 - (letters << shift));
            if difference != 0 {
                return self.length - left + (difference.leading_zeros() >> shift) as usize;
            }
            left -= letters;
        }
        self.length.min(other.length)
    }

    /// [`common_prefix`](Self::common_prefix) of words that are known to share `known` letters.
    #[inline]
    pub fn common_prefix_after(self, other: Word<'_>, known: usize) -> usize {
        known + self.skip(known).common_prefix(other.skip(known))
    }

    /// The length of the longest common prefix, found a window of packed letters at a time.
    #[inline]
    pub fn common_prefix(self, other: Word<'_>) -> usize {
        // Letters take two or eight bits, so a shift does the dividing.
        let shift = self.codes.width().trailing_zeros();
        let limit = self.length.min(other.length);
        let mut shared = 0;
        while shared < limit {
            let difference = self.codes.window(self.start + shared) ^ other.codes.window(other.start + shared);
            let equal_bits = difference.trailing_zeros() as usize;
            if equal_bits < WINDOW_BITS {
                return limit.min(shared + (equal_bits >> shift));
            }
            shared += WINDOW_BITS >> shift;
        }
        limit
    }
}

/// Reverses the order of the letters in a window, each of `width` bits, so that windows compare alphabetically.
#[inline(always)]
pub(crate) fn first_on_top(window: u64, width: usize) -> u64 {
    if width == 2 { reverse_letters(window) } else { window.swap_bytes() }
}

/// Reverses the order of 32 two-bit letters.
#[inline]
pub(super) fn reverse_letters(letters: u64) -> u64 {
    const PAIRS: u64 = 0x3333_3333_3333_3333;
    const HALVES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    let letters = (letters >> 2 & PAIRS) | (letters & PAIRS) << 2;
    ((letters >> 4 & HALVES) | (letters & HALVES) << 4).swap_bytes()
}

impl PartialEq for Word<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.length == other.length && self.common_prefix(*other) == self.length
    }
}
