//! The words made of a maximal repeat and one more letter on each side, present or not.
//!
//! Only such a word can be rarer than both its prefix and its suffix, be a minimal absent word, or have a variance
//! under the maximal model. With each repeat, the walk keeps the nodes of that repeat preceded by each letter.

use super::WordLimits;
use crate::sequence::PackedWords;
use crate::stats::candidate_scorer::{Candidate, CandidateScorer};
use crate::stats::entry::Source;
use crate::tree::{Node, Share};

/// Which of the words around a repeat are offered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::stats) enum FlankedWords {
    All,
    /// Words that occur less often than both the word without its first letter and the word without its last.
    Rarer,
    Absent,
}

pub(in crate::stats) fn contexts<'t>(
    candidate_scorer: &mut CandidateScorer<'t>,
    limits: WordLimits,
    flanked: FlankedWords,
    share: Share<'t>,
) {
    let (tree, letters) = (candidate_scorer.shared.decoder.tree, candidate_scorer.shared.decoder.letters);
    if share.node.is_leaf() || share.node.depth() + 2 > limits.longest {
        return;
    }
    let label = share.node.word();
    let with_front = |&code: &u8| {
        tree.locus(PackedWords::of_codes(tree.text().alphabet(), [code].into_iter().chain(label.codes())).whole())
    };
    // The loci of each pending repeat lie on a stack of their own.
    let mut loci: Vec<Node<'t>> = letters.iter().filter_map(with_front).collect();
    let mut pending = vec![(share.node, 0)];
    let mut fronts = Vec::new();
    while let Some((middle, first_locus)) = pending.pop() {
        if candidate_scorer.should_stop() {
            return;
        }
        fronts.clear();
        fronts.extend(loci.drain(first_locus..).map(|front| (front, front.only_step(middle.depth() + 1))));
        let is_maximal = middle.depth() == 0 || fronts.first().is_some_and(|(front, _)| front.count() < middle.count());
        if !is_maximal || candidate_scorer.shared.rules_out_flanked(middle.count(), middle.depth() + 2) {
            continue;
        }
        let length = middle.depth() + 2;
        for (code, back) in middle.branches() {
            let first_locus = loci.len();
            for &(front, only_step) in &fronts {
                let whole = only_step.map_or_else(|| front.branch(code), |only| (only == Some(code)).then_some(front));
                loci.extend(whole);
                let count = whole.map_or(0, Node::count);
                let is_offered = match flanked {
                    FlankedWords::All => true,
                    FlankedWords::Rarer => count < front.count().min(back.count()),
                    FlankedWords::Absent => count == 0,
                };
                if is_offered && length >= limits.shortest && count >= limits.min_count {
                    let (node, source, letters) = whole
                        .map_or((front, Source::AbsentExtension(code), length - 1), |whole| {
                            (whole, Source::Leaf, length)
                        });
                    let candidate = Candidate {
                        letters: tree.text().word(node.start(), letters),
                        source,
                        number: node.ranks().start,
                        count,
                    };
                    if limits.has_min_count(candidate_scorer, candidate.letters, count) {
                        candidate_scorer.offer_with_parts(candidate, [front.count(), back.count(), middle.count()]);
                    }
                }
            }
            // Every occurrence of the middle and this letter goes on to the end of the edge.
            if share.with_subtree && !back.is_leaf() && back.depth() + 2 <= limits.longest {
                pending.push((back, first_locus));
            } else {
                loci.truncate(first_locus);
            }
        }
    }
}
