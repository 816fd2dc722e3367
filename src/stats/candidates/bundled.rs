//! The words of a bundle, with their approximate counts.

use std::ops::Range;

use super::Wanted;
use crate::bundle::Bundle;
use crate::stats::judge::{Candidate, Judge};

/// Offers the words along the edges into `nodes`.
pub(in crate::stats) fn bundled(judge: &mut Judge<'_>, wanted: Wanted, bundle: &Bundle<'_>, nodes: Range<usize>) {
    let (step, under) = (bundle.relation().block_length(), judge.contest.under);
    for node in nodes.map(|index| bundle.node(index)) {
        let edge_start = node.parent_length() + step;
        let (first, last) = (edge_start.max(wanted.shortest), node.length().min(wanted.longest));
        if first > last || node.count() < wanted.min_count {
            continue;
        }
        // A word adds nothing if one block more, or for rare words one fewer, keeps its count.
        let lengths = match (wanted.redundant, under) {
            (true, _) => first..=last,
            (false, true) => first..=first,
            (false, false) if last < wanted.longest && node.count_goes_on() => continue,
            (false, false) => last..=last,
        };
        for word in lengths.step_by(step).map(|length| node.packed().take(length)) {
            if judge.should_stop() {
                return;
            }
            let is_rarer = || bundle.stored_count(word.take(word.len().saturating_sub(step))) != Some(node.count());
            let adds_something = || !under || wanted.redundant || word.len() == wanted.shortest || is_rarer();
            if wanted.counts(judge, word, node.count()) {
                judge.offer(Candidate::present(word, node.first_leaf(), node.count()), adds_something);
            }
        }
    }
}
