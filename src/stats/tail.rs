//! One-sided p-values, in logarithms.

use std::f64::consts::{PI, SQRT_2};
use std::sync::LazyLock;

use super::moments::Moments;

/// From this mean on, a count that varies less than a Poisson one is taken as normal.
const NORMAL_FROM: f64 = 100.0;

/// Terms below this share of a sum are dropped.
const NEGLIGIBLE: f64 = 1e-11;

/// The logarithm of the probability of `count` or one further from the mean on the same side.
pub(super) fn ln_p_value(moments: Moments, count: usize) -> Option<f64> {
    let expected = moments.varies().then(|| moments.ln_expected.exp())?;
    if moments.dispersion < 1.0 && expected >= NORMAL_FROM {
        return Some(ln_normal_tail((count as f64 - expected).abs() / (expected * moments.dispersion).sqrt()));
    }
    // Polya-Aeppli: a Poisson number of clumps, each of which goes on with probability `overlap`.
    let overlap = ((moments.dispersion - 1.0) / (moments.dispersion + 1.0)).max(0.0);
    let clumps = Poisson { mean: expected * (1.0 - overlap), ln_mean: moments.ln_expected + (-overlap).ln_1p() };
    // The clumps reach `count` when there are more of them than end among its first `count - 1`.
    let ln_tail = if count == 0 || (count as f64) < expected * (1.0 - 1e-13) {
        ln_at_most(&clumps, &Binomial { trials: count, failure: overlap, offset: 0 })
    } else {
        ln_at_most(&Binomial { trials: count - 1, failure: overlap, offset: 1 }, &clumps)
    };
    Some(ln_tail.min(0.0))
}

fn ln_normal_tail(z: f64) -> f64 {
    if z < 30.0 {
        return (0.5 * libm::erfc(z / SQRT_2)).ln();
    }
    let inverse = 1.0 / (z * z);
    -0.5 * z * z - (z * (2.0 * PI).sqrt()).ln() + (inverse * (-1.0 + inverse * (3.0 - 15.0 * inverse))).ln_1p()
}

/// A log-concave distribution on the integers.
trait Distribution {
    /// The least and the greatest value.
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

/// `offset` plus the successes in `trials`.
struct Binomial {
    trials: usize,
    failure: f64,
    offset: usize,
}

impl Distribution for Binomial {
    fn support(&self) -> (usize, usize) {
        (self.offset + if self.failure > 0.0 { 0 } else { self.trials }, self.offset + self.trials)
    }

    fn ln_mass(&self, value: usize) -> f64 {
        let successes = value - self.offset;
        let failures = self.trials - successes;
        let all_succeed = successes as f64 * (-self.failure).ln_1p();
        if failures == 0 {
            return all_succeed;
        }
        let ways = ln_factorial(self.trials) - ln_factorial(successes) - ln_factorial(failures);
        ways + all_succeed + failures as f64 * self.failure.ln()
    }

    fn ratio(&self, value: usize) -> f64 {
        let successes = value - self.offset;
        if successes >= self.trials {
            return 0.0;
        }
        (self.trials - successes) as f64 * (1.0 - self.failure) / ((successes + 1) as f64 * self.failure)
    }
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
    let ((least_x, most_x), (least_y, most_y)) = (x.support(), y.support());
    let (least, most) = (least_x.max(least_y), most_x.min(most_y));
    let both = |value| x.ratio(value) * y.ratio(value);
    let meeting = crate::column::partition_point(least..most, |value| both(value) > 1.0);

    // `equal` is P(X = Y = value), and `at_most` is P(X <= Y = value).
    let (mut value, mut equal) = (meeting, 1.0);
    while value > least && equal > NEGLIGIBLE {
        value -= 1;
        equal /= both(value);
    }
    // Where Y starts later than X, the values of X below its start still count.
    let (mut below, mut mass, mut at_most) = (value, equal, equal);
    while below > least_x && mass > NEGLIGIBLE * at_most {
        below -= 1;
        mass /= x.ratio(below);
        at_most += mass;
    }
    let mut sum = at_most;
    while value < most_y && (value < meeting || at_most > NEGLIGIBLE * sum) {
        equal *= both(value);
        at_most = at_most * y.ratio(value) + equal;
        sum += at_most;
        value += 1;
    }
    x.ln_mass(meeting) + y.ln_mass(meeting) + sum.ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Polya-Aeppli masses from the recurrence of any compound Poisson distribution.
    fn masses(mean: f64, overlap: f64, count: usize) -> Vec<f64> {
        let clumps = (1.0 - overlap) * mean;
        let mut masses = vec![(-clumps).exp()];
        for total in 1..count {
            let term =
                |size: usize| size as f64 * (1.0 - overlap) * overlap.powi(size as i32 - 1) * masses[total - size];
            masses.push(clumps / total as f64 * (1..=total).map(term).sum::<f64>());
        }
        masses
    }

    #[test]
    fn tails_equal_sums_of_masses() {
        for mean in [1e-6, 0.001, 0.7, 3.5, 42.3, 99.5, 310.2] {
            for dispersion in [0.9, 1.0, 1.000_001, 1.1, 1.7, 5.0] {
                if mean >= NORMAL_FROM && dispersion < 1.0 {
                    continue;
                }
                let masses = masses(mean, ((dispersion - 1.0f64) / (dispersion + 1.0)).max(0.0), 1200);
                for count in [0, 1, 2, 3, 4, 10, 42, 43, 99, 100, 250, 310, 311, 500] {
                    let tail = if (count as f64) < mean { &masses[..=count] } else { &masses[count..] };
                    let expected = tail.iter().sum::<f64>();
                    let found = ln_p_value(Moments { ln_expected: f64::ln(mean), dispersion }, count).unwrap();
                    assert!(expected < 1e-280 || (found - expected.ln()).abs() < 1e-8, "{mean} {dispersion} {count}");
                }
            }
        }
    }

    #[test]
    fn tails_beyond_f64_keep_their_logarithms() {
        // Two hits where e^-5000 are expected: the square of that over two.
        let found = ln_p_value(Moments { ln_expected: -5000.0, dispersion: 1.0 }, 2).unwrap();
        assert!((found - (-10_000.0 - 2f64.ln())).abs() < 1e-9);
        for z in [30.0, 35.0] {
            assert!((ln_normal_tail(z) - (0.5 * libm::erfc(z / SQRT_2)).ln()).abs() < 1e-9);
        }
    }
}
