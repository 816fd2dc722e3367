//! Folds sorted leaves into internal nodes.
//!
//! A pass from right to left finishes each node after everything that follows it in preorder. The
//! top of the tree is cut up by binary search instead, so that subtrees fold in parallel.

use std::ops::Range;

use rayon::prelude::*;

use super::neighbours::{Neighbours, Parting};
use crate::column::partition_point;
use crate::progress::Progress;
use crate::sequence::Alphabet;
use crate::tree::arena::{DIRECT, Fields};

/// The cutting stops after this many levels, since a run of one letter never becomes small.
const MOST_LEVELS: usize = 16;

/// Consecutive nodes of the arena, last first. Values that overflow stand as [`DIRECT`].
#[derive(Default)]
pub(super) struct Piece {
    pub nodes: Vec<[u8; 4]>,
    pub edges: Vec<u8>,
    pub deep: Vec<usize>,
    pub large: Vec<[usize; 2]>,
    /// The common prefixes of all neighbouring leaves that part at these nodes, added up.
    pub shared_letters: u128,
    pub deepest: usize,
}

impl Piece {
    #[inline(always)]
    fn push(&mut self, Fields { depth, leaves, descendants, shape }: Fields) {
        if depth >= DIRECT {
            self.deep.push(depth);
        }
        if leaves >= DIRECT {
            self.large.push([leaves, descendants]);
        }
        let descendants = if leaves < DIRECT { descendants as u8 } else { 0 };
        self.nodes.push([depth.min(DIRECT) as u8, leaves.min(DIRECT) as u8, descendants, shape]);
        self.deepest = self.deepest.max(depth);
    }

    /// Outside DNA, a node holds the code into it and the number of leaves just before it.
    fn place_first_node(&mut self, code: u8, gap: u8) {
        self.edges.resize(self.nodes.len(), code);
        if let Some([.., shape]) = self.nodes.last_mut() {
            *shape = gap;
        }
    }
}

/// The letter's bits in the shape of a DNA node.
#[inline(always)]
fn mask(code: Option<u8>, internal: bool) -> u8 {
    code.map_or(0, |code| (1 | u8::from(internal) << 4) << (code & 3))
}

/// The pieces of the whole arena, in preorder.
pub(super) fn whole_tree(neighbours: &Neighbours<'_>, leaves_per_piece: usize, progress: &dyn Progress) -> Vec<Piece> {
    let masks = neighbours.text.alphabet() == Alphabet::Dna;
    let mut pieces = Folder { neighbours, masks, leaves_per_piece, progress }.cut(0..neighbours.leaves.len(), 0, 0);
    if !masks {
        pieces[0].place_first_node(0, 0);
    }
    pieces
}

struct Folder<'a> {
    neighbours: &'a Neighbours<'a>,
    masks: bool,
    leaves_per_piece: usize,
    progress: &'a dyn Progress,
}

/// A node whose leftmost child has not been reached.
#[derive(Clone, Copy)]
struct Open {
    depth: usize,
    /// The rank past its last leaf, and the nodes that were finished before its first descendant.
    end: usize,
    nodes_before: usize,
    /// One past its leftmost internal child so far, or 0.
    last_internal: usize,
    shape: u8,
    /// The code into the child that is being folded.
    next: Option<u8>,
}

