//! The first letters of a suffix as one machine word, and the point at which two suffixes differ.

use crate::column::WINDOW_BITS;
use crate::sequence::{Text, first_on_top};

/// Where two neighbouring suffixes diverge: after `depth` common letters.
#[derive(Clone, Copy, Default)]
pub(super) struct Divergence {
    pub depth: usize,
    /// The next code of the left suffix, unless it ends there. `right` is that of the right suffix.
    pub left: Option<u8>,
    pub right: Option<u8>,
}

impl Divergence {
    /// The divergence of two suffixes that share exactly `depth` letters.
    pub fn at(text: &Text<'_>, left: usize, right: usize, depth: usize) -> Self {
        Self { depth, left: text.suffix(left).get(depth), right: text.suffix(right).get(depth) }
    }
}

/// The first letters of a suffix from the top bit down, padded with ones, and in the low byte the
/// number of bits of padding.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(pub u64);

impl Key {
    #[inline(always)]
    pub fn new(text: &Text<'_>, start: usize, length: usize) -> Self {
        let width = text.alphabet().width();
        Self::of_bits(first_on_top(text.window(start), width), (length * width).min(WINDOW_BITS))
    }

    /// The key of the top `bits` of `letters`.
    #[inline(always)]
    pub fn of_bits(letters: u64, bits: usize) -> Self {
        Self((letters | u64::MAX >> bits) & !0xff | (WINDOW_BITS - bits) as u64)
    }

    pub fn prefix(self, bits: usize) -> usize {
        (self.0 >> (64 - bits)) as usize
    }

    #[inline]
    pub fn letter_bits(self) -> usize {
        WINDOW_BITS - (self.0 & 0xff) as usize
    }

    /// Where this key diverges from the key on its right, as far as the keys show.
    #[inline(always)]
    pub fn divergence(self, right: Self, width: usize) -> Divergence {
        let equal_bits = (self.0 ^ right.0).leading_zeros() as usize & !(width - 1);
        let bits = equal_bits.min(self.letter_bits()).min(right.letter_bits());
        let code = |key: Self| (bits < key.letter_bits()).then_some((key.0 << bits >> (64 - width)) as u8);
        Divergence { depth: bits >> width.trailing_zeros(), left: code(self), right: code(right) }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Suffix {
    pub key: Key,
    pub start: usize,
}
