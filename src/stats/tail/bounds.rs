//! Lower bounds on p-values, with which a ranking skips the tails of most words.
//!
//! Each bound is one Poisson term. A scaled Poisson tail is at least its first term. A Polya-Aeppli tail compares a
//! Poisson variable with a binomial one, and the binomial one lies on either side of its rounded mean at least half the
//! time. So that tail is at least half of the Poisson term there.

use std::f64::consts::LN_2;

use super::{Moments, Side};

/// The Poisson deviance k ln(k / mean) - k + mean, halved as it is in a likelihood.
#[inline]
fn deviance(value: f64, mean: f64, ln_mean: f64) -> f64 {
    if value > 0.0 { value * (value.ln() - ln_mean - 1.0) + mean } else { mean }
}

/// A lower bound on the logarithm of the Poisson term at `value`, by Stirling's inequality.
#[inline]
fn ln_term(value: f64, ln_mean: f64) -> f64 {
    -deviance(value, ln_mean.exp(), ln_mean) - 1.0 - 0.5 * value.max(1.0).ln()
}

/// A lower bound on the logarithm of the p-value. The count must be able to vary, and must lie on `side` of its mean.
#[inline]
pub(in crate::stats) fn min_ln_p_value(moments: Moments, count: usize, side: Side) -> f64 {
    let (Moments { ln_expected, dispersion }, count) = (moments, count as f64);
    if dispersion <= 1.0 {
        return ln_term(count / dispersion, ln_expected - dispersion.ln());
    }
    let ends = 2.0 / (dispersion + 1.0);
    let clumps = match side {
        Side::AtLeast => ((count - 1.0) * ends).ceil() + 1.0,
        Side::AtMost => (count * ends).floor(),
    };
    ln_term(clumps, ln_expected + ends.ln()) - LN_2
}

/// A bound like [`min_ln_p_value`] that holds for every dispersion from that of `moments` up to `max_dispersion`.
///
/// Scaling a count and its mean scales their deviance alike, so the least dispersion gives the largest deviance. What
/// remains is the cost of rounding to a whole number of clumps, which moves that number by less than 2.
#[inline]
pub(in crate::stats) fn min_ln_p_value_up_to(moments: Moments, max_dispersion: f64, count: usize, side: Side) -> f64 {
    let (Moments { ln_expected, dispersion }, count) = (moments, count as f64);
    let (expected, scale) = (ln_expected.exp(), dispersion.min(1.0));
    let rounding = match side {
        Side::AtLeast => (0.5 * (max_dispersion + 1.0)).powi(2),
        Side::AtMost if count > 0.0 => expected / count,
        Side::AtMost => 1.0,
    };
    let factors = rounding * (count / scale).max(1.0).sqrt();
    -deviance(count, expected, ln_expected) / scale - factors.ln() - 3.0 - LN_2
}

#[cfg(test)]
mod tests {
    use super::super::{ln_p_value, side};
    use super::*;

    #[test]
    fn no_bound_is_above_the_p_value() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let ln_expected = if random.u8(..8) == 0 { -2000.0 * random.f64() } else { 18.0 * random.f64() - 6.0 };
            let spread = [1e-4, 1.0, 12.0][random.usize(..3)];
            let moments = Moments { ln_expected, dispersion: (spread * (random.f64() - 0.5)).exp() };
            let near_mean = ln_expected.exp() * (4.0 * (random.f64() - 0.5).powi(3) + 1.0);
            let count = [random.usize(..5), random.usize(..3000), near_mean as usize][random.usize(..3)];
            let (exact, side) = (ln_p_value(moments, count).unwrap(), side(moments, count));
            let lower = Moments { dispersion: moments.dispersion * [1.0, 0.5][random.usize(..2)], ..moments };
            let wide = min_ln_p_value_up_to(lower, moments.dispersion.max(1.0), count, side);
            for bound in [min_ln_p_value(moments, count, side), wide] {
                assert!(bound <= exact, "{moments:?}, count {count}: {bound} is above {exact}");
            }
        }
    }
}
