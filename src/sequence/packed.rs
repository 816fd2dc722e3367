//! Users' words, packed as the text is.

use std::ops::Range;

use super::word::reverse_letters;
use super::{Alphabet, Word};
use crate::column::Column;
use crate::error::{Error, Result};

/// Words end to end, each starting on a whole byte.
#[derive(Clone, Debug)]
pub(crate) struct PackedWords {
    alphabet: Alphabet,
    bytes: Vec<u8>,
    length: usize,
}

impl PackedWords {
    pub fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, bytes: vec![0; Column::size(alphabet.width(), 0)], length: 0 }
    }

    /// One word, all of whose letters must be known.
    pub fn of_word(alphabet: Alphabet, letters: &[u8]) -> Result<Self> {
        if letters.is_empty() {
            return Err(Error::invalid("word", "", "is empty; give at least one letter"));
        }
        alphabet.check(letters)?;
        let mut words = Self::new(alphabet);
        words.push(letters);
        Ok(words)
    }

    pub fn of_codes(alphabet: Alphabet, codes: impl IntoIterator<Item = u8>) -> Self {
        let (width, codes) = (alphabet.width(), codes.into_iter());
        let (mut bytes, mut length) = (Vec::with_capacity(Column::size(width, codes.size_hint().0)), 0);
        for code in codes {
            match (length * width % 8, bytes.last_mut()) {
                (shift @ 1.., Some(byte)) => *byte |= code << shift,
                _ => bytes.push(code),
            }
            length += 1;
        }
        bytes.resize(Column::size(width, length), 0);
        Self { alphabet, bytes, length }
    }

    /// Returns where the word lies, and whether all its letters are known.
    #[inline]
    pub fn push(&mut self, letters: &[u8]) -> (Range<usize>, bool) {
        let width = self.alphabet.width();
        let first_byte = (self.length * width).div_ceil(8);
        let start = (first_byte * 8) >> width.trailing_zeros();
        self.length = start + letters.len();
        self.bytes.resize(Column::size(width, self.length), 0);
        (start..self.length, self.alphabet.pack(letters, &mut self.bytes[first_byte..]))
    }

    /// The number of positions, including the padding between words.
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn get(&self, range: Range<usize>) -> Word<'_> {
        Word::new(Column::unchecked(&self.bytes, self.alphabet.width(), self.length), range.start, range.len())
    }

    pub fn whole(&self) -> Word<'_> {
        self.get(0..self.length)
    }

    /// The reverse complement of the whole buffer, which must be DNA.
    pub fn reverse_complement(&self) -> Self {
        let whole = self.whole();
        let mut bytes = vec![0; self.bytes.len()];
        for done in (0..self.length).step_by(Word::BASES_PER_WINDOW) {
            let letters = Word::BASES_PER_WINDOW.min(self.length - done);
            let reversed = reverse_letters(!whole.window(self.length - done - letters)) >> (64 - 2 * letters);
            bytes[done / 4..][..8].copy_from_slice(&reversed.to_le_bytes());
        }
        Self { bytes, ..*self }
    }
}
