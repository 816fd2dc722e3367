//! The longest words that several records share.
//!
//! The number of records under a node is its number of leaves minus the leaves whose record has already been seen
//! there. Each such duplicate is counted at the lowest node that also holds the previous leaf of its record (Hui 1992).

use std::collections::HashSet;

use rayon::prelude::*;

use super::Repeat;
use crate::error::Result;
use crate::progress::{Progress, Silent, check_cancelled};
use crate::sequence::Position;
use crate::tree::{Node, Tree};

/// The deepest nodes so far that have enough records, each with its number of records.
#[derive(Default)]
struct Deepest<'t> {
    depth: usize,
    nodes: Vec<(Node<'t>, usize)>,
}

impl<'t> Deepest<'t> {
    fn offer(&mut self, node: Node<'t>, records: usize) {
        if node.depth() > self.depth {
            *self = Self { depth: node.depth(), nodes: Vec::new() };
        }
        self.nodes.extend((node.depth() == self.depth).then_some((node, records)));
    }
}

/// Finds the longest words that occur in at least `min_records` records. They come in alphabetical order, each with
/// the number of records that have it.
///
/// The time is nearly linear in the text.
///
/// ```
/// use bustree::repeats::longest_common;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACA")?;
/// # sequences.push("b", "CCTTACC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds the records GATTACA and CCTTACC.
/// let (repeat, records) = longest_common(&tree, 2)[0];
/// assert_eq!((repeat.node.label(), records), (b"TTAC".to_vec(), 2));
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn longest_common<'t>(tree: &'t Tree<'t>, min_records: usize) -> Vec<(Repeat<'t>, usize)> {
    longest_common_until_cancelled(tree, min_records, &Silent)
        .expect("only a cancellation can fail, and `Silent` never cancels")
}

/// Like [`longest_common`], but `progress` can cancel it.
pub(crate) fn longest_common_until_cancelled<'t>(
    tree: &'t Tree<'t>,
    min_records: usize,
    progress: &dyn Progress,
) -> Result<Vec<(Repeat<'t>, usize)>> {
    let record_of = |start: Position| tree.text().locate(start).record.0;
    let (subtrees, tops): (Vec<_>, Vec<_>) = tree.shares(usize::MAX).into_iter().partition(|share| share.with_subtree);
    let blank = || vec![usize::MAX; tree.text().records().len() + 1];
    let below = |last_leaves: &mut Vec<usize>, top: Node<'t>| {
        let mut deepest = Deepest::default();
        // The path to the current leaf. Each node has the number of duplicates counted at it or below it.
        let mut path: Vec<(Node<'t>, usize)> = Vec::new();
        for (done, step) in top.preorder(usize::MAX).map(Some).chain([None]).enumerate() {
            if done.is_multiple_of(1 << 16) {
                check_cancelled(progress)?;
            }

            let rank = step.map_or(usize::MAX, |(_, node)| node.ranks().start);
            while let Some((done, repeats)) = path.pop_if(|(node, _)| node.ranks().end <= rank) {
                if let Some((_, above)) = path.last_mut() {
                    *above += repeats;
                }
                if done.count() >= min_records + repeats {
                    deepest.offer(done, done.count() - repeats);
                }
            }
            let Some((parent, node)) = step else { break };
            if !node.is_leaf() {
                path.push((node, 0));
                continue;
            }
            let record = record_of(Position(node.start())).min(last_leaves.len() - 1);
            let previous = std::mem::replace(&mut last_leaves[record], rank);
            if (top.ranks().start..rank).contains(&previous) {
                let holders = path.partition_point(|(node, _)| node.ranks().start <= previous);
                path[holders - 1].1 += 1;
            }
            if min_records <= 1 && parent.is_none_or(|parent| parent.depth() < node.depth()) {
                deepest.offer(node, 1);
            }
        }
        Ok(deepest.nodes)
    };
    let mut deepest = Deepest::default();
    let found: Vec<_> = subtrees
        .par_iter()
        .map_init(blank, |last_leaves, share| below(last_leaves, share.node))
        .collect::<Result<_>>()?;
    found.into_iter().flatten().for_each(|(node, records)| deepest.offer(node, records));
    for top in tops.iter().rev().map(|share| share.node) {
        if top.depth() >= deepest.depth {
            let mut holders = HashSet::new();
            for (done, start) in top.leaves().enumerate() {
                if done.is_multiple_of(1 << 16) {
                    check_cancelled(progress)?;
                }
                holders.insert(record_of(start));
            }
            let records = holders.len();
            if records >= min_records {
                deepest.offer(top, records);
            }
        }
    }
    deepest.nodes.sort_unstable_by_key(|(node, _)| node.ranks().start);
    let (nodes, records): (Vec<_>, Vec<_>) = deepest.nodes.into_iter().unzip();
    Ok(Repeat::all(tree, nodes).into_iter().zip(records).collect())
}
