//! Finds the nodes of a bundle, their counts and how many labels each has, without the labels.
//!
//! A walk down the tree carries the suffixes that start with a variant of the current word. Those that match none of
//! the word's extensions are its labels.

use rayon::prelude::*;

use super::related::{Divided, Related};
use crate::bundle::{Block, Variants};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::tree::Node;

/// Words with this many related suffixes are shared among threads, down to this many levels.
const SHARED_FROM: usize = 1 << 12;
const SHARED_LEVELS: usize = 4;

/// A node of the bundle's arena.
#[derive(Clone, Copy)]
pub(super) struct Counted {
    pub first_leaf: u32,
    pub leaves: u32,
    pub blocks: u32,
    pub parent_blocks: u32,
    pub count: u32,
    pub labels: u32,
    pub count_goes_on: bool,
}

/// The nodes in preorder, the root first.
pub(super) fn count(variants: Variants<'_>, cap: usize, progress: &dyn Progress) -> Result<Vec<Counted>> {
    let root =
        Reached { locus: variants.tree.root(), depth: 0, related: Related::all(variants.tree.text(), progress)? };
    let pieces = Counter::new(variants, cap, progress).subtree(root, 0)?;
    let mut nodes = Vec::with_capacity(pieces.iter().map(Vec::len).sum());
    pieces.into_iter().for_each(|piece| nodes.extend(piece));
    Ok(nodes)
}

/// A word of the text, one block past its parent node.
struct Reached<'t> {
    locus: Node<'t>,
    depth: usize,
    related: Related,
}

/// A node with several extensions.
struct Fork<'t> {
    node: usize,
    /// The depth of the extensions, and those not yet visited, last first.
    depth: usize,
    extensions: Vec<(Node<'t>, Block)>,
    divided: Divided,
}

struct Counter<'t> {
    variants: Variants<'t>,
    cap: usize,
    progress: &'t dyn Progress,
    nodes: Vec<Counted>,
    extensions: Vec<(Node<'t>, Block)>,
    spare: Related,
    /// The suffixes handled since the last check for cancellation.
    unchecked_work: usize,
}

impl<'t> Counter<'t> {
    fn new(variants: Variants<'t>, cap: usize, progress: &'t dyn Progress) -> Self {
        Self {
            variants,
            cap,
            progress,
            nodes: Vec::new(),
            extensions: Vec::new(),
            spare: Related::default(),
            unchecked_work: 0,
        }
    }

    fn subtree(mut self, top: Reached<'t>, level: usize) -> Result<Vec<Vec<Counted>>> {
        check_cancelled(self.progress)?;
        let relation = self.variants.relation;
        let (leaves, shared) = (top.locus.count(), top.related.len() >= SHARED_FROM && level < SHARED_LEVELS);
        let shared = shared && (level == 0 || leaves > self.variants.tree.leaf_count() / 128);
        let mut forks = Vec::from_iter(self.descend(top)?);
        if let Some(fork) = forks.pop_if(|_| shared) {
            let below = |&(locus, block): &(Node<'t>, Block)| {
                check_cancelled(self.progress)?;
                let related = fork.divided.extension(relation, block, Related::default());
                Self::new(self.variants, self.cap, self.progress)
                    .subtree(Reached { locus, depth: fork.depth, related }, level + 1)
            };
            let subtrees: Vec<_> = fork.extensions.par_iter().rev().map(below).collect::<Result<_>>()?;
            let node = &mut self.nodes[fork.node];
            node.count_goes_on = subtrees.iter().any(|pieces| pieces[0][0].count == node.count);
            return Ok([self.nodes].into_iter().chain(subtrees.into_iter().flatten()).collect());
        }
        while let Some(fork) = forks.last_mut() {
            let Some((locus, block)) = fork.extensions.pop() else { break };
            let related = fork.divided.extension(relation, block, std::mem::take(&mut self.spare));
            let node = &mut self.nodes[fork.node];
            node.count_goes_on |= related.count == node.count as usize;
            let reached = Reached { locus, depth: fork.depth, related };
            forks.pop_if(|fork| fork.extensions.is_empty());
            forks.extend(self.descend(reached)?);
        }
        self.progress.advance(leaves as u64);
        self.nodes.shrink_to_fit();
        Ok(vec![self.nodes])
    }

    /// Follows a word down for as long as it has one extension, and adds the nodes on the way.
    fn descend(&mut self, Reached { mut locus, mut depth, mut related }: Reached<'t>) -> Result<Option<Fork<'t>>> {
        let (variants, block_length) = (self.variants, self.variants.relation.block_length());
        let mut parent_depth = depth.saturating_sub(block_length);
        loop {
            self.unchecked_work += related.len() + 16;
            if self.unchecked_work >= 1 << 18 {
                self.unchecked_work = 0;
                check_cancelled(self.progress)?;
            }

            // If the word has no variant but itself, nothing changes before the end of the edge.
            if related.count == locus.count() {
                depth = depth.max(locus.depth().min(self.cap) / block_length * block_length);
            }
            self.extensions.clear();
            variants.extensions(locus, depth, None, &mut |next, block| self.extensions.push((next, block)));
            // These suffixes end at the word, which is their own (black) leaf, so they do not label it.
            let ending = locus.count() - self.extensions.iter().map(|(next, _)| next.count()).sum::<usize>();
            let count = related.count;
            let node = move |going_on: usize| Counted {
                first_leaf: locus.ranks().start as u32,
                leaves: locus.count() as u32,
                blocks: (depth / block_length) as u32,
                parent_blocks: (parent_depth / block_length) as u32,
                count: count as u32,
                labels: (count - going_on - ending) as u32,
                count_goes_on: false,
            };
            if depth == self.cap || self.extensions.is_empty() {
                self.nodes.push(node(0));
                self.spare = related;
                return Ok(None);
            }
            related.merge(variants.tree.text(), depth, self.cap);
            let [(next, block)] = self.extensions[..] else {
                let divided = related.divide(variants, depth, self.extensions.len());
                check_cancelled(self.progress)?;
                self.nodes
                    .push(node(divided.going_on(variants.relation, self.extensions.iter().map(|&(_, block)| block))));
                let extensions = self.extensions.iter().rev().copied().collect();
                return Ok(Some(Fork { node: self.nodes.len() - 1, depth: depth + block_length, extensions, divided }));
            };
            related.narrow(variants, depth, block);
            if related.count < count || depth == 0 {
                self.nodes.push(Counted { count_goes_on: related.count == count, ..node(related.count) });
                parent_depth = depth;
            }
            (locus, depth) = (next, depth + block_length);
        }
    }
}
