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

/// Folds leaves into the columns of the arena, from right to left.
pub(super) struct Nodes<'a> {
    text: &'a Text<'a>,
    builder: NodeBuilder,
    spill: Spill<'a>,
}

impl<'a> Nodes<'a> {
    pub fn new(text: &'a Text<'a>, layout: Layout, scratch: &'a Scratch) -> Self {
        let max_held =
            if layout.keeps_nodes { layout.max_held } else { layout.max_held.min(Layout::HELD_WHEN_SPILLING) };
        // There are fewer nodes than leaves, and room that is never touched costs nothing.
        let nodes = with_huge_capacity((text.letter_counts().iter().sum::<usize>() + 3).min(max_held / 4));
        let builder = NodeBuilder::new(text.alphabet() == Alphabet::Dna, nodes);
        Self { text, builder, spill: Spill::new(scratch, max_held, layout.keeps_nodes) }
    }

    /// Adds leaves to the left of everything added so far, each by where it diverges from its right neighbour.
    pub fn prepend_leaves(&mut self, divergences: &[Divergence]) -> Result<()> {
        for &divergence in divergences.iter().rev() {
            if self.builder.piece.leaves > 0 {
                self.diverge(divergence)?;
            }
            self.builder.leaf();
        }
        Ok(())
    }

    #[inline(always)]
    fn diverge(&mut self, divergence: Divergence) -> Result<()> {
        self.spill.close(&mut self.builder, divergence.depth + 1)?;
        self.builder.diverge(divergence);
        Ok(())
    }

    /// `leftmost` is where the suffix of the first leaf starts.
    pub fn finish(mut self, leftmost: Option<usize>) -> Result<(ColumnSet, Totals)> {
        self.spill.close(&mut self.builder, 1)?;
        let piece = self.builder.finish_tree(leftmost.and_then(|start| self.text.suffix(start).get(0)));
        let totals = Totals::new(self.text, piece.shared_letters, piece.deepest, piece.node_count());
        let mut columns = ColumnSet::default();
        self.spill.finish(piece, &mut columns)?;
        Ok((columns, totals))
    }
}

pub(super) struct Assembler<'a> {
    text: &'a Text<'a>,
    leaves: Backwards<'a>,
    nodes: Nodes<'a>,
    /// Where the leftmost suffix so far starts.
    pub leftmost: Option<usize>,
}

impl<'a> Assembler<'a> {
    pub fn new(text: &'a Text<'a>, layout: Layout, scratch: &'a Scratch) -> Result<Self> {
        let count: usize = text.letter_counts().iter().sum();
        let position_bits = bits_for(text.length()).max(layout.min_position_bits);
        let leaves = Backwards::new(layout.spills_leaves.then_some(scratch), position_bits, count)?;
        Ok(Self { text, leaves, nodes: Nodes::new(text, layout, scratch), leftmost: None })
    }

    /// Adds a bucket to the left of everything added so far, and returns its number of suffixes.
    pub fn prepend(&mut self, Bucket { starts, subtree }: Bucket) -> Result<usize> {
        self.leaves.prepend(&starts)?;
        for &start in starts[subtree.leaves..].iter().rev() {
            self.diverge_from(start, start)?;
            self.nodes.builder.leaf();
        }
        self.diverge_from(starts[0], starts[subtree.leaves - 1])?;
        self.nodes.builder.subtree(&subtree);
        Ok(starts.len())
    }

    /// Adds a leaf to the left of everything added so far. It shares `shared` letters with its right neighbour.
    pub fn prepend_leaf(&mut self, start: usize, shared: usize) -> Result<()> {
        let divergence = self.leftmost.map(|right| Divergence::at(self.text, start, right, shared));
        self.prepend_leaves(&[start], &[divergence.unwrap_or_default()])
    }

    /// Likewise adds several, each with where it diverges from its right neighbour.
    pub fn prepend_leaves(&mut self, starts: &[usize], divergences: &[Divergence]) -> Result<()> {
        self.leaves.prepend(starts)?;
        self.leftmost = starts.first().copied().or(self.leftmost);
        self.nodes.prepend_leaves(divergences)
    }

    /// Records where the next leaves, from the suffix at `first` to that at `last`, diverge from those added so far.
    fn diverge_from(&mut self, first: usize, last: usize) -> Result<()> {
        let Some(right) = self.leftmost.replace(first) else { return Ok(()) };
        let depth = self.text.suffix(last).common_prefix(self.text.suffix(right));
        self.nodes.diverge(Divergence::at(self.text, last, right, depth))
    }

    pub fn finish(self) -> Result<(ColumnSet, Totals)> {
        let mut columns = ColumnSet::default();
        columns.insert(LEAVES, self.leaves.finish()?);
        let (arena, totals) = self.nodes.finish(self.leftmost)?;
        columns.append(arena);
        Ok((columns, totals))
    }
}
