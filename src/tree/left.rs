//! Whether all occurrences of a word follow the same letter.

use std::ops::Range;

use super::Tree;

/// Remembers a run of leaves that are preceded by the same letter. If nodes are tested in preorder, no leaf is read
/// twice, even though their ranges of leaves are nested.
#[derive(Default)]
pub(crate) struct LeftLetters {
    run: Range<usize>,
    code: Option<u8>,
    /// Whether the leaf after the run is known to differ.
    closed: bool,
}

impl LeftLetters {
    /// Whether the leaves of `ranks` are preceded by different letters. The start of a segment differs from every
    /// letter.
    #[inline]
    pub fn are_diverse(&mut self, tree: &Tree<'_>, ranks: Range<usize>) -> bool {
        if let Some(transform) = &tree.transform {
            return transform.steps(ranks.clone()).iter().all(|longer| longer.len() < ranks.len());
        }
        let code_before = |rank| {
            tree.text.prefetch(tree.leaf_start(rank + 16));
            tree.text.code_before(tree.leaf_start(rank))
        };
        if !self.run.contains(&ranks.start) {
            *self = Self { run: ranks.start..ranks.start + 1, code: code_before(ranks.start), closed: false };
        }
        if self.code.is_none() {
            return true;
        }
        while !self.closed && self.run.end < ranks.end {
            self.closed = code_before(self.run.end) != self.code;
            self.run.end += usize::from(!self.closed);
        }
        self.run.end < ranks.end
    }
}
