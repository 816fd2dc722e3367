//! Counts over all the strings of a length.

use super::periods::next_border;
use crate::error::{Error, Result};

/// About ten seconds of one core.
pub(super) const MAX_STEPS: f64 = 1e9;

pub(super) fn refuse<T>(length: usize, letters: usize, why: &str) -> Result<T> {
    Err(Error::too_large(format!(
        "strings of {length} letters over an alphabet of {letters} {why}; take shorter ones, or fewer letters"
    )))
}

pub(super) fn check(length: usize, letters: usize) -> Result<()> {
    if length == 0 || letters == 0 {
        Err(Error::invalid("length and letters", format!("{length}, {letters}"), "must both be at least 1"))
    } else {
        Ok(())
    }
}

/// The number of strings of this length. Fails unless that number times the length fits in 128 bits.
fn all_strings(length: usize, letters: usize) -> Result<u128> {
    check(length, letters)?;
    let strings = u32::try_from(length)
        .ok()
        .filter(|&length| length <= 1000)
        .and_then(|length| (letters as u128).checked_pow(length));
    strings
        .filter(|strings| strings.checked_mul(length as u128).is_some())
        .map_or_else(|| refuse(length, letters, "are too many to count in 128 bits, or have over 1,000 letters"), Ok)
}

/// How all the strings of one length overlap themselves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Census {
    /// The number of strings.
    pub strings: u128,
    /// How many have each [growth](super::Periodicity::growth), from 1 up.
    pub by_growth: Vec<u128>,
    /// The sum of their [autocorrelations](super::Periodicity::autocorrelation).
    pub autocorrelation_sum: u128,
}

impl Census {
    /// Takes the census of all strings of `length` over an alphabet of `letters`. Strings that differ only by a
    /// renaming of the letters are visited once, and the time is proportional to the number visited. Fails at once if
    /// that is over 10^9.
    ///
    /// ```
    /// use bustree::strings::Census;
    ///
    /// // Of 00, 01, 10 and 11, two have a border of one letter.
    /// let census = Census::of(2, 2)?;
    /// assert_eq!((census.strings, census.autocorrelation_sum), (4, 2));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn of(length: usize, letters: usize) -> Result<Self> {
        let strings = all_strings(length, letters)?;
        // Counts the strings up to renaming, by the number of different letters in them. These are Stirling numbers of
        // the second kind.
        let mut patterns = vec![0.0; letters.min(length) + 1];
        patterns[0] = 1.0;
        for _ in 0..length {
            (1..patterns.len())
                .rev()
                .for_each(|used| patterns[used] = used as f64 * patterns[used] + patterns[used - 1]);
            patterns[0] = 0.0;
        }
        if patterns.iter().sum::<f64>() > MAX_STEPS {
            return refuse(length, letters, "would take too long to enumerate");
        }
        let mut census = Self { strings, by_growth: vec![0; length], autocorrelation_sum: 0 };
        census.extend(&mut Vec::new(), &mut vec![0], letters, (0, 1, 0));
        Ok(census)
    }

    /// Visits every extension of `string`. It uses the first `used` letters, represents `weight` strings that differ
    /// only by renaming, and has this `overlap`.
    fn extend(
        &mut self,
        string: &mut Vec<u8>,
        borders: &mut Vec<usize>,
        letters: usize,
        (used, weight, overlap): (usize, u128, usize),
    ) {
        let length = string.len();
        if length == self.by_growth.len() {
            self.by_growth[length - overlap - 1] += weight;
            self.autocorrelation_sum += weight * borders[length] as u128;
            return;
        }
        for letter in 0..letters.min(used + 1) {
            string.push(letter as u8);
            borders.push(next_border(string, borders));
            let weight = if letter == used { weight * (letters - used) as u128 } else { weight };
            self.extend(string, borders, letters, (used.max(letter + 1), weight, overlap.max(borders[length + 1])));
            string.pop();
            borders.pop();
        }
    }
}

/// The strings of one length that are not a shorter one repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Aperiodic {
    /// How many they are.
    pub count: u128,
    /// The number of strings whose [growth](super::Periodicity::growth) is this length k. It is the same among the
    /// strings of any one length of at least 2k - 1.
    pub phi: u128,
}

/// Counts the aperiodic strings of each length from 1 to `longest`, in time quadratic in `longest`. Fails if a count
/// would overflow.
///
/// ```
/// use bustree::strings::aperiodic;
///
/// // Of the eight binary strings of three letters, only 000 and 111 repeat a shorter one.
/// assert_eq!(aperiodic(3, 2)?[2].count, 6);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn aperiodic(longest: usize, letters: usize) -> Result<Vec<Aperiodic>> {
    all_strings(longest, letters)?;
    let (letters, mut rows) = (letters as u128, Vec::<Aperiodic>::new());
    for length in 1..=longest {
        let periodic: u128 =
            (1..length).filter(|period| length.is_multiple_of(*period)).map(|period| rows[period - 1].count).sum();
        let count = letters.pow(length as u32) - periodic;
        let broken = (1..length)
            .map(|period| rows[period - 1].count * (letters - 1) * letters.pow((length - period - 1) as u32));
        rows.push(Aperiodic { count, phi: count + broken.sum::<u128>() });
    }
    Ok(rows)
}
