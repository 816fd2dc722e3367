//! Folds sorted leaves into internal nodes, from right to left, with a stack of open nodes.

use super::keys::Divergence;
use crate::tree::arena::{DIRECT, Fields};

/// Consecutive nodes of the arena, last first. Values that overflow stand as [`DIRECT`].
#[derive(Default)]
pub(super) struct Piece {
    pub nodes: Vec<[u8; 4]>,
    /// The number of earlier nodes that have been moved to disk.
    pub spilled_nodes: usize,
    pub edges: Vec<u8>,
    pub deep: Vec<usize>,
    /// Descendants and leaves, in pairs.
    pub large: Vec<usize>,
    pub leaves: usize,
    /// The sum of the common prefixes of all neighbouring leaves that diverge at these nodes.
    pub shared_letters: u128,
    pub deepest: usize,
}

impl Piece {
    #[inline(always)]
    pub fn node_count(&self) -> usize {
        self.spilled_nodes + self.nodes.len()
    }

    /// Makes `child` the leftmost of its parent so far, and returns its bits of the parent's shape.
    #[inline(always)]
    fn adopt(&mut self, masks: bool, parent: Origin, child: Origin, code: Option<u8>) -> u8 {
        let is_internal = self.node_count() > child.nodes;
        if masks {
            return code.map_or(0, |code| (1 | u8::from(is_internal) << 4) << (code & 3));
        }
        if is_internal {
            self.edges.extend(code);
        } else if self.node_count() > parent.nodes
            && let Some([.., gap]) = self.nodes.last_mut()
        {
            // The last node finished is the nearest internal sibling.
            *gap += 1;
        }
        0
    }

    #[inline(always)]
    fn push(&mut self, Fields { depth, leaves, descendants, shape }: Fields) {
        if depth >= DIRECT {
            self.deep.push(depth);
        }
        if leaves >= DIRECT {
            self.large.extend([descendants, leaves]);
        }
        let descendants = if leaves < DIRECT { descendants as u8 } else { 0 };
        self.nodes.push([depth.min(DIRECT) as u8, leaves.min(DIRECT) as u8, descendants, shape]);
        self.deepest = self.deepest.max(depth);
    }
}

/// A node whose leftmost child has not been reached.
#[derive(Clone, Copy, Default)]
pub(super) struct Open {
    depth: usize,
    origin: Origin,
    shape: u8,
    /// The code into the child that is being folded.
    next: Option<u8>,
}

impl From<Open> for [usize; 4] {
    fn from(Open { depth, origin, shape, next }: Open) -> Self {
        [depth, origin.leaves, origin.nodes, next.map_or(256, usize::from) << 8 | usize::from(shape)]
    }
}

impl From<[usize; 4]> for Open {
    fn from([depth, leaves, nodes, rest]: [usize; 4]) -> Self {
        Self { depth, origin: Origin { leaves, nodes }, shape: rest as u8, next: u8::try_from(rest >> 8).ok() }
    }
}

/// The number of leaves and of nodes to the right of a subtree.
#[derive(Clone, Copy, Default)]
struct Origin {
    leaves: usize,
    nodes: usize,
}

/// Builds nodes from leaves or whole subtrees, which are added from right to left with a call of
/// [`diverge`](Self::diverge) between each two.
pub(super) struct NodeBuilder {
    /// Whether shapes are the letter masks of DNA.
    masks: bool,
    pub piece: Piece,
    pub open: Vec<Open>,
    /// The leaf or subtree that has no parent yet.
    orphan: Origin,
}

impl NodeBuilder {
    pub fn new(masks: bool, nodes: Vec<[u8; 4]>) -> Self {
        Self { masks, piece: Piece { nodes, ..Piece::default() }, open: Vec::new(), orphan: Origin::default() }
    }

    #[inline(always)]
    pub fn leaf(&mut self) {
        self.orphan = Origin { leaves: self.piece.leaves, nodes: self.piece.node_count() };
        self.piece.leaves += 1;
    }

    #[inline]
    pub fn held_bytes(&self) -> usize {
        let Piece { nodes, edges, deep, large, .. } = &self.piece;
        4 * nodes.len() + edges.len() + 8 * (deep.len() + large.len()) + size_of::<Open>() * self.open.len()
    }

    pub fn subtree(&mut self, subtree: &Piece) {
        let piece = &mut self.piece;
        self.orphan = Origin { leaves: piece.leaves, nodes: piece.node_count() };
        piece.nodes.extend_from_slice(&subtree.nodes);
        piece.edges.extend_from_slice(&subtree.edges);
        piece.deep.extend_from_slice(&subtree.deep);
        piece.large.extend_from_slice(&subtree.large);
        piece.leaves += subtree.leaves;
        piece.shared_letters += subtree.shared_letters;
        piece.deepest = piece.deepest.max(subtree.deepest);
    }

    /// Records where the leaf or subtree just added diverges from the next one.
    #[inline(always)]
    pub fn diverge(&mut self, divergence: Divergence) {
        self.close(divergence.depth + 1);
        if self.open.last().is_none_or(|node| node.depth < divergence.depth) {
            self.open.push(Open { depth: divergence.depth, origin: self.orphan, shape: 0, next: None });
        }
        if let Some(node) = self.open.last_mut() {
            node.shape |= self.piece.adopt(self.masks, node.origin, self.orphan, divergence.right);
            node.next = divergence.left;
        }
        self.piece.shared_letters += divergence.depth as u128;
    }

    /// Finishes the open nodes of at least `depth`.
    #[inline(always)]
    pub fn close(&mut self, depth: usize) {
        while let Some(Open { depth, origin, shape, next }) = self.open.pop_if(|node| node.depth >= depth) {
            let shape = shape | self.piece.adopt(self.masks, origin, self.orphan, next);
            let (leaves, descendants) = (self.piece.leaves - origin.leaves, self.piece.node_count() - origin.nodes);
            self.piece.push(Fields { depth, leaves, descendants, shape });
            self.orphan = origin;
        }
    }

    pub fn finish_subtree(mut self) -> Piece {
        self.close(0);
        self.piece
    }

    /// Puts all under a root, even if every leaf starts with `first_code`.
    pub fn finish_tree(mut self, first_code: Option<u8>) -> Piece {
        self.close(1);
        if self.open.is_empty() {
            self.open.push(Open { next: first_code, ..Open::default() });
        }
        self.close(0);
        self.piece.edges.extend((!self.masks).then_some(0));
        self.piece
    }
}
