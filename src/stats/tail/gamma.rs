//! The regularized incomplete gamma functions P and Q, in logarithms.

use super::inversion::{self, Point};
use super::{INTEGRATE_FROM, NEGLIGIBLE, Side};

/// The logarithm of the probability that a gamma variable is at most x, which is P(shape, x), or
/// at least x, which is Q(shape, x). The shape is 1 or more, and x may be too small for an `f64`.
pub(super) fn ln_tail(shape: f64, ln_x: f64, side: Side) -> f64 {
    let x = ln_x.exp();
    // The tail that points away from the mean is computed, since only that one can be tiny.
    let outer_side = if x < shape + 1.0 { Side::AtMost } else { Side::AtLeast };
    // Far from the mean, the series and the fraction converge quickly however large the shape is.
    let ln_outer = if shape >= INTEGRATE_FROM && (0.5..2.0).contains(&(x / shape)) {
        ln_tail_by_integral(shape, x, outer_side)
    } else {
        let factor = match outer_side {
            Side::AtMost => series(shape, x),
            Side::AtLeast => continued_fraction(shape, x),
        };
        let ln_scale = shape * ln_x - x - libm::lgamma(shape);
        // The other tail needs this one itself, so its logarithm would only be undone.
        if side != outer_side {
            return (-ln_scale.exp() * factor).ln_1p();
        }
        ln_scale + factor.ln()
    };
    if side == outer_side { ln_outer } else { (-ln_outer.exp()).ln_1p() }
}

/// The sum over k of x^k / (shape (shape + 1) ... (shape + k)).
fn series(shape: f64, x: f64) -> f64 {
    let (mut divisor, mut term, mut sum) = (shape, 1.0, 1.0);
    while term > NEGLIGIBLE * sum {
        divisor += 1.0;
        term *= x / divisor;
        sum += term;
    }
    sum / shape
}

/// Legendre's continued fraction for Q, summed as the differences between its convergents.
fn continued_fraction(shape: f64, x: f64) -> f64 {
    let (mut level, mut denominator) = (0.0, x - shape + 1.0);
    let mut ratio = 1.0 / denominator;
    let (mut difference, mut sum) = (ratio, ratio);
    while difference.abs() > NEGLIGIBLE * sum {
        level += 1.0;
        denominator += 2.0;
        let carried = level * (shape - level) * ratio;
        ratio = 1.0 / (denominator + carried);
        difference *= -carried * ratio;
        sum += difference;
    }
    sum
}

/// The moment generating function of a gamma variable minus x is (1 - t)^-shape e^(-t x).
fn ln_tail_by_integral(shape: f64, x: f64, side: Side) -> f64 {
    let deviation = x / shape.sqrt();
    let tilt = inversion::crossing((x - shape) / x, deviation, side);
    let integrand = |height: f64| {
        let slope = height / (1.0 - tilt);
        Point {
            ln_modulus: -0.5 * shape * (slope * slope).ln_1p(),
            phase: shape * slope.atan() - height * x,
            divisor: (tilt, height),
        }
    };
    -shape * (-tilt).ln_1p() - tilt * x + inversion::ln_integral(deviation, integrand)
}
