//! The moments of the total count of a set of equally long words, when probabilities are known.
//!
//! With p the probability of a hit, q(d) that of hits at both 0 and d, and W(k) the windows of k letters:
//!
//! ```text
//! E       = W(m) p
//! Var / E = 1 - p + 2 (sum over d of W(m + d) q(d) / p - p sum over d < m of W(m + d)) / W(m)
//! ```

use super::Windows;
use crate::stats::moments::Moments;

/// The moments if no two hits could overlap. Overlaps only add to the variance, so this bounds it
/// from below, though the bound may be negative.
#[inline]
pub(super) fn without_overlaps(ln_probability: f64, length: usize, windows: &Windows) -> Moments {
    let room = windows.room(length);
    if room.windows == 0.0 || ln_probability == f64::NEG_INFINITY {
        return Moments::IMPOSSIBLE;
    }
    let probability = ln_probability.exp();
    let dispersion = 1.0 - probability - 2.0 * probability * room.overlapping_pairs / room.windows;
    Moments { ln_expected: room.ln_windows + ln_probability, dispersion }
}

/// The logarithm of a sum, from the logarithms of its terms.
pub(super) fn ln_sum(terms: &[f64]) -> f64 {
    match *terms {
        [one, other] if one.max(other) > f64::NEG_INFINITY => one.max(other) + (-(one - other).abs()).exp().ln_1p(),
        _ => terms[0],
    }
}

/// `overlaps(a, b)` is the sum over d of W(m + d) times the probability of member b at d, given
/// member a at 0. Where two different members can share a position, d = 0 counts by half.
pub(super) fn moments(
    ln_probabilities: &[f64],
    length: usize,
    windows: &Windows,
    overlaps: impl Fn(usize, usize) -> f64,
) -> Moments {
    let ln_total = ln_sum(ln_probabilities);
    let mut moments = without_overlaps(ln_total, length, windows);
    let possible = || (0..ln_probabilities.len()).filter(|&member| ln_probabilities[member] > f64::NEG_INFINITY);
    for first in possible() {
        let share = (ln_probabilities[first] - ln_total).exp();
        moments.dispersion +=
            2.0 * share * possible().map(|second| overlaps(first, second)).sum::<f64>() / windows.count(length);
    }
    moments.without_noise()
}
