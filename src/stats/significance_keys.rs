//! The sort keys of a ranking by e-value, and upper bounds on them.
//!
//! A word whose count deviates in the wanted direction has a positive key, which grows as its e-value falls. Any other
//! word has the negative of such a key, so the strongest deviation the wrong way comes last, as it does by score.

use super::moments::Moments;
use super::tail::{self, Side};

#[derive(Clone, Copy)]
pub(super) struct SignificanceKeys {
    wanted: Side,
    ln_letters: f64,
    ln_lengths: f64,
}

impl SignificanceKeys {
    pub fn new(under: bool, ln_letters: f64, lengths_searched: usize) -> Self {
        let wanted = if under { Side::AtMost } else { Side::AtLeast };
        Self { wanted, ln_letters, ln_lengths: (lengths_searched as f64).ln() }
    }

    /// The key of a word, or `None` if a bound already shows that it is below `min_key`.
    pub fn key(&self, moments: Moments, count: usize, length: usize, min_key: i64) -> Option<i64> {
        if !moments.varies() {
            return Some(i64::MIN);
        }
        let is_wanted = tail::side(moments, count) == self.wanted;
        if min_key > 0
            && (!is_wanted || self.max_key(tail::min_ln_p_value(moments, count, self.wanted), length) < min_key)
        {
            return None;
        }
        let key = self.key_of(rounded(tail::ln_p_value(moments, count)?), length);
        Some(if is_wanted { key } else { -key })
    }

    /// Whether a word's key is below `min_key`, judging by its true mean and a lower bound on its variance.
    pub fn rules_out(&self, bound: Moments, count: usize, length: usize, min_key: i64) -> bool {
        // Under independent letters a hit depends only on the windows that overlap it, of which each strand has fewer
        // than twice the length.
        let max_dispersion = 4.0 * length as f64;
        min_key > 0
            && bound.varies()
            && (tail::side(bound, count) != self.wanted
                || self.max_key(tail::min_ln_p_value_up_to(bound, max_dispersion, count, self.wanted), length)
                    < min_key)
    }

    /// Under the maximal model, whether the key is below `min_key` for all words of at least `length` letters whose
    /// middle occurs at most `count` times.
    pub fn rules_out_flanked(&self, count: usize, length: usize, min_key: i64) -> bool {
        // This is the bound on a scaled Poisson tail. The scaled deviance is at most z squared, which is at most the
        // count, and the dispersion is at least one over the count squared.
        let count = count as f64 + 1.0;
        self.max_key(-count - 1.0 - 1.5 * count.ln(), length) < min_key
    }

    /// The margin is far wider than the error of a computed tail.
    #[inline]
    fn max_key(&self, min_ln_p_value: f64, length: usize) -> i64 {
        self.key_of(min_ln_p_value * (1.0 + 1e-6), length)
    }

    #[inline]
    fn key_of(&self, ln_p_value: f64, length: usize) -> i64 {
        let bits = (ln_p_value + (length as f64 * self.ln_letters + self.ln_lengths)).to_bits();
        let descending = if bits >> 63 == 1 { bits } else { !bits & !(1 << 63) };
        (descending >> 2) as i64 + 1
    }
}

/// Rounds to ten digits, so that two p-values tie if they differ only by the order of their arithmetic.
fn rounded(value: f64) -> f64 {
    const DROPPED_BITS: u32 = 18;
    f64::from_bits((value.to_bits() + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS << DROPPED_BITS)
}
