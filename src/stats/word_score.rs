//! A word's count beside what a model expects of it.

use super::moments::Moments;
use super::{Number, tail};
use crate::sequence::Position;

/// The statistics of one word.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WordScore {
    /// The word's length.
    pub length: usize,
    /// How often it occurs, overlaps included.
    pub count: usize,
    /// Where one occurrence starts.
    pub position: Option<Position>,
    pub(super) moments: Moments,
    pub(super) score: Option<Number>,
    /// The logarithm of the number of words among which this one was picked.
    pub(super) ln_trials: f64,
}

/// How likely a count so far from its mean is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Significance {
    /// The one-sided probability, in the direction of the deviation.
    pub p_value: Number,
    /// The p-value times the possible words of this length and the number of lengths searched.
    pub e_value: Number,
}

impl WordScore {
    /// The mean of the count under the model.
    pub fn expected(&self) -> Number {
        self.moments.expected()
    }

    /// The variance of the count under the model.
    pub fn variance(&self) -> Number {
        self.moments.variance()
    }

    /// The score, or `None` if the count cannot vary under the model.
    pub fn score(&self) -> Option<Number> {
        self.score
    }

    /// The p-value and the e-value, in a time that does not grow with the count. They come from the Polya-Aeppli
    /// distribution, which allows for a word that overlaps itself. Where the variance is below the mean, they come
    /// from a scaled Poisson distribution.
    ///
    /// ```
    /// use bustree::stats::{ScoreOptions, Scorer};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACGTACGTACGT")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACGTACGTACGT.
    /// let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
    /// let significance = scorer.score("ACGT")?.significance().expect("the count can vary");
    /// assert!(significance.p_value.to_f64() < 0.001);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn significance(&self) -> Option<Significance> {
        let p_value = Number::from_ln(tail::ln_p_value(self.moments, self.count)?);
        Some(Significance { p_value, e_value: p_value.scaled(self.ln_trials) })
    }
}
