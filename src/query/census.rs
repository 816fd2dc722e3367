//! The query `census`, which counts over all the strings of a length.

use std::sync::Arc;

use crate::output::Rows;
use crate::progress::Silent;
use crate::rows::{
    AperiodicCount, AperiodicCountFields, Autocorrelation, AutocorrelationFields, GrowthCount, GrowthCountFields,
    RandomDistance, RandomDistanceFields,
};
use crate::strings;

/// All the strings of a length over an alphabet of a size.
///
/// ```
/// let counts = bustree::query::Census::new(4, 2).growth().to_vec()?;
/// assert_eq!(counts.iter().map(|row| row.strings).sum::<u128>(), 16);
/// # Ok::<(), bustree::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Census {
    length: usize,
    letters: usize,
}

impl Census {
    /// The strings of `length` letters, over an alphabet of so many `letters`.
    pub fn new(length: usize, letters: usize) -> Self {
        Self { length, letters }
    }

    /// How many strings have each growth. It enumerates their patterns of equal letters, up to a billion.
    pub fn growth(self) -> Rows<GrowthCount> {
        Rows::new(Arc::new(Silent), move |sink| {
            let counts = strings::Census::of(self.length, self.letters)?.by_growth;
            (1..).zip(counts).try_for_each(|(growth, strings)| sink.push(GrowthCountFields { growth, strings }))
        })
    }

    /// The sum and the mean of their longest borders, at the cost of [`growth`](Self::growth).
    pub fn autocorrelation(self) -> Rows<Autocorrelation> {
        let Self { length, letters } = self;
        Rows::new(Arc::new(Silent), move |sink| {
            let strings::Census { strings, autocorrelation_sum: sum, .. } = strings::Census::of(length, letters)?;
            sink.push(AutocorrelationFields { length, letters, sum, mean: sum as f64 / strings as f64 })
        })
    }

    /// How many strings are aperiodic, for each length up to this one. It uses a formula.
    pub fn aperiodic(self) -> Rows<AperiodicCount> {
        Rows::new(Arc::new(Silent), move |sink| {
            let mut counts = (1..).zip(strings::aperiodic(self.length, self.letters)?);
            counts.try_for_each(|(length, found)| {
                sink.push(AperiodicCountFields { length, aperiodic: found.count, phi: found.phi })
            })
        })
    }

    /// The edit distance of two random strings, and how often it is at most `edits`. It compares all pairs if they are
    /// few, and otherwise a seeded sample.
    pub fn distance(self, edits: usize) -> Rows<RandomDistance> {
        let Self { length, letters } = self;
        Rows::new(Arc::new(Silent), move |sink| {
            let strings::RandomDistance { mean, bound, match_probability, samples, .. } =
                strings::RandomDistance::of(length, letters, edits)?;
            sink.push(RandomDistanceFields { length, letters, mean_distance: mean, bound, match_probability, samples })
        })
    }
}
