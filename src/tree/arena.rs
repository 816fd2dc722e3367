//! The internal nodes: four bytes each, in preorder.
//!
//! The four bytes are the string depth, the number of leaves below, the number of internal nodes below, and the shape.
//! A depth or a number of leaves that is too large for its byte goes into an overflow column. The byte then holds
//! [`DIRECT`] plus the value's rank among the overflows of that kind in the node's block. A directory says where each
//! block's overflows start.

use std::ops::Range;

use crate::column::{Column, Columns, prefetch};

pub(super) const NODES: &str = "nodes";
pub(super) const EDGES: &str = "nodes.edges";
pub(super) const DEEP: &str = "nodes.deep";
pub(super) const LARGE: &str = "nodes.large";
pub(super) const DIRECTORY: &str = "nodes.directory";

/// Nodes per directory entry.
pub(super) const BLOCK: usize = 64;
/// Values below this are stored in the node itself.
pub(super) const DIRECT: usize = 256 - BLOCK;

/// An internal node, decoded.
#[derive(Clone, Copy, Default)]
pub(super) struct Fields {
    pub depth: usize,
    pub leaves: usize,
    pub descendants: usize,
    /// For DNA, bit `code` says that the letter has a child and bit `4 + code` that the child is
    /// internal. Otherwise, the number of leaves just before this node among its siblings.
    pub shape: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Arena<'a> {
    /// It is empty while `guarded_nodes` is guarded.
    nodes: &'a [[u8; 4]],
    guarded_nodes: Column<'a>,
    /// The code of the first letter into each node. DNA has it in the parent's shape instead.
    edges: Column<'a>,
    /// Depths that overflow.
    deep: Column<'a>,
    /// For each node whose number of leaves overflows, that number and its number of descendants.
    large: Column<'a>,
    /// For each block, the number of entries in `deep` and in `large` that belong to earlier blocks.
    directory: Column<'a>,
}

impl<'a> Arena<'a> {
    pub fn new(columns: &'a impl Columns) -> Self {
        Self {
            nodes: columns.column(NODES).ready_bytes().as_chunks().0,
            guarded_nodes: columns.column(NODES),
            edges: columns.column(EDGES),
            deep: columns.column(DEEP),
            large: columns.column(LARGE),
            directory: columns.column(DIRECTORY),
        }
    }

    pub fn len(&self) -> usize {
        self.guarded_nodes.len() * self.guarded_nodes.width() / 32
    }

    #[inline(always)]
    pub fn raw(&self, node: usize) -> [u8; 4] {
        self.nodes.get(node).copied().unwrap_or_else(|| self.through_guard(node))
    }

    #[cold]
    #[inline(never)]
    fn through_guard(&self, node: usize) -> [u8; 4] {
        (self.guarded_nodes.window(node) as u32).to_le_bytes()
    }

    #[inline(always)]
    pub fn get(&self, node: usize) -> Fields {
        let [depth, leaves, descendants, shape] = self.raw(node);
        let mut fields = Fields { depth: depth.into(), leaves: leaves.into(), descendants: descendants.into(), shape };
        if fields.depth >= DIRECT {
            fields.depth = self.deep.get(self.directory.get(node / BLOCK * 2) + fields.depth - DIRECT);
        }
        if fields.leaves >= DIRECT {
            let rank = self.directory.get(node / BLOCK * 2 + 1) + fields.leaves - DIRECT;
            (fields.leaves, fields.descendants) = (self.large.get(2 * rank), self.large.get(2 * rank + 1));
        }
        fields
    }

    #[inline]
    pub fn next_deep(&self, among: Range<usize>, depth: usize) -> usize {
        let is_deep = |node: &[u8; 4]| u32::from_le_bytes(*node) & 0xff >= depth.min(DIRECT) as u32;
        let nodes = self.guarded_nodes.bytes().as_chunks().0.get(among.clone()).unwrap_or_default();
        // A fold has no early exit, so whole chunks are tested in vector registers.
        let passed = 16
            * nodes
                .as_chunks::<16>()
                .0
                .iter()
                .take_while(|chunk| !chunk.iter().fold(false, |any, node| any | is_deep(node)))
                .count();
        nodes[passed..].iter().position(is_deep).map_or(among.end, |offset| among.start + passed + offset)
    }

    #[inline]
    pub fn edge(&self, node: usize) -> u8 {
        self.edges.get(node) as u8
    }

    #[inline]
    pub fn prefetch(&self, node: usize) {
        prefetch(self.nodes, node);
    }
}
