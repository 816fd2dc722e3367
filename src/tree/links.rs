//! Suffix links. Most are found by walking down from the root. That would be slow for a *tall*
//! target, one with many ancestors, so the links to those are stored.

use rayon::prelude::*;

use super::{Node, Tree};
use crate::column::{ColumnBuffer, partition_point};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::scratch::{Scratch, Values};

/// Triples of source node, target node and the target's first leaf, in the order of the sources.
pub(super) const LINKS: &str = "links";

/// A node with more ancestors than this is tall.
pub(super) const MAX_ANCESTORS: usize = 128;

/// One thread walks a subtree of at most so many nodes.
const SMALL_SUBTREE: usize = if cfg!(test) { 5 } else { 1 << 14 };

/// A source node, the target of its parent's link, the number of that target's ancestors, and if it is known the
/// code that leads on from that target.
type Visit<'t> = (Node<'t>, Node<'t>, usize, Option<u8>);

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
pub(super) fn build<'t>(
    tree: &'t Tree<'t>,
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

    // Takes one step of the walk. It appends the source's link if that is stored, and its children last to first.
    let visit = |(source, mut target, mut ancestors, mut next): Visit<'t>,
                 links: &mut Vec<usize>,
                 pending: &mut Vec<Visit<'t>>,
                 pace: &mut dyn FnMut() -> Result<()>| {
        loop {
            pace()?;
            if ancestors <= max_ancestors && !leads_to_tall(target) {
                return Ok(());
            }
            if target.depth() + 1 >= source.depth() {
                break;
            }
            // Every suffix of a label is a label, unless the leaves came from a file that is wrong.
            let Some(child) = target.branch(next.take().unwrap_or_else(|| source.word().code(target.depth() + 1)))
            else {
                return Ok(());
            };
            (target, ancestors) = (child, ancestors + 1);
        }
        if ancestors > max_ancestors {
            links.extend([source.index, target.index, target.first_leaf]);
        }
        let first_child = pending.len();
        if source.has_letter_masks() && source.depth() > 0 {
            let children = source.branches().filter(|(_, child)| !child.is_leaf());
            children.for_each(|(code, child)| pending.push((child, target, ancestors, Some(code))));
        } else {
            pending.extend(source.internal_children().map(|child| (child, target, ancestors, None)));
        }
        pending[first_child..].reverse();
        Ok::<_, Error>(())
    };
    let below = |top: Visit<'t>| {
        let (mut links, mut pending, mut pace) = (Vec::new(), vec![top], scratch.mappings.pacer(progress));
        while let Some(next) = pending.pop() {
            visit(next, &mut links, &mut pending, &mut pace)?;
        }
        Ok(links)
    };

    let (mut links, mut spilled, mut pace) = (Vec::new(), Values::new(scratch), scratch.mappings.pacer(progress));
    let mut pending = vec![(tree.root(), tree.root(), 0, None)];
    while !pending.is_empty() {
        // Large subtrees are taken apart here, and small ones are walked in parallel, a wave at a time.
        let (mut wave, mut nodes) = (Vec::new(), 0);
        while let Some(next) = pending.pop_if(|_| nodes < 8 * SMALL_SUBTREE) {
            let (size, mut own) = (next.0.subtree().len(), Vec::new());
            if size > SMALL_SUBTREE {
                visit(next, &mut own, &mut pending, &mut pace)?;
            }
            wave.push((own, (size <= SMALL_SUBTREE).then_some(next)));
            nodes += if size > SMALL_SUBTREE { 8 } else { size + 8 };
        }
        let found: Vec<_> = wave.into_par_iter().map(|(own, top)| top.map_or(Ok(own), below)).collect::<Result<_>>()?;
        links.extend(found.into_iter().flatten());
        if size_of_val(&links[..]) > max_held / 4 {
            spilled.take(&mut links)?;
        }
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
