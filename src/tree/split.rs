//! Cuts a tree into shares of work for threads.

use super::{Node, Tree};

/// The tree is cut at most this many levels down, because the subtree of a long run of one letter stays large.
const MAX_LEVELS: usize = 12;

/// A piece of work: a node with the edge into it, and possibly its whole subtree.
#[derive(Clone, Copy)]
pub(crate) struct Share<'t> {
    pub node: Node<'t>,
    pub parent_depth: usize,
    /// Whether the subtree is included. If it is not, the node's children are later shares.
    pub with_subtree: bool,
}

impl Tree<'_> {
    /// Shares that cover every edge with a letter, in preorder. They depend on the tree alone,
    /// and none is cut below `depth` letters.
    pub(crate) fn shares(&self, depth: usize) -> Vec<Share<'_>> {
        let max_leaves = (self.leaf_count() / 256).clamp(64, 1 << 20);
        let mut shares = Vec::new();
        let mut pending = vec![(self.root(), 0, 0)];
        while let Some((node, parent_depth, level)) = pending.pop() {
            let with_subtree =
                level > 0 && (node.count() <= max_leaves || level == MAX_LEVELS || node.depth() >= depth);
            if level > 0 {
                shares.push(Share { node, parent_depth, with_subtree });
            }
            if !with_subtree {
                let first_child = pending.len();
                pending.extend(node.branches().map(|(_, child)| (child, node.depth(), level + 1)));
                pending[first_child..].reverse();
            }
        }
        shares
    }
}
