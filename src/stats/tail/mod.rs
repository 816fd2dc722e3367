//! One-sided p-values, in logarithms.
//!
//! A count that varies more than a Poisson one is given the Polya-Aeppli distribution, and any
//! other a scaled Poisson distribution. Both have the count's mean and variance, and both are the
//! Poisson distribution where those two are equal. Small counts are summed term by term and large
//! ones are integrated, so no p-value takes more than a few hundred steps.

mod bounds;
mod gamma;
mod inversion;
mod polya_aeppli;
#[cfg(test)]
mod tests;

use super::moments::Moments;
pub(super) use bounds::{min_ln_p_value, min_ln_p_value_up_to};

/// A sum ends when its terms fall below this share of it.
const NEGLIGIBLE: f64 = 1e-11;

/// A sum has several times the square root of the count in terms. From this count on, the integral
/// is quicker and as accurate.
const INTEGRATE_FROM: f64 = 900.0;

/// Which tail of a distribution is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    AtMost,
    AtLeast,
}

/// The tail that points away from the mean. A count that differs from its mean by rounding alone gets the upper one.
#[inline]
pub(super) fn side(moments: Moments, count: usize) -> Side {
    let is_below = count == 0 || (count as f64) < moments.ln_expected.exp() * (1.0 - 1e-13);
    if is_below { Side::AtMost } else { Side::AtLeast }
}

/// The logarithm of the probability of `count` or one further from the mean on the same side.
pub(super) fn ln_p_value(moments: Moments, count: usize) -> Option<f64> {
    let side = moments.varies().then(|| side(moments, count))?;
    let ln_tail = if moments.dispersion > 1.0 {
        polya_aeppli::ln_tail(moments, count, side)
    } else {
        ln_scaled_poisson_tail(moments, count, side)
    };
    Some(ln_tail.min(0.0))
}

/// The count is taken to be `dispersion` times a Poisson count. The incomplete gamma function
/// extends the Poisson tail to counts that are not whole, and the halves correct for continuity.
fn ln_scaled_poisson_tail(moments: Moments, count: usize, side: Side) -> f64 {
    let shape = |edge: f64| edge / moments.dispersion + 0.5;
    let ln_mean = moments.ln_expected - moments.dispersion.ln();
    match side {
        Side::AtLeast => gamma::ln_tail(shape(count as f64 - 0.5), ln_mean, Side::AtMost),
        Side::AtMost => gamma::ln_tail(shape(count as f64 + 0.5), ln_mean, Side::AtLeast),
    }
}
