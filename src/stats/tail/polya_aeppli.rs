//! The tails of the Polya-Aeppli distribution, in logarithms.
//!
//! The occurrences of a word that overlaps itself come in a Poisson number of clumps, and after
//! each occurrence its clump ends with a fixed probability. The count is at most f exactly when
//! there are no more clumps than would end within f occurrences. So each tail compares a Poisson
//! variable with an independent binomial one.

use std::sync::LazyLock;

use super::inversion::{self, Point};
use super::{INTEGRATE_FROM, Moments, NEGLIGIBLE, Side};

/// The parameters of the distribution. Either probability can be so near 1 that the other could
/// not be recovered from it, so both are kept.
#[derive(Clone, Copy)]
struct Clumps {
    /// The mean number of clumps.
    mean: f64,
    /// The probability that a clump ends after an occurrence.
    ends: f64,
    /// The probability that it has another occurrence.
    continues: f64,
}

/// The logarithm of the tail that starts at `count` and points away from the mean. The variance
/// must be above the mean.
pub(super) fn ln_tail(moments: Moments, count: usize, side: Side) -> f64 {
    let Moments { ln_expected, dispersion } = moments;
    let (ends, continues) = (2.0 / (dispersion + 1.0), (dispersion - 1.0) / (dispersion + 1.0));
    let clumps = Clumps { mean: ln_expected.exp() * ends, ends, continues };
    // A count of 0 means that there is no clump. Every absent word comes this way.
    if count == 0 {
        return -clumps.mean;
    }
    let offset = usize::from(side == Side::AtLeast);
    let trials = count - offset;

    // The likeliest number of clumps, given the count, is the root of a quadratic equation.
    let discriminant = 1.0 + 4.0 * trials as f64 * continues / (ends * clumps.mean);
    let likeliest = 2.0 * trials as f64 / (1.0 + discriminant.sqrt());
    if likeliest >= INTEGRATE_FROM {
        return ln_tail_by_integral(clumps, trials as f64, likeliest, side);
    }
    let poisson = Poisson { mean: clumps.mean, ln_mean: ln_expected + ends.ln() };
    let binomial = Binomial { trials, clumps, offset };
    match side {
        Side::AtMost => ln_at_most(&poisson, &binomial),
        Side::AtLeast => ln_at_most(&binomial, &poisson),
    }
}

/// The Poisson variable minus the binomial one is at least 1 in the upper tail, and at most 0 in
/// the lower. Its moment generating function is exp(mean (e^t - 1)) (continues + ends e^-t)^trials.
fn ln_tail_by_integral(clumps: Clumps, trials: f64, likeliest: f64, side: Side) -> f64 {
    let Clumps { mean, ends, continues } = clumps;
    let deviation = (likeliest * (2.0 - likeliest / trials)).sqrt();
    let tilt = inversion::crossing((likeliest / mean).ln(), deviation, side);
    let (growth, growth_minus_one) = (tilt.exp(), tilt.exp_m1());
    let (tilted_mean, tilted_ends) = (mean * growth, ends / (ends + continues * growth));
    let integrand = |height: f64| {
        let (sine, one_minus_cosine) = (height.sin(), 2.0 * (0.5 * height).sin().powi(2));
        let binomial_modulus = 0.5 * (-2.0 * tilted_ends * (1.0 - tilted_ends) * one_minus_cosine).ln_1p();
        let binomial_phase = (tilted_ends * sine).atan2(1.0 - tilted_ends * one_minus_cosine);
        Point {
            ln_modulus: trials * binomial_modulus - tilted_mean * one_minus_cosine,
            phase: tilted_mean * sine - trials * binomial_phase,
            divisor: (growth_minus_one - growth * one_minus_cosine, growth * sine),
        }
    };
    let change = ends * (-tilt).exp_m1();
    let ln_per_trial = if change > -0.5 { change.ln_1p() } else { (continues + ends / growth).ln() };
    mean * growth_minus_one + trials * ln_per_trial + inversion::ln_integral(deviation, integrand)
}

