//! The exact mean and variance of a count when letters are independent. Two hits can overlap where a suffix of one word
//! is a prefix of the other. Given the first hit, the second then depends only on its remaining letters.

use smallvec::SmallVec;

use super::periods::Periods;
use super::surprisal::{LetterSurprisals, Surprisal};
use super::{Windows, sets};
use crate::sequence::Word;
use crate::stats::moments::Moments;

pub(in crate::stats) struct Independent {
    /// By letter code.
    pub probabilities: Vec<f64>,
    pub letters: LetterSurprisals,
    horizon: usize,
}

impl Independent {
    pub fn new(probabilities: Vec<f64>) -> Self {
        // All the periods past the horizon together add less than e^-40 to the dispersion.
        let commonest = probabilities.iter().copied().fold(0.0, f64::max);
        let horizon = if commonest < 1.0 { ((1.0 - commonest).ln() - 40.0) / commonest.ln() } else { 0.0 };
        Self { letters: LetterSurprisals::new(&probabilities), probabilities, horizon: horizon.min(1e15) as usize + 1 }
    }

    pub fn periods(&self) -> Periods<'_> {
        Periods::new(&self.letters, self.horizon)
    }

    pub fn is_possible(&self, code: u8) -> bool {
        self.probabilities.get(usize::from(code)).is_some_and(|&probability| probability > 0.0)
    }

    pub fn moments(&self, members: &[Word<'_>], windows: &Windows) -> Moments {
        let surprisal =
            |word: &Word<'_>| word.codes().all(|code| self.is_possible(code)).then(|| self.letters.of_word(*word));
        let length = members[0].len();
        if let [word] = members {
            let aperiodic =
                surprisal(word).map_or(Moments::IMPOSSIBLE, |surprisal| self.aperiodic(length, surprisal, windows));
            return self.with_periods(aperiodic, *word, &mut self.periods(), windows);
        }
        let ln_probability = |word| surprisal(word).map_or(f64::NEG_INFINITY, Surprisal::ln_probability);
        let ln_probabilities: SmallVec<[f64; 2]> = members.iter().map(ln_probability).collect();
        if ln_probabilities.contains(&0.0) {
            return self.aperiodic(length, Surprisal::default(), windows);
        }
        sets::moments(&ln_probabilities, length, windows, |first, second| {
            let (first, second) = (members[first], members[second]);
            let (mut sum, mut rest) = (0.0, 1.0);
            for shift in 1..length.min(self.horizon + 1) {
                rest *= self.probabilities[usize::from(second.code(length - shift))];
                if first.skip(shift).common_prefix(second) == length - shift {
                    sum += rest * windows.count(length + shift);
                }
            }
            sum
        })
    }

    /// The moments that a word of possible letters would have if it had no period.
    #[inline]
    pub fn aperiodic(&self, length: usize, surprisal: Surprisal, windows: &Windows) -> Moments {
        let moments = sets::without_overlaps(surprisal.ln_probability(), length, windows);
        // If the text uses only one letter, the count cannot vary, whatever periods the word has.
        if surprisal == Surprisal::default() { Moments { dispersion: f64::NEG_INFINITY, ..moments } } else { moments }
    }

    /// The moments of words of this total `probability` if no two of their hits could overlap.
    pub fn without_overlaps(&self, probability: f64, length: usize, windows: &Windows) -> Moments {
        sets::without_overlaps(probability.ln(), length, windows)
    }

    /// Adds the share of the word's periods to its [`aperiodic`](Self::aperiodic) moments.
    #[inline]
    pub fn with_periods(
        &self,
        aperiodic: Moments,
        word: Word<'_>,
        periods: &mut Periods<'_>,
        windows: &Windows,
    ) -> Moments {
        if aperiodic.ln_expected == f64::NEG_INFINITY {
            return aperiodic;
        }
        let overlaps = periods.overlaps(word, windows) / windows.count(word.len());
        Moments { dispersion: aperiodic.dispersion + 2.0 * overlaps, ..aperiodic }
    }
}
