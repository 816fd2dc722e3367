//! The tree of a DNA text and its reverse complement.

use super::Tree;
use crate::sequence::Strand;

/// A tree over a text and then its mirror image, from [`BothStrandsIndex`](crate::BothStrandsIndex).
/// Its first records are the text's own, in their order.
#[derive(Clone, Copy, Debug)]
pub struct BothStrands<'a> {
    pub(crate) tree: Tree<'a>,
}

impl BothStrands<'_> {
    /// The letters of one strand.
    pub(crate) fn length(&self) -> usize {
        self.tree.text().length() / 2
    }

    /// Where on the forward strand the `length` letters from `start` lie, and on which they read.
    pub(crate) fn unmirror(&self, start: usize, length: usize) -> (usize, Strand) {
        if start < self.length() {
            (start, Strand::Forward)
        } else {
            ((2 * self.length()).saturating_sub(start + length), Strand::Reverse)
        }
    }
}
