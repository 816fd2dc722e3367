//! A stretch of packed letters, whether of the text or of a query.

use super::Alphabet;
use crate::column::{Column, ColumnBuffer, WINDOW_BITS};
use crate::error::{Error, Result};

/// A borrowed run of letter codes.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    codes: Column<'a>,
    start: usize,
    length: usize,
}

impl<'a> Word<'a> {
    /// The `length` codes from `start`, or as many of them as there are.
    #[inline]
    pub fn new(codes: Column<'a>, start: usize, length: usize) -> Self {
        let start = start.min(codes.len());
        Self { codes, start, length: length.min(codes.len() - start) }
    }

    #[inline]
    pub fn of(codes: &'a ColumnBuffer) -> Self {
        Self::new(codes.view(), 0, usize::MAX)
    }

    /// Packs a user's word, all of whose letters must be known.
    pub fn encode(alphabet: Alphabet, letters: &[u8]) -> Result<ColumnBuffer> {
        if letters.is_empty() {
            return Err(Error::invalid("word", "", "is empty; give at least one letter"));
        }
        alphabet.check(letters)?;
        Ok(Self::pack(alphabet, letters))
    }

    /// Packs letters, with code 0 standing in for each unknown one.
    pub fn pack(alphabet: Alphabet, letters: &[u8]) -> ColumnBuffer {
        let code = |index: usize| usize::from(alphabet.code(letters[index]).unwrap_or(0));
        ColumnBuffer::from_fn(alphabet.width(), letters.len(), code)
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
        self.codes().map(|code| alphabet.letter(code)).collect()
    }

    /// The reverse complement of a DNA word.
    pub fn reverse_complement(self) -> ColumnBuffer {
        ColumnBuffer::from_fn(2, self.length, |index| usize::from(3 - self.code(self.length - 1 - index)))
    }

    /// The word's place among all words of its length over `radix` letters. That must fit 56 bits.
    #[inline]
    pub fn rank(self, radix: usize) -> usize {
        if self.codes.width() == 2 && self.length > 0 {
            // Reversing the pairs of bits puts the first letter on top.
            let bits = self.codes.window(self.start).reverse_bits();
            let letters = (bits >> 1 & 0x5555_5555_5555_5555) | (bits & 0x5555_5555_5555_5555) << 1;
            return (letters >> (64 - 2 * self.length)) as usize;
        }
        self.codes().fold(0, |rank, code| rank * radix + usize::from(code))
    }

    /// The word less its first `letters`.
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
