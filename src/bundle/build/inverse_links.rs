//! The paper's construction by inverse suffix links.
//!
//! The *frontier* of a suffix is the nodes that it labels, together with its own (black) leaf. Write a suffix as one
//! block followed by a shorter suffix. Each of its variants is then a related block x followed by a variant w of the
//! shorter suffix. The link from w by x leads to xw if that occurs. Otherwise the link from an ancestor of w leads to
//! the longest prefix of xw that does. So each frontier follows from that of the shorter suffix, without comparing
//! letters.

use std::collections::HashMap;
use std::ops::Range;

use super::counting::Counted;
use crate::bundle::{Block, Variants};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};

const NONE: u32 = u32::MAX;

/// Blocks are known by their rank among those that occur.
#[derive(Clone, Copy, Default)]
struct Link {
    block: u32,
    target: u32,
}

#[derive(Clone, Copy, Default)]
struct Source {
    /// Its links start here, and end where the next node's start.
    links: u32,
    /// The nearest ancestor with more links. Going up by these takes at most one step a block.
    up: u32,
    /// The last suffix that used it, plus one.
    used_by: u32,
}

pub(super) struct InverseLinks<'a> {
    variants: Variants<'a>,
    sources: Vec<Source>,
    /// A node that has links by many blocks has one by each, some to [`NONE`], so they can be indexed.
    links: Vec<Link>,
    /// One past the last node below each.
    subtree_ends: Vec<u32>,
    ranks: HashMap<Block, u32>,
    /// For each block, those related to it, in ascending order.
    related: Vec<Vec<u32>>,
}

impl<'a> InverseLinks<'a> {
    pub fn new(variants: Variants<'a>, nodes: &[Counted], deepest: &[u32], progress: &dyn Progress) -> Result<Self> {
        let (parents, subtree_ends) = shape(nodes);
        let mut blocks = Vec::new();
        variants.extensions(variants.tree.root(), 0, None, &mut |locus, block| blocks.push((locus, block)));
        let ranks: HashMap<_, _> = blocks.iter().map(|&(_, block)| block).zip(0..).collect();
        let related_to = |&(_, block): &(_, Block)| {
            let mut related = Vec::new();
            variants.extensions(variants.tree.root(), 0, Some(block), &mut |_, other| related.push(ranks[&other]));
            related
        };
        let related =
            blocks.iter().map(|block| check_cancelled(progress).map(|()| related_to(block))).collect::<Result<_>>()?;

        // Each suffix adds links from the path of the suffix one block later to its own path, until it meets links that
        // are already there.
        let (text, block_length) = (variants.tree.text(), variants.relation.block_length());
        let mut found = Vec::new();
        let (mut last_block, mut counts) = (vec![NONE; nodes.len()], vec![0u32; nodes.len()]);
        for (block, (locus, _)) in (0..).zip(&blocks) {
            for (done, start) in locus.leaves().map(|start| start.0).enumerate() {
                if done.is_multiple_of(1 << 14) {
                    check_cancelled(progress)?;
                }

                let mut target = deepest[start];
                let mut source =
                    if text.suffix(start).len() > block_length { deepest[start + block_length] } else { 0 };
                while source != NONE && last_block[source as usize] != block {
                    while nodes[target as usize].parent_blocks > nodes[source as usize].blocks {
                        target = parents[target as usize];
                    }
                    found.push((source, Link { block, target }));
                    last_block[source as usize] = block;
                    counts[source as usize] += 1;
                    source = parents[source as usize];
                }
            }
        }
        let (sources, links) = arrange(found, &counts, &parents, blocks.len(), progress)?;
        Ok(Self { variants, sources, links, subtree_ends, ranks, related })
    }

    /// Visits the start of each suffix, from the last to the first, with its frontier in preorder.
    pub fn for_each_frontier(mut self, mut visit: impl FnMut(usize, &[u32]) -> Result<()>) -> Result<()> {
        let (text, relation) = (self.variants.tree.text(), self.variants.relation);
        let mut scratch = Scratch { slots: vec![NONE; self.related.len()], ..Scratch::default() };
        for segment in text.segments_meeting(0..text.length()).rev() {
            // The suffixes of each phase form a chain of their own, from the empty one at the root.
            let mut frontiers = vec![vec![0]; relation.block_length()];
            for start in segment.rev() {
                if let Some(block) = relation.blocks(text.suffix(start)).next() {
                    let frontier = &mut frontiers[start % relation.block_length()];
                    self.step(frontier, start as u32 + 1, self.ranks[&block] as usize, &mut scratch);
                    visit(start, frontier)?;
                }
            }
        }
        Ok(())
    }

