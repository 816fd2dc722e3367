//! Finds the sites of a matrix in the tree, leaving each branch as soon as its penalties pass the limit.
//!
//! The first columns of a matrix often allow every letter, so the walk starts at the column from which it is expected
//! to cost least. The leaves that it reaches are then checked against the whole matrix.

use super::weights::{SiteKey, StrandPenalties, Weights, add_column};
use crate::tree::Tree;

/// About the nanoseconds that a node or a leaf takes, which are mostly those of a cache miss.
const STEP_COST: f64 = 40.0;

/// Below a node with so few leaves, checking them is faster than walking on.
const FEW_LEAVES: usize = 2;

/// The sites in order, unless finding them this way would take longer than `scan_cost` nanoseconds.
pub(crate) fn sites_in_tree(tree: &Tree<'_>, weights: &Weights, scan_cost: f64) -> Option<Vec<SiteKey>> {
    let (limit, mut budget) = (weights.limit()?, scan_cost / STEP_COST / tree.node_cost() as f64);
    let plans = Vec::from_iter(weights.strands.iter().map(|penalties| cheapest_start(tree, weights, penalties, limit)));
    if plans.iter().map(|(_, steps)| steps).sum::<f64>() > budget {
        return None;
    }
    let mut sites = Vec::new();
    for (penalties, (first, _)) in weights.strands.iter().zip(plans) {
        let (columns, mut pending) = (&penalties.columns[first..], vec![(tree.root(), 0, 0)]);
        while let Some((node, depth, total)) = pending.pop() {
            let is_last = depth == columns.len() || node.count() <= FEW_LEAVES;
            // A repeat can make a walk far longer than was expected.
            budget -= if is_last { node.count() as f64 } else { 1.0 } / 2.0;
            if budget < 0.0 {
                return None;
            }
            if is_last {
                tree.visit_leaves([(node.ranks(), ())], |position, ()| {
                    let start =
                        position.checked_sub(first).filter(|&start| weights.is_site(tree.text(), start, penalties));
                    sites.extend(start.map(|start| SiteKey::new(start, penalties.strand)));
                });
                continue;
            }
            let mut follow = |code: u8, child| {
                let total = columns[depth].get(usize::from(code)).map(|penalty| total + penalty);
                pending.extend(total.filter(|&total| total <= limit).map(|total| (child, depth + 1, total)));
            };
            match node.only_step(depth) {
                Some(only) => only.into_iter().for_each(|code| follow(code, node)),
                None => node.branches().for_each(|(code, child)| follow(code, child)),
            }
        }
    }
    sites.sort_unstable();
    Some(sites)
}

/// The column from which a walk of a random text takes the fewest steps, and their number.
fn cheapest_start(tree: &Tree<'_>, weights: &Weights, penalties: &StrandPenalties, limit: u32) -> (usize, f64) {
    const TOTALS: u32 = 24;
    let scale = |column: &Vec<u32>| {
        Vec::from_iter(column.iter().map(|&penalty| {
            (u64::from(penalty) * u64::from(TOTALS) / (u64::from(limit) + 1)).min(TOTALS.into()) as u32
        }))
    };
    let (columns, leaves) = (Vec::from_iter(penalties.columns.iter().map(scale)), tree.leaf_count() as f64);
    let (mut shares, mut next) = (Vec::new(), Vec::new());
    let mut steps_from = |first: usize| {
        let (mut steps, mut words, mut alive) = (0.0, 1.0, 1.0);
        shares.splice(.., [1.0]);
        for column in &columns[first..] {
            add_column(&shares, column, &weights.background, TOTALS as usize, &mut next);
            std::mem::swap(&mut shares, &mut next);
            (words, alive) = (words * column.len() as f64, shares.iter().sum());
            steps += alive * words.min(leaves);
            if words * FEW_LEAVES as f64 >= leaves {
                break;
            }
        }
        steps + alive * leaves
    };
    (0..columns.len())
        .map(|first| (first, steps_from(first)))
        .min_by(|one, other| one.1.total_cmp(&other.1))
        .unwrap_or((0, 0.0))
}
