//! The nodes that a transform implies, for a tree that is read in place from a compressed file.
//!
//! A node is a range of leaves, and its depth is the common prefix of the first and the last. So each node costs a few
//! dozen cache misses, where one of the arena costs one. Such nodes have no ids and no suffix links, and they never
//! leave the crate.

use std::ops::Range;

use super::arena::Fields;
use super::{Node, Tree};
use crate::column::partition_point;
use crate::transform::Transform;

/// Locating a leaf takes about so many steps.
const LOCATING_STEPS: usize = 10;

impl<'t> Node<'t> {
    /// The node whose leaves are exactly `ranks`, which share at least `known` letters.
    pub(super) fn implied(
        tree: &'t Tree<'t>,
        transform: &Transform<'_>,
        ranks: Range<usize>,
        known: usize,
    ) -> Option<Self> {
        if ranks.len() <= 1 {
            return (!ranks.is_empty()).then(|| Self::leaf(tree, ranks.start));
        }
        let (first, last) = (transform.leaf_start(ranks.start), transform.last_leaf_start(ranks.end - 1));
        let depth = tree.text.suffix(first).common_prefix(tree.text.suffix(last));
        // Nodes with the same first leaf differ in depth, so the depth can stand for the index.
        let fields = Fields { depth, leaves: ranks.len(), ..Fields::default() };
        (depth >= known).then_some(Self { tree, index: depth, first_leaf: ranks.start, fields })
    }

    /// The child whose edge starts with `code`.
    pub(super) fn implied_branch(self, transform: &Transform<'_>, code: u8) -> Option<Self> {
        let (tree, depth, own) = (self.tree, self.fields.depth, self.ranks());
        let search_steps = 2 * LOCATING_STEPS * (own.len().max(1).ilog2() as usize + 1);
        let ranks = if depth <= search_steps || transform.is_by_runs() {
            transform.prepend(self.word(), transform.leaves_of_letter(code))
        } else {
            let first_from =
                |code| partition_point(own.clone(), |rank| self.leaf_edge(rank).is_some_and(|edge| edge < code));
            first_from(code)..first_from(code + 1)
        };
        let is_inside = !self.is_leaf() && own.start <= ranks.start && ranks.end <= own.end;
        is_inside.then(|| Self::implied(tree, transform, ranks, depth + 1))?
    }
}
