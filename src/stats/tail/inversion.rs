//! Finds a tail probability from a moment generating function, in a fixed number of steps.
//!
//! A tail is an integral of that function along any vertical line of the complex plane that passes
//! on one side of zero. On the line through the saddle point the integrand is a narrow bell, for
//! which the trapezoidal rule is all but exact. Unlike a saddle-point approximation, this agrees
//! with a direct sum to about nine digits.

use std::f64::consts::PI;

use super::Side;

/// The integrand has a pole at zero, so the line keeps this many widths of the bell away from it.
const POLE_DISTANCE: f64 = 3.0;

/// The distance between points, in widths of the bell. The rule's error then comes from values
/// that lie twelve standard deviations away.
const STEP: f64 = 2.0 * PI / 12.0;

/// The points on each side of the real axis. They span eight widths of the bell.
const POINTS: u32 = 16;

/// The integrand at one point of the line.
pub(super) struct Point {
    /// The logarithm of the generating function's modulus, relative to that on the real axis.
    pub ln_modulus: f64,
    /// The generating function's argument, in radians.
    pub phase: f64,
    /// The real and imaginary parts of the divisor that turns a density into a tail.
    pub divisor: (f64, f64),
}

/// Where the line crosses the real axis. `deviation` is the standard deviation of the distribution
/// once it is tilted to the saddle point.
pub(super) fn crossing(saddle: f64, deviation: f64, side: Side) -> f64 {
    match side {
        Side::AtLeast => saddle.max(POLE_DISTANCE / deviation),
        Side::AtMost => saddle.min(-POLE_DISTANCE / deviation),
    }
}

/// The logarithm of the tail divided by the generating function at the crossing. `integrand` takes
/// the height above the real axis.
pub(super) fn ln_integral(deviation: f64, integrand: impl Fn(f64) -> Point) -> f64 {
    let step = STEP / deviation;
    let real_part = |number: u32| {
        let Point { ln_modulus, phase, divisor: (real, imaginary) } = integrand(f64::from(number) * step);
        let (sine, cosine) = phase.sin_cos();
        ln_modulus.exp() * (cosine * real + sine * imaginary) / (real * real + imaginary * imaginary)
    };
    // The points below the axis mirror those above. For a lower tail the sum is negative.
    let sum = 0.5 * real_part(0) + (1..=POINTS).map(real_part).sum::<f64>();
    (sum.abs() * step / PI).ln()
}