/// A log-concave distribution on the integers.
trait Distribution {
    /// The smallest and the largest value.
    fn support(&self) -> (usize, usize);
    fn ln_mass(&self, value: usize) -> f64;
    /// The mass at `value + 1` over that at `value`, which is in the support.
    fn ratio(&self, value: usize) -> f64;
}

struct Poisson {
    mean: f64,
    ln_mean: f64,
}

impl Distribution for Poisson {
    fn support(&self) -> (usize, usize) {
        (0, usize::MAX)
    }

    fn ln_mass(&self, value: usize) -> f64 {
        value as f64 * self.ln_mean - self.mean - ln_factorial(value)
    }

    fn ratio(&self, value: usize) -> f64 {
        self.mean / (value + 1) as f64
    }
}

/// `offset` plus the number of clumps that end among the first `trials` occurrences.
struct Binomial {
    trials: usize,
    clumps: Clumps,
    offset: usize,
}

impl Distribution for Binomial {
    fn support(&self) -> (usize, usize) {
        (self.offset, self.offset + self.trials)
    }

    fn ln_mass(&self, value: usize) -> f64 {
        let Clumps { ends, continues, .. } = self.clumps;
        let ended = value - self.offset;
        let ln_continues = if ends < 0.5 { (-ends).ln_1p() } else { continues.ln() };
        ln_choose(self.trials, ended) + ended as f64 * ends.ln() + (self.trials - ended) as f64 * ln_continues
    }

    fn ratio(&self, value: usize) -> f64 {
        let ended = value - self.offset;
        self.trials.saturating_sub(ended) as f64 * self.clumps.ends / ((ended + 1) as f64 * self.clumps.continues)
    }
}

/// The logarithm of a binomial coefficient.
fn ln_choose(total: usize, chosen: usize) -> f64 {
    if total - chosen < 10_000 {
        return ln_factorial(total) - ln_factorial(chosen) - ln_factorial(total - chosen);
    }
    // Subtracting two huge logarithms would lose digits, so Stirling's series is subtracted term by term.
    let (all, taken, rest) = (total as f64, chosen as f64, (total - chosen) as f64);
    (rest + 0.5) * (taken / rest).ln_1p() + taken * (all.ln() - 1.0) + (1.0 / all - 1.0 / rest) / 12.0
        - ln_factorial(chosen)
}

fn ln_factorial(value: usize) -> f64 {
    static SMALL: LazyLock<[f64; 128]> =
        LazyLock::new(|| std::array::from_fn(|value| libm::lgamma(value as f64 + 1.0)));
    SMALL.get(value).copied().unwrap_or_else(|| libm::lgamma(value as f64 + 1.0))
}

/// The logarithm of P(X <= Y), for independent X and Y of which X tends to be the larger.
///
/// The likeliest way is then for both to meet at one value. The sum runs outwards from there, in
/// units of that term, over a number of terms near the square root of the value.
fn ln_at_most(x: &impl Distribution, y: &impl Distribution) -> f64 {
    let ((min_x, max_x), (min_y, max_y)) = (x.support(), y.support());
    let (lowest, highest) = (min_x.max(min_y), max_x.min(max_y));
    let both = |value| x.ratio(value) * y.ratio(value);
    let meeting = crate::column::partition_point(lowest..highest, |value| both(value) > 1.0);

    // `equal` is P(X = Y = value), and `at_most` is P(X <= Y = value).
    let (mut value, mut equal) = (meeting, 1.0);
    while value > lowest && equal > NEGLIGIBLE {
        value -= 1;
        equal /= both(value);
    }
    // Where Y starts later than X, the values of X below its start still count.
    let (mut below, mut mass, mut at_most) = (value, equal, equal);
    while below > min_x && mass > NEGLIGIBLE * at_most {
        below -= 1;
        mass /= x.ratio(below);
        at_most += mass;
    }
    let mut sum = at_most;
    while value < max_y && (value < meeting || at_most > NEGLIGIBLE * sum) {
        equal *= both(value);
        at_most = at_most * y.ratio(value) + equal;
        sum += at_most;
        value += 1;
    }
    x.ln_mass(meeting) + y.ln_mass(meeting) + sum.ln()
}
