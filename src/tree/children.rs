//! Steps from a node to its children.
//!
//! The first internal child is the next node of the arena, and each further one lies past the
//! subtree of the last. A child is taken only if it is deeper than its parent and inside the
//! parent's nodes and leaves, so every walk ends even on a damaged file.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Node;
use super::arena::Fields;
use crate::column::partition_point;
use crate::sequence::Word;

/// The children of a node, from [`Node::children`].
#[derive(Clone, Debug)]
pub struct Children<'t> {
    branches: Branches<'t>,
}

impl<'t> Children<'t> {
    #[inline]
    pub(super) fn of(parent: Node<'t>) -> Self {
        Self { branches: parent.branches() }
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        self.branches.next().map(|(_, child)| child).or_else(|| self.branches.take_leaf())
    }
}

/// The children whose edges have letters, each with the code of its first.
#[derive(Clone, Debug)]
pub(crate) struct Branches<'t> {
    parent: Node<'t>,
    /// The parent's descendants and leaves that have not been passed.
    nodes: Range<usize>,
    leaves: Range<usize>,
    /// For DNA, a mask of the letters not yet visited, or in a transform the next letter. Otherwise, the number of
    /// leaves since the last internal child.
    state: u8,
}

impl<'t> Node<'t> {
    #[inline]
    pub(crate) fn branches(self) -> Branches<'t> {
        if self.is_leaf() {
            return Branches { parent: self, nodes: 0..0, leaves: 0..0, state: 0 };
        }
        let state = if self.has_letter_masks() { self.fields.shape & 0xf } else { 0 };
        Branches { parent: self, nodes: self.index + 1..self.subtree().end, leaves: self.ranks(), state }
    }

    #[inline]
    pub(crate) fn internal_children(self) -> impl Iterator<Item = Self> {
        let mut branches = self.branches();
        std::iter::from_fn(move || {
            if self.has_letter_masks() {
                return branches.find(|(_, child)| !child.is_leaf()).map(|(_, child)| child);
            }
            // Skipping leaves by their number saves reading their letters from the text.
            branches.leaves.start += usize::from(self.tree.arena.get(branches.nodes.clone().next()?).shape);
            branches.take_internal()
        })
    }

    #[inline]
    pub(super) fn has_letter_masks(self) -> bool {
        self.tree.has_letter_masks
    }

    /// The child whose edge starts with `code`.
    #[inline(always)]
    pub(crate) fn branch(self, code: u8) -> Option<Self> {
        if self.has_letter_masks() { self.branch_by_mask(code) } else { self.branch_by_edges(code) }
    }

    #[inline(always)]
    fn branch_by_mask(self, code: u8) -> Option<Self> {
        let (letters, internal) = (self.fields.shape & 0xf, self.fields.shape >> 4);
        let letter = 1 << (code & 3);
        if letters & letter == 0 {
            return None;
        }
        let mut branches = self.branches();
        branches.leaves.start += (letters & !internal & (letter - 1)).count_ones() as usize;
        for _ in 0..(internal & (letter - 1)).count_ones() {
            let sibling = self.tree.arena.get(branches.nodes.start);
            branches.nodes.start += sibling.descendants + 1;
            branches.leaves.start += sibling.leaves;
        }
        if internal & letter == 0 { branches.take_leaf() } else { branches.take_internal() }
    }

    /// [`descend`](Self::descend) in a DNA subtree so small that no count overflows. Searches spend
    /// their time here, so it passes siblings by arithmetic, with no branch to mispredict.
    #[inline(always)]
    pub(super) fn descend_small(self, word: Word<'_>) -> Option<Self> {
        /// The number of bits set in each value of four bits, at four bits each.
        const ONES: u64 = 0x4332_3221_3221_2110;
        let ones = |bits: u8| (ONES >> (4 * bits) & 0xf) as usize;
        let Self { tree, mut index, mut first_leaf, fields: Fields { mut depth, mut shape, .. } } = self;
        let end = self.subtree().end;
        while depth < word.len() {
            let letter = 1 << (word.code(depth) & 3);
            let (letters, internal) = (shape & 0xf, shape >> 4);
            first_leaf += ones(letters & !internal & (letter - 1));
            index += 1;
            for sibling in 0..3 {
                let [_, leaves, descendants, _] = tree.arena.raw(index);
                let passed = sibling < ones(internal & (letter - 1));
                first_leaf += select_unpredictable(passed, usize::from(leaves), 0);
                index += select_unpredictable(passed, usize::from(descendants) + 1, 0);
            }
            if internal & letter == 0 || index >= end {
                return (letters & letter != 0 && first_leaf < tree.leaf_count())
                    .then_some(Self::leaf(tree, first_leaf));
            }
            Fields { depth, shape, .. } = tree.arena.get(index);
        }
        Self::internal(tree, index, first_leaf)
    }

    fn branch_by_edges(self, code: u8) -> Option<Self> {
        if let Some(transform) = &self.tree.transform {
            return self.implied_branch(transform, code);
        }
        let mut branches = self.branches();
        // The wanted child is an internal one, or among the leaves between two of those.
        while !branches.nodes.is_empty() {
            let edge = self.tree.arena.edge(branches.nodes.start);
            let gap_end = branches.leaves.start + usize::from(self.tree.arena.get(branches.nodes.start).shape);
            if edge > code {
                branches.leaves.end = gap_end.min(branches.leaves.end);
                break;
            }
            branches.leaves.start = gap_end;
            let child = branches.take_internal()?;
            if edge == code {
                return Some(child);
            }
        }
        let before = |rank| self.leaf_edge(rank).is_some_and(|edge| edge < code);
        branches.leaves.start = partition_point(branches.leaves.clone(), before);
        branches.take_leaf().filter(|leaf| self.leaf_edge(leaf.first_leaf) == Some(code))
    }

    /// The code that follows this node's label in the leaf of `rank`, unless that ends here.
    #[inline]
    pub(super) fn leaf_edge(self, rank: usize) -> Option<u8> {
        self.tree.text.suffix(self.tree.leaf_start(rank)).get(self.fields.depth)
    }
}

