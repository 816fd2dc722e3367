//! Which words a ranking considers, and how many it keeps.

use std::str::FromStr;

use super::Lengths;
use crate::error::{Error, Result};
use crate::setters::setters;

/// What words are ranked by. It is written `score` or `significance`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rank {
    /// The score, which favours long words.
    #[default]
    Score,
    /// The e-value, which allows for the number of possible words of each length. Words whose counts deviate in the
    /// wanted direction come first, from the lowest e-value up. The others follow, from the highest e-value down.
    Significance,
}

impl FromStr for Rank {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        match written {
            "score" => Ok(Self::Score),
            "significance" => Ok(Self::Significance),
            _ => Err(Error::invalid("rank", written, "is not score or significance")),
        }
    }
}

/// Which words [`Scorer::rank`](super::Scorer::rank) takes, and how many it keeps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RankOptions {
    /// By default 4 to 12 letters for DNA, and 2 to 5 otherwise.
    pub lengths: Option<Lengths>,
    /// How many words are kept: 50 by default, and all of them for `None`.
    pub top: Option<usize>,
    /// The minimum count of a word. The default is 2 over a range of lengths. There is no default minimum at a single
    /// length, under the maximal model or with `under`.
    pub min_count: Option<usize>,
    /// Whether to keep redundant words. A word is redundant if adding a letter on either side, within the range of
    /// lengths, leaves its count the same. With `under`, it is redundant if removing a letter does.
    pub redundant: bool,
    /// Whether the lowest scores come first. Absent words are then candidates too.
    pub under: bool,
    /// What the words are ranked by: their scores by default.
    pub rank: Rank,
    /// Whether to fold a word's shifts, extensions and reverse complement into the best of them. `top` then counts the
    /// words that are left.
    pub distinct: bool,
}

impl Default for RankOptions {
    fn default() -> Self {
        Self {
            lengths: None,
            top: Some(50),
            min_count: None,
            redundant: false,
            under: false,
            rank: Rank::Score,
            distinct: false,
        }
    }
}

impl RankOptions {
    setters! {
        /// Sets the lengths of the words that are ranked.
        lengths: impl Into<Option<Lengths>>,
        /// Sets how many words are kept. `None` keeps all of them.
        top: impl Into<Option<usize>>,
        /// Leaves out words that occur fewer times than this.
        min_count: impl Into<Option<usize>>,
        /// Sets whether a word is kept although a longer or shorter word has the same count.
        redundant: bool,
        /// Sets whether the most under-represented words come first.
        under: bool,
        /// Sets whether words are ranked by score or by e-value.
        rank: Rank,
        /// Sets whether a word is left out if it is a shift, an extension or the reverse complement of a better one.
        distinct: bool,
    }
}
