//! The greedy superstring: join the two records that overlap most, until one string is left.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::overlaps::{path_of, record_at, records_ending_at};
use crate::error::Result;
use crate::progress::{Progress, Silent, check_cancelled};
use crate::sequence::{RecordId, Region};
use crate::tree::Tree;

/// Builds a short string that contains every record, and returns it as pieces of records to be joined end to end.
/// Records that lie inside others are dropped, and no join closes a cycle.
///
/// The time is that of sorting the suffixes of records that are prefixes of other records.
///
/// ```
/// use bustree::repeats::superstring;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACA")?;
/// # sequences.push("b", "TACACC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds the records GATTACA and TACACC.
/// let pieces: Vec<_> = superstring(&tree).iter().map(|piece| (piece.start, piece.end)).collect();
/// // All of the first record, and then CC.
/// assert_eq!(pieces, [(1, 7), (5, 6)]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn superstring(tree: &Tree<'_>) -> Vec<Region> {
    superstring_until_cancelled(tree, &Silent).expect("only a cancellation can fail, and `Silent` never cancels")
}

/// Like [`superstring`], but `progress` can cancel it.
pub(crate) fn superstring_until_cancelled(tree: &Tree<'_>, progress: &dyn Progress) -> Result<Vec<Region>> {
    let text = tree.text();
    let records: Vec<Region> = text.records().map(|record| record.region).collect();
    let mut is_kept = vec![false; records.len()];
    // The records that have no predecessor yet, ordered by a leaf under the node that spells each.
    let mut free_starts = BTreeSet::new();
    // Every internal node on the paths that spell those records, listed once.
    let (mut seen, mut nodes) = (HashSet::new(), Vec::new());
    for (index, offsets) in records.iter().map(|&record| text.offsets(record)).enumerate() {
        if index.is_multiple_of(1 << 6) {
            check_cancelled(progress)?;
        }
        let path: Vec<_> = path_of(tree, &offsets).collect();
        let whole = path.last().filter(|node| node.depth() == offsets.len());
        let covers = |(other, span): (RecordId, Range<usize>)| span.len() > offsets.len() || other.0 < index;
        is_kept[index] = !offsets.is_empty()
            && !whole.is_some_and(|node| node.leaves().rev().map(|start| record_at(text, start.0)).any(covers));
        if let Some(last) = path.last().filter(|_| is_kept[index]) {
            // The leaves of suffixes that end at a node are the node's last leaves.
            free_starts.insert((last.ranks().end - 1, index));
            nodes.extend(
                path.iter().rev().filter(|node| !node.is_leaf()).take_while(|node| seen.insert(node.id())).copied(),
            );
        }
    }
    nodes.sort_by_key(|node| Reverse(node.depth()));

    let mut next = vec![None; records.len()];
    // For the first and the last record of each chain, the one at its other end.
    let mut other_end: Vec<usize> = (0..records.len()).collect();
    let mut has_previous = vec![false; records.len()];
    for (done, node) in nodes.into_iter().filter(|node| node.depth() > 0).enumerate() {
        if done.is_multiple_of(1 << 8) {
            check_cancelled(progress)?;
        }

        let ending: Vec<_> = records_ending_at(tree, node)
            .map(|(record, _)| record.0)
            .filter(|&record| is_kept.get(record) == Some(&true))
            .collect();
        for last in ending.into_iter().rev() {
            let starts_so = |&&(_, record): &&(usize, usize)| {
                record != other_end[last] && text.suffix(text.offsets(records[record]).start).len() >= node.depth()
            };
            let mut starting = free_starts.range((node.ranks().start, 0)..(node.ranks().end, 0));
            if let Some(&(leaf, first)) = starting.find(starts_so).filter(|_| next[last].is_none()) {
                free_starts.remove(&(leaf, first));
                (next[last], has_previous[first]) = (Some((first, node.depth())), true);
                let (head, tail) = (other_end[last], other_end[first]);
                (other_end[head], other_end[tail]) = (tail, head);
            }
        }
    }
    let heads = (0..records.len()).filter(|&record| is_kept[record] && !has_previous[record]);
    let chained = heads.flat_map(|head| std::iter::successors(Some((head, 0)), |&(record, _)| next[record]));
    Ok(chained.map(|(record, overlap)| Region { start: overlap + 1, ..records[record] }).collect())
}
