//! The words that occur.
//!
//! All the words along an edge have the same count, so all but the longest are redundant. That one is redundant too if
//! the same letter precedes all its occurrences. Words of the longest length are always candidates.

use super::WordLimits;
use crate::column::{Column, WINDOW_BITS};
use crate::sequence::Word;
use crate::stats::candidate_scorer::{Candidate, CandidateScorer};
use crate::tree::{LeftLetters, Node, Share, Tree};

/// The edge into `node`. `window` holds the first `known` letters of its label, which saves reading the text.
#[derive(Clone, Copy)]
struct Edge<'t> {
    node: Node<'t>,
    parent_depth: usize,
    known: usize,
    window: u64,
}

/// A walk over the edges of a share, in preorder.
pub(in crate::stats) struct Edges<'t> {
    pub tree: &'t Tree<'t>,
    pub longest: usize,
    pub min_count: usize,
}

impl<'t> Edges<'t> {
    /// Gives `visit` each node with the depth of its parent and its label up to the longest length.
    /// `visit` says whether to go on below.
    #[inline(always)]
    pub fn walk(&self, share: Share<'t>, mut visit: impl FnMut(Node<'t>, usize, Word<'_>) -> bool) {
        let (text, width) = (self.tree.text(), self.tree.text().alphabet().width());
        let mut pending = vec![Edge { node: share.node, parent_depth: share.parent_depth, known: 0, window: 0 }];
        pending.retain(|_| share.node.count() >= self.min_count);
        while let Some(Edge { node, parent_depth, known, mut window }) = pending.pop() {
            let depth = if known == self.longest { known } else { node.depth().min(self.longest) };
            let bytes = Column::window_bytes(window);
            let label = if known == depth && depth * width <= WINDOW_BITS {
                Word::new(Column::of_window(&bytes, width), 0, depth)
            } else {
                let label = text.word(node.start(), depth);
                window = label.window(0);
                label
            };
            if visit(node, parent_depth, label) && share.with_subtree && depth < self.longest {
                let shift = (depth * width).min(WINDOW_BITS);
                let first_child = pending.len();
                for (code, node) in node.branches().filter(|(_, child)| child.count() >= self.min_count) {
                    let window = window & ((1 << shift) - 1) | u64::from(code) << shift;
                    pending.push(Edge { node, parent_depth: depth, known: depth + 1, window });
                }
                pending[first_child..].reverse();
            }
        }
    }
}

pub(in crate::stats) fn present<'t>(candidate_scorer: &mut CandidateScorer<'t>, limits: WordLimits, share: Share<'t>) {
    let WordLimits { shortest, longest, min_count, redundant } = limits;
    let (tree, mut left) = (candidate_scorer.shared.decoder.tree, LeftLetters::default());
    // In this case no candidate has the longest length, and every word below a redundant word is redundant too.
    let maximal_repeats_only = !redundant && min_count > 1 && longest > tree.longest_repeat();
    Edges { tree, longest, min_count }.walk(share, |node, parent_depth, label| {
        if candidate_scorer.should_stop() {
            return false;
        }
        candidate_scorer.rewind(parent_depth);
        // Words that are too short are not tested, because they are many and are seldom redundant.
        if maximal_repeats_only && label.len() >= shortest && !left.are_diverse(tree, node.ranks()) {
            return false;
        }
        for length in shortest.max(if redundant { parent_depth + 1 } else { label.len() })..=label.len() {
            // With redundant words, the edge into one leaf can have millions of candidates.
            if redundant && candidate_scorer.should_stop() {
                return false;
            }
            if limits.has_min_count(candidate_scorer, label.take(length), node.count()) {
                let adds_something = || redundant || length == longest || left.are_diverse(tree, node.ranks());
                candidate_scorer
                    .offer(Candidate::present(label.take(length), node.ranks().start, node.count()), adds_something);
            }
        }
        true
    });
    candidate_scorer.rewind(0);
}
