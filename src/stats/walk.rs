//! Walks a share of the tree and offers its candidate words to a ranking.
//!
//! All the words along an edge have one count, so only the last can add anything, and only if its
//! occurrences do not all follow the same letter. Words of the longest length are always taken.

use super::Scorer;
use super::periods::Periods;
use super::ranking::{Best, Entry};
use super::surprisal::{Surprisal, TextSurprisals};
use crate::tree::{LeftLetters, Node, Share};

/// Which words are in the running.
#[derive(Clone, Copy)]
pub(super) struct Candidates {
    pub shortest: usize,
    pub longest: usize,
    pub min_count: usize,
    pub redundant: bool,
}

/// The edge into `node`, of which the first `known` letters from the root have this `surprisal`.
struct Edge<'t> {
    node: Node<'t>,
    parent_depth: usize,
    known: usize,
    surprisal: Surprisal,
}

pub(super) struct Walk<'a> {
    scorer: &'a Scorer<'a>,
    surprisals: &'a TextSurprisals<'a>,
    candidates: Candidates,
    best: &'a mut Best,
    periods: Periods<'a>,
    left: LeftLetters,
}

impl<'a> Walk<'a> {
    pub fn new(
        scorer: &'a Scorer<'a>,
        surprisals: &'a TextSurprisals<'a>,
        candidates: Candidates,
        best: &'a mut Best,
    ) -> Self {
        Self { scorer, surprisals, candidates, best, periods: scorer.model.periods(), left: LeftLetters::default() }
    }

    pub fn run(mut self, share: Share<'a>) {
        let Candidates { longest, min_count, redundant, .. } = self.candidates;
        let Share { node, parent_depth, with_subtree } = share;
        // Then no word is of the longest length, and nothing below a word that adds nothing does.
        let maximal_repeats_only = !redundant && min_count > 1 && longest > self.scorer.tree.longest_repeat();
        let mut pending = vec![Edge { node, parent_depth, known: 0, surprisal: Surprisal::default() }];
        pending.retain(|_| node.count() >= min_count);
        while let Some(edge) = pending.pop() {
            let node = edge.node;
            if maximal_repeats_only && !self.left.are_diverse(self.scorer.tree, node.ranks()) {
                continue;
            }
            let depth = node.depth().min(longest);
            let surprisal = self.visit(&edge, depth);
            if with_subtree && depth < longest {
                let first_child = pending.len();
                pending.extend(node.branches().filter(|(_, child)| child.count() >= min_count).map(|(code, node)| {
                    let surprisal = surprisal + self.scorer.model.letters.of_code(code);
                    Edge { node, parent_depth: depth, known: depth + 1, surprisal }
                }));
                pending[first_child..].reverse();
            }
        }
    }

    /// Offers the words of an edge up to `depth` letters, and returns the surprisal of the last.
    #[inline]
    fn visit(&mut self, edge: &Edge<'a>, depth: usize) -> Surprisal {
        let Edge { node, parent_depth, mut known, mut surprisal } = *edge;
        self.periods.truncate(parent_depth);
        let first = if self.candidates.redundant { self.candidates.shortest.min(depth) } else { depth };
        for length in first.max(parent_depth + 1)..=depth {
            if known < length {
                surprisal += self.surprisals.of(node.start() + known, length - known);
                known = length;
            }
            if length >= self.candidates.shortest {
                self.offer(node, length, surprisal);
            }
        }
        surprisal
    }

    #[inline]
    fn offer(&mut self, node: Node<'a>, length: usize, surprisal: Surprisal) {
        let Scorer { tree, model, .. } = self.scorer;
        let count = node.count();
        let aperiodic = model.aperiodic(length, surprisal);
        // Periods only draw a score towards zero, so most words are out before the text is read.
        if aperiodic.z_score(count).is_some_and(|bound| bound.key().max(0) < self.best.least_key) {
            return;
        }
        if !self.candidates.redundant && length < self.candidates.longest && !self.left.are_diverse(tree, node.ranks())
        {
            return;
        }
        let moments = model.with_periods(aperiodic, tree.text().word(node.start(), length), &mut self.periods);
        let key = Entry::key_of(moments.z_score(count));
        self.best.offer(Entry { key, first_leaf: node.ranks().start, length, count, moments });
    }
}
