//! The options of a search.

use crate::bundle::Relation;
use crate::sequence::Query;
use crate::sequence::Strands;
use crate::setters::setters;

/// How a hit may differ from its pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Differences {
    /// The hit must equal the pattern.
    #[default]
    None,
    /// Every window within this Hamming distance is a hit.
    Mismatches(usize),
    /// Each local minimum of the edit distance along the text is a hit, if it is at most this many edits.
    Edits(usize),
    /// Every variant of the pattern under this relation is a hit. A pattern must be a whole number of blocks of known
    /// letters.
    Variants(Relation),
}

impl Differences {
    /// The number of mismatches or edits allowed. A pattern must be longer than this.
    pub fn most(&self) -> usize {
        if let Self::Mismatches(limit) | Self::Edits(limit) = *self { limit } else { 0 }
    }
}

/// How patterns are searched for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Whether DNA is searched on its forward strand alone.
    pub forward_only: bool,
    /// How a hit may differ from its pattern. A pattern must be longer than the number of differences allowed.
    pub differences: Differences,
    /// Whether each record is taken as a circle. This cannot be combined with [`Differences::Variants`].
    pub circular: bool,
    /// Whether a hit may span unknown letters of the text, each of which then costs one difference.
    pub span_unknown: bool,
}

impl SearchOptions {
    setters! {
        /// Sets how a hit may differ from its pattern. By default it must be exact.
        differences: Differences,
        /// Sets whether each record is taken as a circle.
        circular: bool,
        /// Sets whether a hit may include unknown letters of the text, at one difference each.
        span_unknown: bool,
    }

    /// Sets the strands of DNA that are searched. The default is both.
    #[must_use]
    pub fn strands(self, strands: Strands) -> Self {
        Self { forward_only: strands == Strands::Forward, ..self }
    }

    /// Whether `query` is a read no longer than the number of differences allowed. Trimming leaves such reads. They would
    /// match everywhere, so they are reported with no hits.
    #[inline]
    pub(crate) fn is_too_short(&self, query: Query<'_>) -> bool {
        query.is_read && query.letters.len() <= self.differences.most()
    }
}