impl<'t> Branches<'t> {
    #[inline(always)]
    fn take_leaf(&mut self) -> Option<Node<'t>> {
        self.leaves.next().map(|rank| Node::leaf(self.parent.tree, rank))
    }

    #[inline(always)]
    fn take_internal(&mut self) -> Option<Node<'t>> {
        let Node { tree, fields: parent, .. } = self.parent;
        let fields = tree.arena.get(self.nodes.start);
        let child = Node { tree, index: self.nodes.start, first_leaf: self.leaves.start, fields };
        self.nodes.start += fields.descendants + 1;
        self.leaves.start += fields.leaves;
        let inside = self.nodes.start <= self.nodes.end && self.leaves.start <= self.leaves.end;
        (inside && parent.depth < fields.depth && fields.depth <= tree.text.length()).then_some(child)
    }

    fn next_by_edges(&mut self) -> Option<(u8, Node<'t>)> {
        if let Some(transform) = &self.parent.tree.transform {
            let (code, child) =
                (self.state..4).find_map(|code| Some((code, self.parent.implied_branch(transform, code)?)))?;
            (self.state, self.leaves.start) = (code + 1, child.ranks().end);
            return Some((code, child));
        }
        let arena = &self.parent.tree.arena;
        if !self.nodes.is_empty() && arena.get(self.nodes.start).shape == self.state {
            self.state = 0;
            return Some((arena.edge(self.nodes.start), self.take_internal()?));
        }
        let code = self.parent.leaf_edge(self.leaves.clone().next()?)?;
        self.state = self.state.wrapping_add(1);
        Some((code, self.take_leaf()?))
    }
}

impl<'t> Iterator for Branches<'t> {
    type Item = (u8, Node<'t>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if !self.parent.has_letter_masks() {
            return self.next_by_edges();
        }
        if self.state == 0 {
            return None;
        }
        let code = self.state.trailing_zeros() as u8;
        self.state &= self.state - 1;
        let internal = self.parent.fields.shape >> (4 + code) & 1 == 1;
        Some((code, if internal { self.take_internal()? } else { self.take_leaf()? }))
    }
}
