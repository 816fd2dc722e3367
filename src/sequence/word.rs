//! A stretch of packed letters, whether of the text or of a query.

use smallvec::{SmallVec, smallvec};

use super::Alphabet;
use crate::column::{Column, WINDOW_BITS};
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
    pub fn reverse_complement(self) -> PackedWord {
        const STEP: usize = WINDOW_BITS / 2;
        let mut reverse = PackedWord::zeroed(2, self.length);
        for done in (0..self.length).step_by(STEP) {
            let letters = STEP.min(self.length - done);
            let window = self.codes.window(self.start + self.length - done - letters);
            let reversed = reverse_letters(!window) >> (64 - 2 * letters);
            reverse.bytes[done / 4..][..8].copy_from_slice(&reversed.to_le_bytes());
        }
        reverse
    }

    /// The word's place among all words of its length over `radix` letters. That must fit 56 bits.
    #[inline]
    pub fn rank(self, radix: usize) -> usize {
        if self.codes.width() == 2 && self.length > 0 {
            return (reverse_letters(self.codes.window(self.start)) >> (64 - 2 * self.length)) as usize;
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

/// Reverses the order of 32 two-bit letters.
#[inline]
fn reverse_letters(letters: u64) -> u64 {
    const PAIRS: u64 = 0x3333_3333_3333_3333;
    const HALVES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    let letters = (letters >> 2 & PAIRS) | (letters & PAIRS) << 2;
    ((letters >> 4 & HALVES) | (letters & HALVES) << 4).swap_bytes()
}

/// An owned [`Word`]. Short ones come by the million, so they are kept inline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PackedWord {
    bytes: SmallVec<[u8; 40]>,
    width: usize,
    length: usize,
}

impl PackedWord {
    #[inline]
    fn zeroed(width: usize, length: usize) -> Self {
        let size = Column::size(width, length);
        let bytes = if size <= 40 { SmallVec::from_buf_and_len([0; 40], size) } else { smallvec![0; size] };
        Self { bytes, width, length }
    }

    /// Packs a user's word, all of whose letters must be known.
    pub fn encode(alphabet: Alphabet, letters: &[u8]) -> Result<Self> {
        if letters.is_empty() {
            return Err(Error::invalid("word", "", "is empty; give at least one letter"));
        }
        alphabet.check(letters)?;
        Ok(Self::pack(alphabet, letters).0)
    }

    /// Packs letters, and says whether all of them are known.
    #[inline]
    pub fn pack(alphabet: Alphabet, letters: &[u8]) -> (Self, bool) {
        let mut word = Self::zeroed(alphabet.width(), letters.len());
        let all_known = alphabet.pack(letters, &mut word.bytes);
        (word, all_known)
    }

    #[inline]
    pub fn view(&self) -> Word<'_> {
        Word { codes: Column::unchecked(&self.bytes, self.width, self.length), start: 0, length: self.length }
    }
}