    /// Turns `frontier` into that of the suffix that has `block` in front.
    fn step(&mut self, frontier: &mut Vec<u32>, suffix: u32, block: usize, scratch: &mut Scratch) {
        let Scratch { slots, reached, chain } = scratch;
        let related = &self.related[block];
        related.iter().zip(0..).for_each(|(&other, slot)| slots[other as usize] = slot);
        reached.resize_with(reached.len().max(related.len()), Vec::new);
        for mut node in frontier.drain(..) {
            while node != NONE && self.sources[node as usize].used_by != suffix {
                self.sources[node as usize].used_by = suffix;
                chain.push(self.sources[node as usize].links as usize..self.sources[node as usize + 1].links as usize);
                node = self.sources[node as usize].up;
            }
            while let Some(links) = chain.pop() {
                let links = &self.links[links];
                let mut reach =
                    |slot: u32, target: u32| keep_deepest(&mut reached[slot as usize], target, &self.subtree_ends);
                if links.len() == slots.len() {
                    let targets = (0..).zip(related).map(|(slot, &other)| (slot, links[other as usize].target));
                    targets.filter(|&(_, target)| target != NONE).for_each(|(slot, target)| reach(slot, target));
                } else {
                    let wanted = links.iter().map(|link| (slots[link.block as usize], link.target));
                    wanted.filter(|&(slot, _)| slot != NONE).for_each(|(slot, target)| reach(slot, target));
                }
            }
        }
        reached[..related.len()].iter_mut().for_each(|nodes| frontier.append(nodes));
        related.iter().for_each(|&other| slots[other as usize] = NONE);
    }
}

#[derive(Default)]
struct Scratch {
    /// For each block related to the suffix's first, its place among those.
    slots: Vec<u32>,
    /// The frontier so far behind each of them.
    reached: Vec<Vec<u32>>,
    chain: Vec<Range<usize>>,
}

/// Adds `node` to a frontier. Nodes come along the tree in order, so only the last can be on its path.
#[inline]
fn keep_deepest(frontier: &mut Vec<u32>, node: u32, subtree_ends: &[u32]) {
    match frontier.last_mut() {
        Some(last) if node <= *last => {}
        Some(last) if node < subtree_ends[*last as usize] => *last = node,
        _ => frontier.push(node),
    }
}

/// Each node's parent, and the end of its subtree.
fn shape(nodes: &[Counted]) -> (Vec<u32>, Vec<u32>) {
    let (mut parents, mut ends) = (Vec::with_capacity(nodes.len()), vec![nodes.len() as u32; nodes.len()]);
    let mut path: Vec<u32> = Vec::new();
    for (index, node) in (0..).zip(nodes) {
        while let Some(done) = path.pop_if(|above| nodes[*above as usize].blocks > node.parent_blocks) {
            ends[done as usize] = index;
        }
        parents.push(path.last().copied().unwrap_or(NONE));
        path.push(index);
    }
    (parents, ends)
}

/// Gathers the links by their sources.
fn arrange(
    found: Vec<(u32, Link)>,
    counts: &[u32],
    parents: &[u32],
    blocks: usize,
    progress: &dyn Progress,
) -> Result<(Vec<Source>, Vec<Link>)> {
    let is_indexed = |node: usize| counts[node] as usize * 8 >= blocks;
    let mut sources: Vec<Source> = Vec::with_capacity(counts.len() + 1);
    let mut total = 0;
    for (node, &parent) in parents.iter().enumerate() {
        if node.is_multiple_of(1 << 16) {
            check_cancelled(progress)?;
        }
        let has_more = parent == NONE || counts[parent as usize] > counts[node];
        sources.push(Source {
            links: total,
            up: if has_more { parent } else { sources[parent as usize].up },
            used_by: 0,
        });
        total += if is_indexed(node) { blocks as u32 } else { counts[node] };
    }
    sources.push(Source { links: total, ..Source::default() });
    let mut links = vec![Link { block: 0, target: NONE }; total as usize];
    let mut filled = vec![0; counts.len()];
    for (done, (source, link)) in found.into_iter().enumerate() {
        if done.is_multiple_of(1 << 16) {
            check_cancelled(progress)?;
        }
        let source = source as usize;
        links[(sources[source].links + if is_indexed(source) { link.block } else { filled[source] }) as usize] = link;
        filled[source] += 1;
    }
    Ok((sources, links))
}
