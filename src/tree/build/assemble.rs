//! Joins sorted buckets into the columns of the tree.

use super::Layout;
use super::fold::{NodeBuilder, Piece};
use super::keys::Divergence;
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
        let divergences = &sorted.divergences[1..];
        let divergences = &divergences[..divergences.partition_point(|divergence| divergence.depth >= prefix_letters)];
        let mut builder = NodeBuilder::new(text.alphabet() == Alphabet::Dna, Vec::with_capacity(divergences.len()));
        builder.leaf();
        for &divergence in divergences.iter().rev() {
            builder.diverge(divergence);
            builder.leaf();
        }
        Self { starts: sorted.suffixes.iter().map(|suffix| suffix.start).collect(), subtree: builder.finish_subtree() }
    }
}

pub(super) struct Assembler<'a> {
    text: &'a Text<'a>,
    leaves: Backwards<'a>,
    builder: NodeBuilder,
    spill: Spill<'a>,
    /// Where the leftmost suffix so far starts.
    pub leftmost: Option<usize>,
}

impl<'a> Assembler<'a> {
    pub fn new(text: &'a Text<'a>, layout: Layout, scratch: &'a Scratch) -> Result<Self> {
        let count: usize = text.letter_counts().iter().sum();
        let position_bits = bits_for(text.length()).max(layout.min_position_bits);
        let leaves = Backwards::new(layout.spills_leaves.then_some(scratch), position_bits, count)?;
        // There are fewer nodes than leaves, and room that is never touched costs nothing.
        let nodes = with_huge_capacity((count + 3).min(layout.max_held / 4));
        let builder = NodeBuilder::new(text.alphabet() == Alphabet::Dna, nodes);
        Ok(Self { text, leaves, builder, spill: Spill::new(scratch, layout.max_held), leftmost: None })
    }

    /// Adds a bucket to the left of everything added so far, and returns its number of suffixes.
    pub fn prepend(&mut self, Bucket { starts, subtree }: Bucket) -> Result<usize> {
        self.leaves.prepend(&starts)?;
        for &start in starts[subtree.leaves..].iter().rev() {
            self.diverge_from(start, start)?;
            self.builder.leaf();
        }
        self.diverge_from(starts[0], starts[subtree.leaves - 1])?;
        self.builder.subtree(&subtree);
        Ok(starts.len())
    }

    /// Adds a leaf to the left of everything added so far. It shares `shared` letters with its right neighbour.
    pub fn prepend_leaf(&mut self, start: usize, shared: usize) -> Result<()> {
        self.leaves.prepend(&[start])?;
        if let Some(right) = self.leftmost.replace(start) {
            self.diverge(Divergence::at(self.text, start, right, shared))?;
        }
        self.builder.leaf();
        Ok(())
    }

    /// Records where the next leaves, from the suffix at `first` to that at `last`, diverge from those added so far.
    fn diverge_from(&mut self, first: usize, last: usize) -> Result<()> {
        let Some(right) = self.leftmost.replace(first) else { return Ok(()) };
        let depth = self.text.suffix(last).common_prefix(self.text.suffix(right));
        self.diverge(Divergence::at(self.text, last, right, depth))
    }

    fn diverge(&mut self, divergence: Divergence) -> Result<()> {
        self.spill.close(&mut self.builder, divergence.depth + 1)?;
        self.builder.diverge(divergence);
        Ok(())
    }

    pub fn finish(mut self) -> Result<(ColumnSet, Totals)> {
        self.spill.close(&mut self.builder, 1)?;
        let piece = self.builder.finish_tree(self.leftmost.and_then(|start| self.text.suffix(start).get(0)));
        let substrings: u128 = self.text.segments().map(|segment| segment.len() as u128).map(|n| n * (n + 1) / 2).sum();
        let totals = Totals { distinct_substrings: substrings - piece.shared_letters, longest_repeat: piece.deepest };
        let mut columns = ColumnSet::default();
        columns.insert(LEAVES, self.leaves.finish()?);
        self.spill.finish(piece, &mut columns)?;
        Ok((columns, totals))
    }
}
