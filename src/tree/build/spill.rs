//! Moves finished nodes, and the bottom of the stack of open nodes, to disk when they outgrow memory.

use super::Layout;
use super::fold::{NodeBuilder, Open, Piece};
use crate::column::{ColumnBuffer, ColumnSet};
use crate::error::Result;
use crate::scratch::{Scratch, Spool, Values};
use crate::tree::arena::{self, BLOCK, DIRECT};

pub(super) struct Spill<'a> {
    max_held: usize,
    /// Otherwise finished nodes are only counted.
    keeps_nodes: bool,
    chunk: usize,
    nodes: Spool<'a, [u8; 4]>,
    edges: Spool<'a, u8>,
    deep: Values<'a>,
    large: Values<'a>,
    /// A run of one letter opens a node for each of its letters.
    open: Spool<'a, [usize; 4]>,
}

impl<'a> Spill<'a> {
    pub fn new(scratch: &'a Scratch, max_held: usize, keeps_nodes: bool) -> Self {
        Self {
            max_held,
            keeps_nodes,
            chunk: scratch.chunk / 4,
            nodes: Spool::new(scratch),
            edges: Spool::new(scratch),
            deep: Values::new(scratch),
            large: Values::new(scratch),
            open: Spool::new(scratch),
        }
    }

    /// Finishes the open nodes of at least `depth`, wherever they are. The next is then in memory.
    #[inline]
    pub fn close(&mut self, builder: &mut NodeBuilder, depth: usize) -> Result<()> {
        loop {
            builder.close(depth);
            if builder.held_bytes() > self.max_held {
                self.take_from(builder)?;
            }
            if !builder.open.is_empty() || self.open.is_empty() {
                return Ok(());
            }
            builder.open.extend(self.open.pop(self.chunk)?.into_iter().map(Open::from));
        }
    }

    /// The last node and the top of the stack stay, since they may yet change.
    fn take_from(&mut self, NodeBuilder { piece, open, .. }: &mut NodeBuilder) -> Result<()> {
        let last = piece.nodes.pop();
        piece.spilled_nodes += piece.nodes.len();
        if self.keeps_nodes {
            self.nodes.push(&std::mem::replace(&mut piece.nodes, Vec::from_iter(last)))?;
            self.edges.push(&std::mem::take(&mut piece.edges))?;
            self.deep.take(&mut piece.deep)?;
            self.large.take(&mut piece.large)?;
        } else {
            piece.nodes.splice(.., last);
            (piece.edges, piece.deep, piece.large) = Default::default();
        }
        let top = open.split_off(open.len().saturating_sub(self.chunk));
        for bottom in std::mem::replace(open, top).chunks(self.chunk) {
            self.open.push(&Vec::from_iter(bottom.iter().copied().map(<[usize; 4]>::from)))?;
        }
        self.max_held = self.max_held.min(Layout::HELD_WHEN_SPILLING);
        Ok(())
    }

    /// Adds the columns of the arena: what was taken, and `piece`, turned into preorder.
    pub fn finish(self, piece: Piece, columns: &mut ColumnSet) -> Result<()> {
        if !self.keeps_nodes {
            return Ok(());
        }
        let (mut directory, mut before) = (Vec::new(), [0; 2]);
        let rank = |nodes: &mut [[u8; 4]]| {
            for block in nodes.chunks_mut(BLOCK) {
                directory.extend(before);
                let overflows = rank_overflows(block);
                before = [0, 1].map(|field| before[field] + usize::from(overflows[field]));
            }
        };
        columns.insert(arena::NODES, self.nodes.finish_reversed(piece.nodes, rank)?);
        columns.insert(arena::EDGES, self.edges.finish_reversed(piece.edges, |_| ())?);
        columns.insert(arena::DEEP, self.deep.finish_reversed(piece.deep)?);
        columns.insert(arena::LARGE, self.large.finish_reversed(piece.large)?);
        columns.insert(arena::DIRECTORY, ColumnBuffer::fitting(&directory));
        Ok(())
    }
}

/// Adds to each overflow mark its rank within the block, and returns how many of each kind it has.
fn rank_overflows(block: &mut [[u8; 4]]) -> [u8; 2] {
    let mut ranks = [0; 2];
    for node in block.iter_mut().filter(|node| usize::from(node[0].max(node[1])) == DIRECT) {
        for (value, rank) in node.iter_mut().zip(&mut ranks).filter(|(value, _)| usize::from(**value) == DIRECT) {
            *value += *rank;
            *rank += 1;
        }
    }
    ranks
}
