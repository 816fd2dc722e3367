//! The exact mean and variance of a word's count when letters are independent.
//!
//! For a word of m letters and probability p, with W(k) the windows of k letters:
//!
//! ```text
//! E       = W(m) p
//! Var / E = 1 - p + 2 (sum over periods d of W(m + d) P(last d letters) - p sum over d < m of W(m + d)) / W(m)
//! ```

use super::moments::Moments;
use super::periods::Periods;
use super::surprisal::{LetterSurprisals, Surprisal};
use super::windows::Windows;
use crate::sequence::Word;

pub(super) struct Independent {
    pub probabilities: Vec<f64>,
    pub letters: LetterSurprisals,
    pub windows: Windows,
    horizon: usize,
}

impl Independent {
    /// `probabilities` are by letter code.
    pub fn new(probabilities: Vec<f64>, windows: Windows) -> Self {
        // All the periods past the horizon together add less than e^-40 to the dispersion.
        let commonest = probabilities.iter().copied().fold(0.0, f64::max);
        let horizon = if commonest < 1.0 { ((1.0 - commonest).ln() - 40.0) / commonest.ln() } else { 0.0 };
        Self {
            letters: LetterSurprisals::new(&probabilities),
            probabilities,
            windows,
            horizon: horizon.min(1e15) as usize + 1,
        }
    }

    pub fn periods(&self) -> Periods<'_> {
        Periods::new(&self.letters, self.horizon)
    }

    pub fn is_possible(&self, code: u8) -> bool {
        self.probabilities.get(usize::from(code)).is_some_and(|&probability| probability > 0.0)
    }

    /// The moments of a word of possible letters, given what `periods` remembers of it.
    #[inline]
    pub fn moments(&self, word: Word<'_>, surprisal: Surprisal, periods: &mut Periods<'_>) -> Moments {
        self.with_periods(self.aperiodic(word.len(), surprisal), word, periods)
    }

    /// The moments that a word would have if it had no period. Periods only add to the variance,
    /// so this bounds it from below, though the bound may be negative.
    #[inline]
    pub fn aperiodic(&self, length: usize, surprisal: Surprisal) -> Moments {
        let room = self.windows.room(length);
        if room.windows == 0.0 {
            return Moments::IMPOSSIBLE;
        }
        let ln_probability = surprisal.ln_probability();
        let probability = ln_probability.exp();
        let dispersion = if surprisal == Surprisal::default() {
            // In a text of one letter nothing varies, and no period can make it.
            f64::NEG_INFINITY
        } else {
            1.0 - probability - 2.0 * probability * room.overlapping_pairs / room.windows
        };
        Moments { ln_expected: room.ln_windows + ln_probability, dispersion }
    }

    /// Adds the share of the word's periods to its [`aperiodic`](Self::aperiodic) moments.
    #[inline]
    pub fn with_periods(&self, aperiodic: Moments, word: Word<'_>, periods: &mut Periods<'_>) -> Moments {
        if aperiodic == Moments::IMPOSSIBLE {
            return aperiodic;
        }
        let overlaps = periods.overlaps(word, &self.windows) / self.windows.count(word.len());
        Moments { dispersion: aperiodic.dispersion + 2.0 * overlaps, ..aperiodic }
    }
}
