//! The jump table, which maps the first letters of a word straight to a small subtree.

use super::{Node, Tree};
use crate::column::{Column, ColumnBuffer, bits_for};
use crate::error::Result;
use crate::progress::Progress;
use crate::scratch::Scratch;
use crate::sequence::{Alphabet, Word};

pub(super) const JUMP: &str = "jump";

/// The table is made as large as it can be while an entry still covers this many leaves on average.
const LEAVES_PER_ENTRY: usize = 8;

// An entry's first value is one of these, or `FIRST_NODE` plus a node. Its second is the first leaf.
const ABSENT: usize = 0;
const LEAF: usize = 1;
const FIRST_NODE: usize = 2;

/// The locus of every word of `letters` letters, in the order of the words.
#[derive(Clone, Copy)]
pub(super) struct JumpTable<'a> {
    entries: Column<'a>,
    radix: usize,
    letters: usize,
}

impl<'a> JumpTable<'a> {
    pub fn new(alphabet: Alphabet, entries: Column<'a>) -> Self {
        let radix = alphabet.size();
        Self { entries, radix, letters: (entries.len() / 2).max(1).ilog(radix) as usize }
    }

    /// The entry of a word, unless it is too short to have one.
    #[inline]
    pub fn slot(&self, word: Word<'_>) -> Option<usize> {
        (self.letters > 0 && word.len() >= self.letters).then(|| word.take(self.letters).rank(self.radix))
    }

    /// The entry of a word that starts with `codes` and the letters that it covers, if they are enough.
    #[inline]
    pub fn slot_of_codes(&self, codes: impl Iterator<Item = u8>) -> Option<(usize, usize)> {
        let add = |(slot, letters), code: u8| (slot * self.radix + usize::from(code), letters + 1);
        Some(codes.take(self.letters).fold((0, 0), add)).filter(|&(_, letters)| letters > 0 && letters == self.letters)
    }

    /// Where the descent for a word with this slot starts, unless no such word occurs.
    #[inline(always)]
    pub fn enter<'t>(&self, tree: &'t Tree<'t>, slot: Option<usize>) -> Option<Node<'t>> {
        let Some(slot) = slot else {
            return Some(tree.root());
        };
        let first_leaf = self.entries.get(2 * slot + 1);
        match self.entries.get(2 * slot) {
            ABSENT => None,
            LEAF => Some(Node::leaf(tree, first_leaf)),
            node => Node::internal(tree, node - FIRST_NODE, first_leaf),
        }
    }

    #[inline]
    pub fn prefetch_entry(&self, slot: Option<usize>) {
        self.entries.prefetch(2 * slot.unwrap_or(0));
    }

    /// Prefetches the first cache lines of the entry's subtree.
    #[inline]
    pub fn prefetch_nodes(&self, tree: &Tree<'_>, slot: Option<usize>) {
        let node = self.entries.get(2 * slot.unwrap_or(0)).saturating_sub(FIRST_NODE);
        tree.arena.prefetch(node);
        tree.arena.prefetch(node + 16);
        tree.arena.prefetch(node + 28);
    }
}

pub(super) fn build(tree: &Tree<'_>, scratch: &Scratch, progress: &dyn Progress) -> Result<ColumnBuffer> {
    let radix = tree.text.alphabet().size();
    let letters = (tree.leaf_count() / LEAVES_PER_ENTRY).max(1).ilog(radix) as usize;
    let mut entries =
        ColumnBuffer::filled(bits_for(tree.leaf_count() + FIRST_NODE), 2 * radix.pow(letters as u32), |_| ());
    let mut pace = scratch.mappings.pacer(progress);
    // Each node comes with the rank of its label among the words of its length.
    let mut pending = vec![(tree.root(), 0)];
    while let Some((parent, rank)) = pending.pop().filter(|_| letters > 0) {
        pace()?;
        for (code, child) in parent.branches() {
            let depth = child.depth().min(letters);
            let rank = if depth == parent.depth() + 1 {
                rank * radix + usize::from(code)
            } else {
                child.word().take(depth).rank(radix)
            };
            if depth == letters {
                entries.set(2 * rank, child.id().map_or(LEAF, |node| FIRST_NODE + node.0));
                entries.set(2 * rank + 1, child.first_leaf);
            } else {
                pending.push((child, rank));
            }
        }
    }
    Ok(entries)
}
