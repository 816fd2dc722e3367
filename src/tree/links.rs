//! Suffix links. Most are found by walking down from the root. That would be slow for a *tall*
//! target, one with many ancestors, so the links to those are stored.

use rayon::prelude::*;

use super::{Node, Tree};
use crate::column::{ColumnBuffer, partition_point};
use crate::error::Result;
use crate::progress::Progress;
use crate::scratch::{Scratch, Values};

/// Triples of source node, target node and the target's first leaf, in the order of the sources.
pub(super) const LINKS: &str = "links";

/// A node with more ancestors than this is tall.
pub(super) const MAX_ANCESTORS: usize = 128;

impl Node<'_> {
    pub(super) fn follow_link(self) -> Option<Self> {
        let Self { tree, index, .. } = self;
        let row = partition_point(0..tree.links.len() / 3, |row| tree.links.get(3 * row) < index);
        if 3 * row < tree.links.len() && tree.links.get(3 * row) == index {
            return Node::internal(tree, tree.links.get(3 * row + 1), tree.links.get(3 * row + 2));
        }
        let word = self.word().skip(1);
        tree.jump.enter(tree, tree.jump.slot(word))?.descend(word)
    }
}

/// Builds the column of stored links. The link of a child lies below the link of its parent, so one walk down the tree
/// finds them all. The walk turns back wherever the target is neither tall nor above a tall node.
pub(super) fn build(
    tree: &Tree<'_>,
    max_ancestors: usize,
    max_held: usize,
    scratch: &Scratch,
    progress: &dyn Progress,
) -> Result<ColumnBuffer> {
    let tall = highest_tall_nodes(tree, max_ancestors, scratch, progress)?;
    let leads_to_tall = |node: Node<'_>| {
        let next = tall.partition_point(|&tall| tall < node.index);
        tall.get(next).is_some_and(|tall| node.subtree().contains(tall))
    };

    let (mut links, mut spilled, mut pace) = (Vec::new(), Values::new(scratch), scratch.mappings.pacer(progress));
    // Each entry is a source node, the target of its parent's link, and the number of that target's ancestors.
    let mut pending = vec![(tree.root(), tree.root(), 0)];
    'sources: while let Some((source, mut target, mut ancestors)) = pending.pop() {
        let word = source.word().skip(1);
        loop {
            pace()?;
            if ancestors <= max_ancestors && !leads_to_tall(target) {
                continue 'sources;
            }
            if target.depth() >= word.len() {
                break;
            }
            // Every suffix of a label is a label, unless the leaves came from a file that is wrong.
            let Some(child) = target.branch(word.code(target.depth())) else { continue 'sources };
            (target, ancestors) = (child, ancestors + 1);
        }
        if ancestors > max_ancestors {
            links.extend([source.index, target.index, target.first_leaf]);
        }
        if size_of_val(&links[..]) > max_held {
            spilled.take(&mut links)?;
        }
        let first_child = pending.len();
        pending.extend(source.internal_children().map(|child| (child, target, ancestors)));
        pending[first_child..].reverse();
    }
    spilled.finish(links)
}

/// The tall nodes whose parents are not tall, in preorder.
fn highest_tall_nodes(
    tree: &Tree<'_>,
    max_ancestors: usize,
    scratch: &Scratch,
    progress: &dyn Progress,
) -> Result<Vec<usize>> {
    let below = |top: Node<'_>, ancestors: usize| {
        let (mut tall, mut pending) = (Vec::new(), vec![(top, ancestors)]);
        let mut pace = scratch.mappings.pacer(progress);
        while let Some((node, ancestors)) = pending.pop() {
            pace()?;
            if ancestors > max_ancestors {
                tall.push(node.index);
            } else if ancestors + node.fields.descendants > max_ancestors {
                pending.extend(node.internal_children().map(|child| (child, ancestors + 1)));
            }
        }
        tall.sort_unstable();
        Ok(tall)
    };
    let children: Vec<_> = tree.root().internal_children().collect();
    Ok(children.into_par_iter().map(|child| below(child, 1)).collect::<Result<Vec<_>>>()?.concat())
}
