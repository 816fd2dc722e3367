//! The words of a bundle, with their approximate counts.

use std::ops::Range;

use super::WordLimits;
use crate::bundle::Bundle;
use crate::stats::candidate_scorer::{Candidate, CandidateScorer};

/// Offers the words along the edges into `nodes`.
pub(in crate::stats) fn bundled(
    candidate_scorer: &mut CandidateScorer<'_>,
    limits: WordLimits,
    bundle: &Bundle<'_>,
    nodes: Range<usize>,
) {
    let (step, under) = (bundle.relation().block_length(), candidate_scorer.shared.under);
    for node in nodes.map(|index| bundle.node(index)) {
        let edge_start = node.parent_length() + step;
        let (first, last) = (edge_start.max(limits.shortest), node.length().min(limits.longest));
        if first > last || node.count() < limits.min_count {
            continue;
        }
        // A word is redundant if it has the same count with one more block or, for under-represented words, with one
        // block fewer.
        let lengths = match (limits.redundant, under) {
            (true, _) => first..=last,
            (false, true) => first..=first,
            (false, false) if last < limits.longest && node.count_goes_on() => continue,
            (false, false) => last..=last,
        };
        for word in lengths.step_by(step).map(|length| node.packed().take(length)) {
            if candidate_scorer.should_stop() {
                return;
            }
            let is_rarer = || bundle.stored_count(word.take(word.len().saturating_sub(step))) != Some(node.count());
            let adds_something = || !under || limits.redundant || word.len() == limits.shortest || is_rarer();
            if limits.has_min_count(candidate_scorer, word, node.count()) {
                candidate_scorer.offer(Candidate::present(word, node.first_leaf(), node.count()), adds_something);
            }
        }
    }
}
