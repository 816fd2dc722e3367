//! The mean and variance of a count, and the score that follows from them.

use super::Number;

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
        let deviation = count as f64 - self.ln_expected.exp();
        // A letter under its own frequency differs from its mean by rounding alone.
        if deviation.abs() < 1e-13 * count as f64 { Number::ZERO } else { Number::new(deviation) }
    }

    #[inline]
    pub fn z_score(self, count: usize) -> Option<Number> {
        self.varies().then(|| self.deviation(count).scaled(-0.5 * (self.ln_expected + self.dispersion.ln())))
    }
}
