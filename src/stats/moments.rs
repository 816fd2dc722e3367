//! The mean and variance of a count, and the score that follows from them.

use super::{Number, Score};

/// The mean and the variance of a word's count under a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moments {
    pub ln_expected: f64,
    /// The variance divided by the mean. Unlike those two, it always fits in an `f64`.
    pub dispersion: f64,
}

impl Moments {
    /// The moments of a word that cannot occur.
    pub const IMPOSSIBLE: Self = Self { ln_expected: f64::NEG_INFINITY, dispersion: 0.0 };

    pub fn expected(self) -> Number {
        Number::from_ln(self.ln_expected)
    }

    pub fn variance(self) -> Number {
        if self.varies() { self.expected().scaled(self.dispersion.ln()) } else { Number::ZERO }
    }

    pub fn varies(self) -> bool {
        self.dispersion > 0.0
    }

    /// The count minus its mean.
    #[inline]
    pub fn deviation(self, count: usize) -> Number {
        if count == 0 {
            return self.expected().negated();
        }
        Number::new(difference(count, self.ln_expected.exp()))
    }

    /// Sets a tiny variance to zero. It is only the rounding error of terms that should have cancelled.
    pub fn without_noise(self) -> Self {
        if self.dispersion > 1e-11 { self } else { Self { dispersion: 0.0, ..self } }
    }

    /// The score of `count`, or `None` if the count cannot vary.
    #[inline]
    pub fn score(self, kind: Score, count: usize, ln_windows: impl FnOnce() -> f64) -> Option<Number> {
        let ln_divisor = match kind {
            _ if !self.varies() => return None,
            // If the mean fits in an `f64`, the score needs only one logarithm.
            Score::Z if self.ln_expected > -600.0 && count > 0 => {
                let expected = self.ln_expected.exp();
                return Some(Number::new(difference(count, expected) / (expected * self.dispersion).sqrt()).rounded());
            }
            Score::Z => 0.5 * (self.ln_expected + self.dispersion.ln()),
            Score::Binomial => 0.5 * (self.ln_expected + (-(self.ln_expected - ln_windows()).exp_m1()).ln()),
            Score::Poisson => 0.5 * self.ln_expected,
            Score::Ratio => self.ln_expected,
        };
        ln_divisor.is_finite().then(|| self.deviation(count).scaled(-ln_divisor).rounded())
    }
}

#[inline]
fn difference(count: usize, expected: f64) -> f64 {
    // Under the text's own frequencies, the count of a single letter differs from its mean only by rounding.
    Some(count as f64 - expected).filter(|difference| difference.abs() >= 1e-13 * count as f64).unwrap_or(0.0)
}
