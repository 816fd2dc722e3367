//! Which words a ranking considers, and how many it keeps.

use super::Lengths;
use crate::setters::setters;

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
}

impl Default for RankOptions {
    fn default() -> Self {
        Self { lengths: None, top: Some(50), min_count: None, redundant: false, under: false }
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
    }
}
