//! The probabilities of words under independent letters, as fixed-point logarithms.
//!
//! Integer sums are exact. So a prefix sum over a whole genome loses no digits, and words with the
//! same letters in any order get the very same probability, and tie.

use std::ops::{Add, AddAssign, Sub};

use rayon::prelude::*;

use crate::sequence::{Text, Word};

/// Minus the natural logarithm of a probability. The scale leaves room for 2^40 letters of the
/// smallest probability that `f64` has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::stats) struct Surprisal(u128);

impl Surprisal {
    const SCALE: f64 = (1u128 << 76) as f64;

    fn of(probability: f64) -> Self {
        Self((-probability.ln() * Self::SCALE) as u128)
    }

    #[inline]
    pub fn ln_probability(self) -> f64 {
        // Two conversions of 64 bits are much faster than one of 128.
        let (high, low) = ((self.0 >> 64) as u64, self.0 as u64);
        -(high as f64 * (1u128 << 64) as f64 + low as f64) / Self::SCALE
    }
}

impl Add for Surprisal {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Surprisal {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Surprisal {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

/// The surprisal of each letter. A letter that cannot occur is given zero, so the caller must check for those.
pub(in crate::stats) struct LetterSurprisals {
    /// The letters in a byte of packed text, and the surprisal of each such byte.
    letters_per_byte: usize,
    bytes: Box<[Surprisal; 256]>,
    codes: Box<[Surprisal; 256]>,
}

impl LetterSurprisals {
    pub fn new(probabilities: &[f64]) -> Self {
        let of_code = |code| probabilities.get(code).filter(|&&p| p > 0.0).map_or(Surprisal(0), |&p| Surprisal::of(p));
        let codes = Box::new(std::array::from_fn(of_code));
        if probabilities.len() > 4 {
            return Self { letters_per_byte: 1, bytes: codes.clone(), codes };
        }
        let of_byte = |byte: usize| (0..4).fold(Surprisal(0), |sum, position| sum + codes[byte >> (2 * position) & 3]);
        Self { letters_per_byte: 4, bytes: Box::new(std::array::from_fn(of_byte)), codes }
    }

    #[inline]
    pub fn of_code(&self, code: u8) -> Surprisal {
        self.codes[usize::from(code)]
    }

    #[inline]
    pub fn of_word(&self, word: Word<'_>) -> Surprisal {
        // Whole windows are summed, with code 0 past the end, and that is then taken off again.
        let (letters, bits) = (7 * self.letters_per_byte, 8 / self.letters_per_byte);
        let (mut sum, mut done) = (Surprisal(0), 0);
        while done < word.len() {
            let window = word.window(done) & ((1 << (letters.min(word.len() - done) * bits)) - 1);
            sum = window.to_le_bytes()[..7].iter().fold(sum, |sum, &byte| sum + self.bytes[usize::from(byte)]);
            done += letters;
        }
        sum - Surprisal((done - word.len()) as u128 * self.codes[0].0)
    }
}

/// The surprisal of any stretch of a text, in constant time.
pub(in crate::stats) struct TextSurprisals<'a> {
    text: &'a Text<'a>,
    letters: &'a LetterSurprisals,
    /// The sum up to every [`Self::STEP`]th letter. It is empty if all words are short.
    sums: Vec<Surprisal>,
}

impl<'a> TextSurprisals<'a> {
    const STEP: usize = 128;

    pub fn new(text: &'a Text<'a>, letters: &'a LetterSurprisals, longest_word: usize) -> Self {
        let mut sums = Vec::new();
        if longest_word > 2 * Self::STEP {
            let blocks = (0..text.length() / Self::STEP + 1).into_par_iter();
            sums = blocks.map(|block| letters.of_word(text.word(block * Self::STEP, Self::STEP))).collect();
            let mut total = Surprisal(0);
            for sum in &mut sums {
                total += std::mem::replace(sum, total);
            }
        }
        Self { text, letters, sums }
    }

    /// A long word must be a stretch of the text.
    #[inline]
    pub fn of(&self, word: Word<'_>) -> Surprisal {
        let (start, length) = (word.start(), word.len());
        if length <= 2 * Self::STEP || self.sums.is_empty() {
            return self.letters.of_word(word);
        }
        let before = |position: usize| {
            let position = position.min(self.text.length());
            let rest = position % Self::STEP;
            self.sums[position / Self::STEP] + self.letters.of_word(self.text.word(position - rest, rest))
        };
        before(start + length) - before(start)
    }
}
