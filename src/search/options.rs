//! The options of a search.

use crate::bundle::Relation;
use crate::sequence::Query;
use crate::sequence::Strands;
use crate::setters::setters;

/// How far a hit may be from its pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Differences {
    /// Not at all.
    #[default]
    None,
    /// Every window within this Hamming distance is a hit.
    Mismatches(usize),
    /// Each lowest stretch of the edit distance along the text gives a hit, if it is within this.
    Edits(usize),
    /// Every variant is a hit. Patterns must be whole blocks of known letters.
    Variants(Relation),
}

impl Differences {
    /// The mismatches or edits allowed, which a pattern must be longer than.
    pub fn most(&self) -> usize {
        if let Self::Mismatches(most) | Self::Edits(most) = *self { most } else { 0 }
    }
}

/// How patterns are searched for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Whether DNA is searched on its forward strand alone.
    pub forward_only: bool,
    /// How far a hit may be from its pattern. A pattern must be longer than that.
    pub differences: Differences,
    /// Whether the ends of each record are joined. Variants cannot be found so.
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
