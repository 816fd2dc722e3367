//! Finds the variants of a word by walking every related path of the tree. This is the paper's naive algorithm.

use super::{Block, Relation};
use crate::sequence::Word;
use crate::tree::{Node, Tree};

/// A tree seen through a relation.
#[derive(Clone, Copy)]
pub(crate) struct Variants<'t> {
    pub tree: &'t Tree<'t>,
    pub relation: &'t Relation,
}

impl<'t> Variants<'t> {
    /// From the locus of a word of `depth` letters, visits in order the locus of each extension by
    /// one block that is related to `wanted`, or by any block.
    #[inline]
    pub fn extensions(
        self,
        locus: Node<'t>,
        depth: usize,
        wanted: Option<Block>,
        visit: &mut impl FnMut(Node<'t>, Block),
    ) {
        self.extend(locus, depth, wanted, (0, 0), visit);
    }

    /// `opening` is the letters of the block that are known, and their number. The recursion goes
    /// no deeper than a block.
    fn extend(
        self,
        node: Node<'t>,
        depth: usize,
        wanted: Option<Block>,
        opening: (Block, usize),
        visit: &mut impl FnMut(Node<'t>, Block),
    ) {
        let (relation, width) = (self.relation, self.relation.alphabet.width());
        let admits = |block, letters| wanted.is_none_or(|wanted| relation.may_relate(wanted, block, letters));
        let (mut block, known) = opening;
        let letters = if known == relation.block_length() {
            known
        } else {
            node.depth().saturating_sub(depth).min(relation.block_length())
        };
        if letters > known {
            block = self.tree.text().window(node.start() + depth) & ((1 << (letters * width)) - 1);
            if !admits(block, letters) {
                return;
            }
        }
        if letters == relation.block_length() {
            return visit(node, block);
        }
        for (code, child) in node.branches() {
            let block = block | Block::from(code) << (letters * width);
            if admits(block, letters + 1) {
                self.extend(child, depth, wanted, (block, letters + 1), visit);
            }
        }
    }

    /// Visits the longest words of the text that are variants of a prefix of `word`: those that cannot be extended to
    /// another such variant. `visit` gets the locus and the length of each.
    pub fn frontier(self, word: Word<'_>, mut visit: impl FnMut(Node<'t>, usize)) {
        let block_length = self.relation.block_length();
        let mut pending = vec![(self.tree.root(), 0)];
        while let Some((locus, mut depth)) = pending.pop() {
            // Long stretches of an edge mostly equal the word, and are passed in bulk.
            if depth >= Word::BASES_PER_WINDOW {
                depth += locus.word().skip(depth).common_prefix(word.skip(depth)) / block_length * block_length;
            }
            let before = pending.len();
            if depth + block_length <= word.len() {
                let wanted = Some(self.relation.block_at(word, depth));
                self.extensions(locus, depth, wanted, &mut |next, _| pending.push((next, depth + block_length)));
            }
            if pending.len() == before {
                visit(locus, depth);
            }
        }
    }

    /// Visits the locus of each variant of `word`, which is whole blocks, that occurs.
    pub fn loci(self, word: Word<'_>, mut visit: impl FnMut(Node<'t>)) {
        self.frontier(word, |locus, depth| {
            if depth == word.len() {
                visit(locus);
            }
        });
    }

    /// The number of positions where a variant of `word` starts, and one of them.
    pub fn count(self, word: Word<'_>) -> (usize, Option<usize>) {
        let (mut count, mut start) = (0, None);
        self.loci(word, |locus| {
            count += locus.count();
            start = Some(locus.start());
        });
        (count, start)
    }

    /// The suffixes that label `word`, which occurs, in ascending order. A word at the cap has no
    /// extensions.
    pub fn labels(self, word: Word<'_>, at_cap: bool) -> Vec<usize> {
        let own = self.tree.locus(word);
        let mut next_blocks = Vec::new();
        if let Some(own) = own.filter(|_| !at_cap) {
            self.extensions(own, word.len(), None, &mut |_, block| next_blocks.push(block));
        }
        let mut labels = Vec::new();
        self.loci(word, |locus| {
            labels.extend(locus.leaves().map(|start| start.0).filter(|&start| {
                match self.relation.blocks(self.tree.text().suffix(start).skip(word.len())).next() {
                    Some(next) => !next_blocks.iter().any(|&block| self.relation.relates(block, next)),
                    None => Some(locus) != own,
                }
            }));
        });
        labels.sort_unstable();
        labels
    }
}
