//! Cuts a tree into shares of work for threads.

use super::{Node, Tree};

/// How many levels down the cutting goes, since a run of one letter never becomes small.
const MOST_LEVELS: usize = 12;

/// A node with the edge into it, and perhaps all that lies below.
#[derive(Clone, Copy)]
pub(crate) struct Share<'t> {
    pub node: Node<'t>,
    pub parent_depth: usize,
    /// If not, its children are later shares.
    pub with_subtree: bool,
}

impl Tree<'_> {
    /// Shares that cover every edge with a letter, in preorder. They depend on the tree alone,
    /// and none is cut below `depth` letters.
    pub(crate) fn shares(&self, depth: usize) -> Vec<Share<'_>> {
        let most_leaves = (self.leaf_count() / 256).clamp(64, 1 << 20);
        let mut shares = Vec::new();
        let mut pending = vec![(self.root(), 0, 0)];
        while let Some((node, parent_depth, level)) = pending.pop() {
            let with_subtree =
                level > 0 && (node.count() <= most_leaves || level == MOST_LEVELS || node.depth() >= depth);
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
