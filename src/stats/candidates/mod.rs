//! The walks that offer words to a ranking.

mod bundled;
mod contexts;
mod numbered;
mod present;

use super::candidate_scorer::CandidateScorer;
use crate::sequence::Word;
pub(super) use bundled::bundled;
pub(super) use contexts::{FlankedWords, contexts};
pub(super) use numbered::numbered;
pub(super) use present::{Edges, present};

/// The lengths and counts that a candidate may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct WordLimits {
    pub shortest: usize,
    pub longest: usize,
    pub min_count: usize,
    /// Whether redundant words are candidates too.
    pub redundant: bool,
}

impl WordLimits {
    /// Whether a word that occurs `count` times in the tree that is walked occurs often enough.
    /// On both strands, that tree has each site of a palindrome twice.
    #[inline]
    fn has_min_count(&self, candidate_scorer: &CandidateScorer<'_>, word: Word<'_>, count: usize) -> bool {
        let is_doubled = || {
            candidate_scorer.shared.scorer.options.both_strands
                && word.codes().eq(word.codes().rev().map(|code| 3 - code))
        };
        count >= self.min_count && (count / 2 >= self.min_count || !is_doubled())
    }
}
