//! The tree of a DNA text and its reverse complement.

use super::Tree;
use crate::sequence::Strand;

/// The tree of a DNA text followed by its reverse complement, from [`BothStrandsIndex`](crate::BothStrandsIndex). Its
/// first records are the text's own, in their order.
#[derive(Clone, Copy, Debug)]
pub struct BothStrands<'a> {
    pub(crate) tree: Tree<'a>,
}

impl BothStrands<'_> {
    /// The number of letters on one strand.
    pub(crate) fn length(&self) -> usize {
        self.tree.text().length() / 2
    }

    /// Maps `length` letters at `start` of this tree's text to their start on the forward strand, and their strand.
    pub(crate) fn unmirror(&self, start: usize, length: usize) -> (usize, Strand) {
        if start < self.length() {
            (start, Strand::Forward)
        } else {
            ((2 * self.length()).saturating_sub(start + length), Strand::Reverse)
        }
    }
}
