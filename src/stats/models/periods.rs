//! The periods of a word that grows and shrinks at its end.
//!
//! A word can overlap itself only at a period, and that is all that its variance needs of it. The
//! borders of each prefix come from those of shorter ones, as in Apostolico, Bock and Xu, so all
//! the prefixes of a word, or all the words along a walk of the tree, share one linear pass.

use super::surprisal::{LetterSurprisals, Surprisal};
use super::windows::Windows;
use crate::sequence::Word;

/// One prefix of the word.
#[derive(Clone, Copy, Default)]
struct Prefix {
    surprisal: Surprisal,
    /// The length of the longest proper prefix that is also a suffix.
    border: usize,
    last_code: u8,
}

pub(in crate::stats) struct Periods<'a> {
    letters: &'a LetterSurprisals,
    /// Longer periods are too improbable to change an `f64`.
    horizon: usize,
    /// By length, up to twice the horizon. Past that, by the theorem of Fine and Wilf, the periods
    /// that matter are the multiples of the shortest, as long as it goes on.
    prefixes: Vec<Prefix>,
    /// How far the shortest period of the last prefix is known to go on, and whether it ends there.
    periodic_for: usize,
    broken: bool,
}

impl<'a> Periods<'a> {
    pub fn new(letters: &'a LetterSurprisals, horizon: usize) -> Self {
        Self { letters, horizon, prefixes: vec![Prefix::default()], periodic_for: 0, broken: false }
    }

    /// Forgets all but the first `length` letters.
    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.prefixes.truncate(length + 1);
        if length <= self.periodic_for {
            (self.periodic_for, self.broken) = (length, false);
        }
    }

    /// The sum over the periods d of `word` of the probability of its last d letters times the
    /// windows that hold two copies d apart. The letters remembered must be a prefix of `word`.
    pub fn overlaps(&mut self, word: Word<'_>, windows: &Windows) -> f64 {
        let (length, max_entries) = (word.len(), word.len().min(2 * self.horizon));
        (self.prefixes.len() - 1..max_entries).for_each(|index| self.push(word.code(index)));
        if length > max_entries {
            let period = max_entries - self.prefixes[max_entries].border;
            let periodic = period <= self.horizon && self.goes_on(word, period);
            return if periodic { self.progression(length, period, period, usize::MAX, windows) } else { 0.0 };
        }

        // The borders fall by equal steps for as long as they hold two of their own periods.
        let (mut sum, mut border) = (0.0, length);
        while self.prefixes[border].border > 0 && length - self.prefixes[border].border <= self.horizon {
            let step = border - self.prefixes[border].border;
            let terms = (border / step).max(2) - 1;
            sum += self.progression(length, length - border + step, step, terms, windows);
            border -= terms * step;
        }
        sum
    }

    fn push(&mut self, code: u8) {
        let prefixes = &self.prefixes;
        let last = prefixes[prefixes.len() - 1];
        let follows = |border: usize| prefixes.get(border + 1).map(|next| next.last_code);
        let mut border = last.border;
        while border > 0 && follows(border) != Some(code) {
            let shorter = prefixes[border].border;
            let period = border - shorter;
            // Borders a period apart are followed by the same letter, so they fail together.
            let fail_together = 2 * period <= border && follows(shorter) != Some(code);
            border = if fail_together { border % period + period } else { shorter };
        }
        border += usize::from(follows(border) == Some(code));
        self.prefixes.push(Prefix { surprisal: last.surprisal + self.letters.of_code(code), border, last_code: code });
    }

    fn goes_on(&mut self, word: Word<'_>, period: usize) -> bool {
        if !self.broken {
            let known = self.periodic_for.max(2 * self.horizon);
            self.periodic_for = known + word.skip(known).common_prefix(word.skip(known - period));
            self.broken = self.periodic_for < word.len();
        }
        !self.broken
    }

    /// The share of `terms` periods from `first` on, `step` apart.
    fn progression(&self, length: usize, first: usize, step: usize, terms: usize, windows: &Windows) -> f64 {
        // The last d letters of a word with period d are its first d, rotated.
        let probability = |letters: usize| self.prefixes[letters].surprisal.ln_probability().exp();
        let terms = terms.min((self.horizon - first) / step + 1);
        let ratio = if terms > 1 { probability(step) } else { 0.0 };
        probability(first) * windows.geometric_sum(length + first, step, ratio, terms)
    }
}
