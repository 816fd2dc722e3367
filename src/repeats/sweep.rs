//! Helpers for the queries that walk the deep parts of a tree.

use rayon::prelude::*;

use crate::tree::{LeftLetters, Node, Share, Tree};

/// Runs `work` on each share of the tree, in parallel, and passes what it finds to `take` in preorder.
pub(super) fn in_shares<'t, T: Send, E>(
    tree: &'t Tree<'t>,
    work: impl Fn(Share<'t>) -> Vec<T> + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let shares = tree.shares(usize::MAX);
    shares.chunks(16 * rayon::current_num_threads()).try_for_each(|wave| {
        let found: Vec<_> = wave.par_iter().filter(|share| !share.node.is_leaf()).map(|&share| work(share)).collect();
        found.into_iter().flatten().try_for_each(&mut take)
    })
}

/// The maximal repeats of a share that have at least `min_length` letters, in preorder. A node is a maximal repeat
/// unless one letter precedes all its leaves. If one does, no node below it is a maximal repeat either.
pub(super) fn maximal_repeats<'t>(
    tree: &'t Tree<'t>,
    share: Share<'t>,
    min_length: usize,
    highest_only: bool,
) -> Vec<Node<'t>> {
    let (mut found, mut left) = (Vec::new(), LeftLetters::default());
    if highest_only && share.parent_depth >= min_length {
        return found;
    }
    // A scan of the arena finds the next node that is deep enough, and only the path to it is walked.
    let end = if share.with_subtree { share.node.subtree().end } else { share.node.subtree().start + 1 };
    let mut next_deep = 0;
    let mut pending = vec![share.node];
    while let Some(node) = pending.pop() {
        if next_deep < node.subtree().start {
            next_deep = tree.next_deep_node(node.subtree().start..end, min_length);
        }
        let is_deep = node.depth() >= min_length;
        if next_deep >= node.subtree().end.min(end) || (is_deep && !left.are_diverse(tree, node.ranks())) {
            continue;
        }
        found.extend(is_deep.then_some(node));
        if share.with_subtree && !(is_deep && highest_only) {
            let first_child = pending.len();
            pending.extend(node.internal_children());
            pending[first_child..].reverse();
        }
    }
    found
}

/// Combines a value over the leaves of each of `nodes`, which are in preorder. No leaf is read twice.
pub(super) fn summarize<T: Copy>(
    nodes: &[Node<'_>],
    empty: T,
    of_leaf: impl Fn(usize) -> T,
    merge: impl Fn(T, T) -> T,
) -> Vec<T> {
    let mut sums = vec![empty; nodes.len()];
    let (mut open, mut rank) = (Vec::<usize>::new(), 0);
    for next in 0..=nodes.len() {
        let start = nodes.get(next).map_or(usize::MAX, |node| node.ranks().start);
        while let Some(&node) = open.last() {
            let end = nodes[node].ranks().end;
            sums[node] = (rank..end.min(start)).map(&of_leaf).fold(sums[node], &merge);
            rank = end.min(start);
            if start < end {
                break;
            }
            open.pop();
            if let Some(&parent) = open.last() {
                sums[parent] = merge(sums[parent], sums[node]);
            }
        }
        rank = start;
        open.push(next);
    }
    sums
}
