//! A run of letters that a search reads, which may have unknown letters in it.

use crate::sequence::{Text, Word};

#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    /// The stored codes. Those of unknown letters mean nothing.
    pub word: Word<'a>,
    known: Known<'a>,
}

#[derive(Clone, Copy)]
enum Known<'a> {
    All,
    AsInText(&'a Text<'a>),
    Listed(&'a [bool]),
}

impl<'a> Stretch<'a> {
    /// Letters that are all known.
    #[inline]
    pub fn known(word: Word<'a>) -> Self {
        Self { word, known: Known::All }
    }

    /// The whole record that holds `position`.
    pub fn record_at(text: &'a Text<'a>, position: usize) -> Self {
        let offsets = text.record_offsets_at(position);
        let known = if text.holds(offsets.clone()) { Known::All } else { Known::AsInText(text) };
        Self { word: text.word(offsets.start, offsets.len()), known }
    }

    /// A stretch in which `is_known` says which letters are known.
    pub fn listed(word: Word<'a>, is_known: &'a [bool]) -> Self {
        Self { word, known: Known::Listed(is_known) }
    }

    /// The same stretch, ready for a scan.
    pub fn whole(self) -> Self {
        Self { word: self.word.whole(), ..self }
    }

    pub fn len(&self) -> usize {
        self.word.len()
    }

    pub fn is_all_known(&self) -> bool {
        matches!(self.known, Known::All)
    }

    /// Fills `codes` from `offset` on, with `unknown` for each unknown letter.
    #[inline]
    pub fn unpack(&self, offset: usize, unknown: u8, codes: &mut [u8]) {
        if self.is_all_known() {
            self.word.skip(offset).unpack(codes);
        } else {
            (offset..).zip(codes).for_each(|(offset, code)| *code = self.code(offset).unwrap_or(unknown));
        }
    }

    /// The code at `offset`, unless the letter there is unknown.
    #[inline(always)]
    pub fn code(&self, offset: usize) -> Option<u8> {
        let is_known = match self.known {
            Known::All => true,
            Known::AsInText(text) => text.is_known(self.word.start() + offset),
            Known::Listed(is_known) => is_known[offset],
        };
        is_known.then(|| self.word.code(offset))
    }
}
