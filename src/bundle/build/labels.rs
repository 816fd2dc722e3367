//! Puts each label in its node's list, by either construction.

use super::Construction;
use super::counting::Counted;
use super::inverse_links::InverseLinks;
use crate::bundle::Variants;
use crate::column::{ColumnBuffer, bits_for, zeroed_on_huge_pages};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};

/// The end of each node's labels, and the labels.
pub(super) fn place(
    variants: Variants<'_>,
    nodes: &[Counted],
    cap: usize,
    construction: Construction,
    progress: &dyn Progress,
) -> Result<[ColumnBuffer; 2]> {
    let (text, block_length) = (variants.tree.text(), variants.relation.block_length());
    let running_total = |total: &mut usize, node: &Counted| {
        *total += node.labels as usize;
        Some(*total)
    };
    let mut ends: Vec<usize> = nodes.iter().scan(0, running_total).collect();
    let packed_ends = ColumnBuffer::fitting(&ends);
    let mut labels: Vec<u32> = zeroed_on_huge_pages(ends.last().copied().unwrap_or(0));
    let deepest = deepest_nodes(variants, nodes, progress)?;

    // Suffixes come last first, and fill each list from its end.
    let mut done = 0usize;
    let mut take_frontier = |start: usize, frontier: &[u32]| {
        if done.is_multiple_of(1 << 8) {
            check_cancelled(progress)?;
        }
        done += 1;
        let own = deepest[start];
        let is_black_leaf = nodes[own as usize].blocks as usize == text.suffix(start).len() / block_length;
        for &node in frontier.iter().filter(|&&node| node != own || !is_black_leaf) {
            ends[node as usize] -= 1;
            labels[ends[node as usize]] = start as u32;
        }
        progress.advance(frontier.len() as u64);
        Ok(())
    };
    match construction {
        Construction::InverseLinks => {
            InverseLinks::new(variants, nodes, &deepest, progress)?.for_each_frontier(take_frontier)?
        }
        Construction::Naive => {
            let mut first_nodes = Vec::with_capacity(variants.tree.leaf_count());
            for rank in 0..variants.tree.leaf_count() {
                if rank.is_multiple_of(1 << 16) {
                    check_cancelled(progress)?;
                }
                first_nodes.push(nodes.partition_point(|node| (node.first_leaf as usize) < rank));
            }
            let mut frontier = Vec::new();
            for start in text.segments_meeting(0..text.length()).rev().flat_map(Iterator::rev) {
                frontier.clear();
                variants.frontier(text.suffix(start).take(cap), |locus, depth| {
                    let mut candidates = first_nodes[locus.ranks().start]..nodes.len();
                    frontier.extend(
                        candidates
                            .find(|&node| nodes[node].blocks as usize * block_length >= depth)
                            .map(|node| node as u32),
                    );
                });
                take_frontier(start, &frontier)?;
            }
        }
    }
    Ok([packed_ends, ColumnBuffer::from_fn(bits_for(text.length()), labels.len(), |index| labels[index] as usize)])
}

/// The deepest node on the path of the suffix at each position. Where there is none it is the root.
fn deepest_nodes(variants: Variants<'_>, nodes: &[Counted], progress: &dyn Progress) -> Result<Vec<u32>> {
    let mut deepest = vec![0; variants.tree.text().length()];
    let (mut path, mut next) = (Vec::new(), 0);
    for rank in 0..variants.tree.leaf_count() as u32 {
        if rank.is_multiple_of(1 << 16) {
            check_cancelled(progress)?;
        }

        while path.pop_if(|node| nodes[*node as usize].first_leaf + nodes[*node as usize].leaves <= rank).is_some() {}
        while nodes.get(next as usize).is_some_and(|node| node.first_leaf == rank) {
            path.push(next);
            next += 1;
        }
        deepest[variants.tree.leaf_start(rank as usize)] = path.last().copied().unwrap_or(0);
    }
    Ok(deepest)
}
