//! The edit distance of random strings, by enumeration or from a seeded sample.

use rayon::prelude::*;

use super::MatchMasks;
use super::census::{MAX_STEPS, check, refuse};
use crate::error::Result;
use crate::random::mix;

const MAX_ENUMERATED: f64 = (1u64 << 22) as f64;
const MAX_SAMPLES: f64 = 200_000.0;
const MIN_SAMPLES: f64 = 16.0;

/// The edit distance of two random strings of one length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RandomDistance {
    /// Its mean.
    pub mean: f64,
    /// The lower bound n (1 - e / sqrt(letters)), which says nothing for under eight letters.
    pub bound: f64,
    /// The probability that it is within the edits given. With no edits it is exact. `None` means
    /// that it is too small for a sample or an `f64` to show.
    pub match_probability: Option<f64>,
    /// The pairs compared: all of them if they are at most 2^22, and otherwise a seeded sample.
    pub samples: usize,
}

impl RandomDistance {
    /// Compares pairs of random strings of `length` over an alphabet of `letters`. The sample is sized to take a few
    /// seconds at most.
    ///
    /// Fails for over 256 letters, or if the strings are too long to compare 16 pairs in that time.
    ///
    /// ```
    /// use bustree::strings::RandomDistance;
    ///
    /// // Two random bases differ three times out of four.
    /// assert_eq!(RandomDistance::of(1, 4, 0)?.mean, 0.75);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn of(length: usize, letters: usize, edits: usize) -> Result<Self> {
        check(length, letters)?;
        let (pairs, affordable) =
            ((letters as f64).powf(2.0 * length as f64), MAX_STEPS / (length as f64 * (length as f64 / 64.0 + 4.0)));
        if affordable < MIN_SAMPLES || letters > 256 {
            return refuse(length, letters, "would take too long to compare");
        }
        let is_exact = pairs <= MAX_ENUMERATED;
        let samples = if is_exact { pairs } else { affordable.min(MAX_SAMPLES) } as usize;
        let distance = |sample: usize| {
            let digits = std::iter::successors(Some(sample), |rest| Some(rest / letters)).map(|rest| rest % letters);
            let drawn = (sample * 2 * length..).map(|counter| (mix(counter as u64) % letters as u64) as usize);
            let both: Vec<u8> = digits
                .zip(drawn)
                .take(2 * length)
                .map(|(digit, drawn)| if is_exact { digit } else { drawn } as u8)
                .collect();
            let masks = MatchMasks::new(letters, both[..length].iter().map(|&letter| [letter]));
            let mut column = masks.column();
            let distance = both[length..].iter().fold(0, |_, &letter| column.step::<false>(letter, true));
            (distance, usize::from(distance <= edits))
        };
        let (total, matching) = (0..samples)
            .into_par_iter()
            .map(distance)
            .reduce(|| (0, 0), |one, other| (one.0 + other.0, one.1 + other.1));
        let bound = length as f64 * (1.0 - std::f64::consts::E / (letters as f64).sqrt());
        let share = if edits == 0 { pairs.sqrt().recip() } else { matching as f64 / samples as f64 };
        Ok(Self {
            mean: total as f64 / samples as f64,
            bound,
            match_probability: Some(share).filter(|&share| share > 0.0),
            samples,
        })
    }
}
