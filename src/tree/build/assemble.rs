//! Joins folded pieces into the arena's columns.

use super::fold::Piece;
use crate::column::{ColumnBuffer, ColumnSet, zeroed_on_huge_pages};
use crate::tree::arena::{self, BLOCK, DIRECT};

pub(super) fn arena(pieces: Vec<Piece>, columns: &mut ColumnSet) {
    let count: usize = pieces.iter().map(|piece| piece.nodes.len()).sum();
    // The spare room takes the column's padding without a move.
    let mut nodes: Vec<[u8; 4]> = zeroed_on_huge_pages(count + 2);
    nodes.clear();
    let (mut edges, mut deep, mut large) = (Vec::new(), Vec::new(), Vec::new());
    for piece in pieces {
        nodes.extend(piece.nodes.into_iter().rev());
        edges.extend(piece.edges.into_iter().rev());
        deep.extend(piece.deep.into_iter().rev());
        large.extend(piece.large.into_iter().rev().flatten());
    }
    let directory = rank_overflows(&mut nodes);
    columns.insert(arena::NODES, ColumnBuffer::from_bytes(nodes.into_flattened(), 32));
    columns.insert(arena::EDGES, ColumnBuffer::from_bytes(edges, 8));
    columns.insert(arena::DEEP, ColumnBuffer::fitting(&deep));
    columns.insert(arena::LARGE, ColumnBuffer::fitting(&large));
    columns.insert(arena::DIRECTORY, ColumnBuffer::fitting(&directory));
}

/// Adds to each overflow mark its rank within its block, and returns the directory.
fn rank_overflows(nodes: &mut [[u8; 4]]) -> Vec<usize> {
    let mut directory = Vec::with_capacity(nodes.len().div_ceil(BLOCK) * 2);
    let mut before = [0; 2];
    for block in nodes.chunks_mut(BLOCK) {
        directory.extend(before);
        for (field, before) in before.iter_mut().enumerate() {
            let mut rank = 0;
            for node in block.iter_mut().filter(|node| usize::from(node[field]) == DIRECT) {
                node[field] += rank;
                rank += 1;
            }
            *before += usize::from(rank);
        }
    }
    directory
}
