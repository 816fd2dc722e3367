//! Joins sorted buckets into the columns of the tree.

use super::fold::{Folder, Piece};
use super::keys::{Parting, Sorter};
use crate::column::{ColumnBuffer, ColumnSet, with_huge_capacity};
use crate::sequence::{Alphabet, Text};
use crate::tree::Totals;
use crate::tree::arena::{self, BLOCK, DIRECT};
use crate::tree::view::LEAVES;

/// A sorted bucket: one subtree, and after it the suffixes too short for the bucket's prefix.
pub(super) struct Bucket {
    starts: Vec<usize>,
    subtree: Piece,
}

impl Bucket {
    #[inline(never)]
    pub fn fold(text: &Text<'_>, sorted: &Sorter, prefix_letters: usize) -> Self {
        let partings = &sorted.partings[1..];
        let partings = &partings[..partings.partition_point(|parting| parting.depth >= prefix_letters)];
        let mut folder = Folder::new(text.alphabet() == Alphabet::Dna, Vec::with_capacity(partings.len()));
        folder.leaf();
        for &parting in partings.iter().rev() {
            folder.part(parting);
            folder.leaf();
        }
        Self { starts: sorted.suffixes.iter().map(|suffix| suffix.start).collect(), subtree: folder.finish_subtree() }
    }
}

pub(super) struct Assembler<'a> {
    text: &'a Text<'a>,
    leaves: ColumnBuffer,
    folder: Folder,
    /// Where the leftmost suffix so far starts.
    leftmost: Option<usize>,
}

impl<'a> Assembler<'a> {
    pub fn new(text: &'a Text<'a>, leaves: usize, position_bits: usize) -> Self {
        // There are fewer nodes than leaves, and room that is never touched costs nothing.
        let nodes = with_huge_capacity(leaves + 3);
        let folder = Folder::new(text.alphabet() == Alphabet::Dna, nodes);
        Self { text, leaves: ColumnBuffer::filled(position_bits, leaves, |_| ()), folder, leftmost: None }
    }

    /// Takes the bucket to the left of all so far, and returns its size.
    pub fn prepend(&mut self, Bucket { starts, subtree }: Bucket) -> usize {
        self.leaves.fill_from(self.leaves.view().len() - self.folder.piece.leaves - starts.len(), &starts);
        for &start in starts[subtree.leaves..].iter().rev() {
            self.part_from(start, start);
            self.folder.leaf();
        }
        self.part_from(starts[0], starts[subtree.leaves - 1]);
        self.folder.subtree(&subtree);
        starts.len()
    }

    /// Takes the leaf to the left of all so far, with which it shares `shared` letters.
    pub fn prepend_leaf(&mut self, start: usize, shared: usize) {
        self.leaves.fill_from(self.leaves.view().len() - self.folder.piece.leaves - 1, &[start]);
        if let Some(right) = self.leftmost.replace(start) {
            self.folder.part(Parting::at(self.text, start, right, shared));
        }
        self.folder.leaf();
    }

    /// Makes way for the leaves whose suffixes run from `first` to `last`.
    fn part_from(&mut self, first: usize, last: usize) {
        if let Some(right) = self.leftmost.replace(first) {
            let depth = self.text.suffix(last).common_prefix(self.text.suffix(right));
            self.folder.part(Parting::at(self.text, last, right, depth));
        }
    }

    pub fn finish(self) -> (ColumnSet, Totals) {
        let mut piece = self.folder.finish_tree(self.leftmost.and_then(|start| self.text.suffix(start).get(0)));
        let substrings: u128 = self.text.segments().map(|segment| segment.len() as u128).map(|n| n * (n + 1) / 2).sum();
        let totals = Totals { distinct_substrings: substrings - piece.shared_letters, longest_repeat: piece.deepest };
        piece.nodes.reverse();
        piece.edges.reverse();
        piece.deep.reverse();
        piece.large.reverse();
        let directory = rank_overflows(&mut piece.nodes);

        let mut columns = ColumnSet::default();
        columns.insert(LEAVES, self.leaves);
        columns.insert(arena::NODES, ColumnBuffer::from_bytes(piece.nodes.into_flattened(), 32));
        columns.insert(arena::EDGES, ColumnBuffer::from_bytes(piece.edges, 8));
        columns.insert(arena::DEEP, ColumnBuffer::fitting(&piece.deep));
        columns.insert(arena::LARGE, ColumnBuffer::fitting(piece.large.as_flattened()));
        columns.insert(arena::DIRECTORY, ColumnBuffer::fitting(&directory));
        (columns, totals)
    }
}

/// Adds to each overflow mark its rank within its block, and returns the directory.
fn rank_overflows(nodes: &mut [[u8; 4]]) -> Vec<usize> {
    let mut directory = Vec::with_capacity(nodes.len().div_ceil(BLOCK) * 2);
    let mut before = [0; 2];
    for block in nodes.chunks_mut(BLOCK) {
        directory.extend(before);
        let mut ranks = [0; 2];
        for node in block.iter_mut().filter(|node| usize::from(node[0].max(node[1])) == DIRECT) {
            for (value, rank) in node.iter_mut().zip(&mut ranks).filter(|(value, _)| usize::from(**value) == DIRECT) {
                *value += *rank;
                *rank += 1;
            }
        }
        before = [0, 1].map(|field| before[field] + usize::from(ranks[field]));
    }
    directory
}
