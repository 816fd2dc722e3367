//! The mean and variance of a count, and the score that follows from them.

use super::{Number, Score};

/// What a model says of a word's count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moments {
    pub ln_expected: f64,
    /// The variance over the mean. Unlike either, it always fits an `f64`.
    pub dispersion: f64,
}

impl Moments {
    /// Of a word that cannot occur.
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

    /// The count less its mean.
    #[inline]
    pub fn deviation(self, count: usize) -> Number {
        if count == 0 {
            return self.expected().negated();
        }
        Number::new(difference(count, self.ln_expected.exp()))
    }

    /// Terms that should cancel leave a trace of rounding, which must not pass for a variance.
    pub fn without_noise(self) -> Self {
        if self.dispersion > 1e-11 { self } else { Self { dispersion: 0.0, ..self } }
    }

    /// It is undefined wherever the count cannot vary.
    #[inline]
    pub fn score(self, kind: Score, count: usize, ln_windows: impl FnOnce() -> f64) -> Option<Number> {
        let ln_divisor = match kind {
            _ if !self.varies() => return None,
            // Where the mean is an ordinary number, one logarithm does for all.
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
    // A letter under its own frequency differs from its mean by rounding alone.
    Some(count as f64 - expected).filter(|difference| difference.abs() >= 1e-13 * count as f64).unwrap_or(0.0)
}