impl Folder<'_> {
    /// The subtree over the leaves of `ranks`, which is nothing for a single leaf.
    fn subtree(&self, ranks: Range<usize>, level: usize) -> Vec<Piece> {
        if ranks.len() < 2 {
            return Vec::new();
        }
        if ranks.len() <= self.leaves_per_piece || level == MOST_LEVELS {
            return vec![if self.masks { self.fold::<true>(ranks) } else { self.fold::<false>(ranks) }];
        }
        let depth = self.neighbours.suffix(ranks.start).common_prefix(self.neighbours.suffix(ranks.end - 1));
        self.cut(ranks, depth, level)
    }

    /// The node of `depth` over `ranks`, and then its subtrees.
    fn cut(&self, ranks: Range<usize>, depth: usize, level: usize) -> Vec<Piece> {
        let code_at = |rank| self.neighbours.suffix(rank).get(depth);
        let mut branches = Vec::new();
        let mut rest = ranks.clone();
        while let Some(code) = rest.clone().next().and_then(code_at) {
            let end = partition_point(rest.clone(), |rank| code_at(rank) == Some(code));
            branches.push((code, rest.start..end));
            rest.start = end;
        }
        let subtrees: Vec<_> = branches.par_iter().map(|(_, ranks)| self.subtree(ranks.clone(), level + 1)).collect();

        let partings = (branches.len() + rest.len()).saturating_sub(1);
        let mut pieces = vec![Piece { shared_letters: partings as u128 * depth as u128, ..Piece::default() }];
        let (mut shape, mut gap) = (0, 0u8);
        for ((code, _), mut subtree) in branches.into_iter().zip(subtrees) {
            if self.masks {
                shape |= mask(Some(code), !subtree.is_empty());
            } else if let Some(first) = subtree.first_mut() {
                first.place_first_node(code, std::mem::take(&mut gap));
            } else {
                gap = gap.wrapping_add(1);
            }
            pieces.append(&mut subtree);
        }
        let descendants = pieces.iter().map(|piece| piece.nodes.len()).sum();
        pieces[0].push(Fields { depth, leaves: ranks.len(), descendants, shape });
        pieces
    }

    fn fold<const MASKS: bool>(&self, ranks: Range<usize>) -> Piece {
        const BATCH: usize = 1024;
        let mut piece = Piece { nodes: Vec::with_capacity(ranks.len()), ..Piece::default() };
        let mut open: Vec<Open> = Vec::new();
        let mut partings = [Parting::default(); BATCH];
        let mut end = ranks.end;
        while end > ranks.start + 1 {
            let first = end.saturating_sub(BATCH).max(ranks.start + 1);
            let partings = &mut partings[..end - first];
            self.neighbours.part(first, partings);
            for (rank, parting) in (first..end).zip(&*partings).rev() {
                let closed = piece.close::<MASKS>(&mut open, rank, parting.depth + 1);
                if open.last().is_none_or(|node| node.depth < parting.depth) {
                    let (end, nodes_before) =
                        closed.map_or((rank + 1, piece.nodes.len()), |last| (last.end, last.nodes_before));
                    open.push(Open { depth: parting.depth, end, nodes_before, last_internal: 0, shape: 0, next: None });
                }
                let node = open.last_mut().expect("a node is open at the depth of the parting");
                piece.attach::<MASKS>(node, parting.right, closed.is_some());
                node.next = parting.left;
                piece.shared_letters += parting.depth as u128;
            }
            end = first;
        }
        piece.close::<MASKS>(&mut open, ranks.start, 0);
        self.progress.advance(ranks.len() as u64);
        piece
    }
}

impl Piece {
    /// Finishes the open nodes of at least `depth`, whose first leaf is `rank`. Returns the last.
    #[inline(always)]
    fn close<const MASKS: bool>(&mut self, open: &mut Vec<Open>, rank: usize, depth: usize) -> Option<Open> {
        let mut closed = None;
        while let Some(mut node) = open.pop_if(|node| node.depth >= depth) {
            let Open { depth, end, nodes_before, next, .. } = node;
            self.attach::<MASKS>(&mut node, next, closed.is_some());
            self.push(Fields {
                depth,
                leaves: end - rank,
                descendants: self.nodes.len() - nodes_before,
                shape: node.shape,
            });
            closed = Some(node);
        }
        closed
    }

    /// Gives `parent` one more child on the left: the node just finished, or else a leaf.
    #[inline(always)]
    fn attach<const MASKS: bool>(&mut self, parent: &mut Open, code: Option<u8>, internal: bool) {
        if MASKS {
            parent.shape |= mask(code, internal);
        } else if internal {
            self.place_first_node(code.unwrap_or(0), 0);
            parent.last_internal = self.nodes.len();
        } else if let Some(sibling) = parent.last_internal.checked_sub(1) {
            self.nodes[sibling][3] += 1;
        }
    }
}
