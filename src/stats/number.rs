//! Real numbers of any magnitude.

use std::cmp::Ordering;
use std::f64::consts::{LN_10, LOG10_E};
use std::fmt;

/// A real number kept as its sign and logarithm, since the scores of long words pass the range of
/// `f64` by thousands of orders.
///
/// It is shown with at least six significant digits, and never as infinity, NaN or a false zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    negative: bool,
    /// The natural logarithm of the magnitude.
    ln: f64,
}

impl Number {
    pub(crate) const ZERO: Self = Self { negative: false, ln: f64::NEG_INFINITY };

    pub(crate) fn from_ln(ln: f64) -> Self {
        Self { negative: false, ln }
    }

    pub(crate) fn new(value: f64) -> Self {
        Self { negative: value < 0.0, ln: value.abs().ln() }
    }

    /// This number times the exponential of `ln_factor`.
    pub(crate) fn scaled(self, ln_factor: f64) -> Self {
        Self { ln: self.ln + ln_factor, ..self }
    }

    pub(crate) fn negated(self) -> Self {
        Self { negative: !self.negative && self != Self::ZERO, ..self }
    }

    /// Converts an `f64`. Returns `None` if it is infinite or NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self::new(value))
    }

    /// The nearest `f64`, which is infinite or zero beyond that type's range.
    pub fn to_f64(self) -> f64 {
        if self.negative { -self.ln.exp() } else { self.ln.exp() }
    }

    /// Whether it is below zero.
    pub fn is_negative(self) -> bool {
        self.negative
    }

    /// The decimal logarithm of the magnitude, or `None` for zero.
    pub fn log10(self) -> Option<Self> {
        (self != Self::ZERO).then(|| Self::new(self.ln * LOG10_E))
    }

    /// The sign times log10(1 + magnitude). This keeps the order of numbers, and always fits in an `f64`.
    pub fn signed_log(self) -> Self {
        let ln = match self.ln {
            ..-40.0 => self.ln,
            40.0.. => self.ln.ln(),
            _ => self.ln.exp().ln_1p().ln(),
        };
        Self { ln: ln - LN_10.ln(), ..self }
    }

    /// Rounds to ten digits, so that two scores tie if they differ only by the order of their arithmetic.
    #[inline]
    pub(crate) fn rounded(self) -> Self {
        // Adding this leaves no bits below 2^-34.
        const SHIFT: f64 = (3 << 17) as f64;
        if self == Self::ZERO { self } else { Self::of_key(Self { ln: (self.ln + SHIFT) - SHIFT, ..self }.key()) }
    }

    #[inline]
    pub(crate) fn of_key(key: i64) -> Self {
        let ascending = key.unsigned_abs() << 1;
        let bits = if ascending >> 63 == 1 { ascending & !(1 << 63) } else { !ascending & !1 };
        if key == 0 { Self::ZERO } else { Self { negative: key < 0, ln: f64::from_bits(bits) } }
    }

    /// An integer that sorts as the number does, ignoring the number's last bit.
    #[inline]
    pub(crate) fn key(self) -> i64 {
        if self == Self::ZERO {
            return 0;
        }
        let bits = self.ln.to_bits();
        let ascending = if self.ln.is_sign_negative() { !bits } else { bits | 1 << 63 };
        let magnitude = (ascending >> 1) as i64;
        if self.negative { -magnitude } else { magnitude }
    }

    /// Appends the number as it is shown. Tables of millions of rows use this, and not `format!`.
    #[inline]
    pub fn write_to(self, output: &mut Vec<u8>) {
        const POWERS: [u64; 10] =
            [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];
        if self == Self::ZERO {
            return output.push(b'0');
        }
        if self.negative {
            output.push(b'-');
        }
        let log10 = self.ln * LOG10_E;
        // The small addition gives a power of ten the right exponent even if its logarithm was rounded down.
        let exponent = (log10 + 1e-7).floor();
        if (-4.0..9.0).contains(&exponent) {
            let decimals = (5.0 - exponent).max(4.0) as usize;
            return write_fixed(output, (self.ln.exp() * POWERS[decimals] as f64 + 0.5) as u64, decimals);
        }
        let scaled = (((log10 - exponent + 5.0) * LN_10).exp() + 0.5) as u64;
        let (scaled, exponent) =
            if scaled >= POWERS[6] { (POWERS[5], exponent as i64 + 1) } else { (scaled, exponent as i64) };
        write_fixed(output, scaled, 5);
        output.extend_from_slice(if exponent < 0 { b"e-" } else { b"e+" });
        if exponent.unsigned_abs() < 10 {
            output.push(b'0');
        }
        output.extend_from_slice(itoa::Buffer::new().format(exponent.unsigned_abs()).as_bytes());
    }
}

/// Appends `scaled`, of at most 15 digits, with a point before its last `decimals`.
#[inline]
fn write_fixed(output: &mut Vec<u8>, mut scaled: u64, decimals: usize) {
    let length = (scaled.max(1).ilog10() as usize).max(decimals) + 2;
    // Appending a fixed size and then truncating is faster than a call that copies a few bytes.
    let start = output.len();
    output.extend_from_slice(&[b'.'; 16]);
    output.truncate(start + length);
    let (whole, fraction) = output[start..].split_at_mut(length - decimals - 1);
    for digits in [&mut fraction[1..], whole] {
        for digit in digits.iter_mut().rev() {
            *digit = b'0' + (scaled % 10) as u8;
            scaled /= 10;
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.negative, other.negative) {
            (false, false) => self.ln.partial_cmp(&other.ln),
            (true, true) => other.ln.partial_cmp(&self.ln),
            _ => Some(other.negative.cmp(&self.negative)),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = Vec::new();
        self.write_to(&mut shown);
        formatter.write_str(&String::from_utf8_lossy(&shown))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_show_six_digits_at_any_magnitude() {
        let huge = Number::from_ln(std::f64::consts::PI.ln() + 1502.0 * LN_10);
        let tiny = Number::from_ln(2.5f64.ln() - 871.0 * LN_10);
        assert_eq!([huge, tiny].map(|number| number.to_string()), ["3.14159e+1502", "2.50000e-871"]);
        for (value, shown) in [
            (0.0, "0"),
            (1.0, "1.00000"),
            (1000.0, "1000.0000"),
            (-129.80123, "-129.8012"),
            (0.000_123_456_7, "0.000123457"),
            (9.999_997e-6, "1.00000e-05"),
            (5e9, "5.00000e+09"),
        ] {
            assert_eq!(Number::new(value).to_string(), shown);
        }
    }

    #[test]
    fn keys_and_signed_logarithms_follow_the_values() {
        let values = [-1e300, -7.0, -1.0, -0.5, -1e-300, 0.0, 1e-300, 0.5, 1.0, 7.0, 1e300];
        assert!(values.map(|value| Number::new(value).key()).is_sorted_by(|low, high| low < high));
        for value in values {
            let expected = value.abs().ln_1p().copysign(value) * LOG10_E;
            assert!((Number::new(value).signed_log().to_f64() - expected).abs() <= 1e-12 * expected.abs());
        }
    }
}
