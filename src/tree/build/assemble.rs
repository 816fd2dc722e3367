//! Joins sorted buckets into the columns of the tree.

use super::Layout;
use super::fold::{Folder, Piece};
use super::keys::Parting;
use super::sorter::Sorter;
use super::spill::Spill;
use crate::column::{ColumnSet, bits_for, with_huge_capacity};
use crate::error::Result;
use crate::scratch::{Backwards, Scratch};
use crate::sequence::{Alphabet, Text};
use crate::tree::Totals;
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
    leaves: Backwards<'a>,
    folder: Folder,
    spill: Spill<'a>,
    /// Where the leftmost suffix so far starts.
    pub leftmost: Option<usize>,
}

impl<'a> Assembler<'a> {
    pub fn new(text: &'a Text<'a>, layout: Layout, scratch: &'a Scratch) -> Result<Self> {
        let count: usize = text.letter_counts().iter().sum();
        let position_bits = bits_for(text.length()).max(layout.least_position_bits);
        let leaves = Backwards::new(layout.spills_leaves.then_some(scratch), position_bits, count)?;
        // There are fewer nodes than leaves, and room that is never touched costs nothing.
        let nodes = with_huge_capacity((count + 3).min(layout.most_held / 4));
        let folder = Folder::new(text.alphabet() == Alphabet::Dna, nodes);
        Ok(Self { text, leaves, folder, spill: Spill::new(scratch, layout.most_held), leftmost: None })
    }

    /// Takes the bucket to the left of all so far, and returns its size.
    pub fn prepend(&mut self, Bucket { starts, subtree }: Bucket) -> Result<usize> {
        self.leaves.prepend(&starts)?;
        for &start in starts[subtree.leaves..].iter().rev() {
            self.part_from(start, start)?;
            self.folder.leaf();
        }
        self.part_from(starts[0], starts[subtree.leaves - 1])?;
        self.folder.subtree(&subtree);
        Ok(starts.len())
    }

    /// Takes the leaf to the left of all so far, with which it shares `shared` letters.
    pub fn prepend_leaf(&mut self, start: usize, shared: usize) -> Result<()> {
        self.leaves.prepend(&[start])?;
        if let Some(right) = self.leftmost.replace(start) {
            self.part(Parting::at(self.text, start, right, shared))?;
        }
        self.folder.leaf();
        Ok(())
    }

    /// Makes way for the leaves whose suffixes run from `first` to `last`.
    fn part_from(&mut self, first: usize, last: usize) -> Result<()> {
        let Some(right) = self.leftmost.replace(first) else { return Ok(()) };
        let depth = self.text.suffix(last).common_prefix(self.text.suffix(right));
        self.part(Parting::at(self.text, last, right, depth))
    }

    fn part(&mut self, parting: Parting) -> Result<()> {
        self.spill.close(&mut self.folder, parting.depth + 1)?;
        self.folder.part(parting);
        Ok(())
    }

    pub fn finish(mut self) -> Result<(ColumnSet, Totals)> {
        self.spill.close(&mut self.folder, 1)?;
        let piece = self.folder.finish_tree(self.leftmost.and_then(|start| self.text.suffix(start).get(0)));
        let substrings: u128 = self.text.segments().map(|segment| segment.len() as u128).map(|n| n * (n + 1) / 2).sum();
        let totals = Totals { distinct_substrings: substrings - piece.shared_letters, longest_repeat: piece.deepest };
        let mut columns = ColumnSet::default();
        columns.insert(LEAVES, self.leaves.finish()?);
        self.spill.finish(piece, &mut columns)?;
        Ok((columns, totals))
    }
}
