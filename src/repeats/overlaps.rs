//! Finds the records that overlap, contain or duplicate each other.
//!
//! If a suffix of one record is a prefix of another, its leaf hangs from the path that spells the other record.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::sequence::{Position, RecordId, Text};
use crate::tree::{Node, Tree};

/// How two records share their letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum OverlapKind {
    /// A suffix of the first is a prefix of the second.
    Overlap,
    /// The first lies inside the second.
    Contained,
    /// They have the same letters. The first is the earlier.
    Duplicate,
}

/// Two records that share letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Overlap {
    /// The first record. [`OverlapKind`] says what that means.
    pub first: RecordId,
    /// The second record.
    pub second: RecordId,
    /// How they share their letters.
    pub kind: OverlapKind,
    /// The number of letters that they share.
    pub length: usize,
}

/// The record that holds `start`, and its offsets.
pub(super) fn record_at(text: &Text<'_>, start: usize) -> (RecordId, Range<usize>) {
    let record = text.locate(Position(start)).record;
    (record, text.offsets(text.record(record).region))
}

/// The records that end with the label of `node`, each with its length.
pub(super) fn records_ending_at<'t>(tree: &'t Tree<'t>, node: Node<'t>) -> impl Iterator<Item = (RecordId, usize)> {
    let first_ending = node.branches().last().map_or(node.ranks().start, |(_, child)| child.ranks().end);
    (first_ending..node.ranks().end).map(|rank| tree.leaf_start(rank)).filter_map(move |start| {
        let (record, offsets) = record_at(tree.text(), start);
        (start + node.depth() == offsets.end).then_some((record, offsets.len()))
    })
}

/// The nodes from the root to the locus of the record's first segment, if that starts the record.
pub(super) fn path_of<'t>(tree: &'t Tree<'t>, offsets: &Range<usize>) -> impl Iterator<Item = Node<'t>> + use<'t> {
    let word = tree.text().suffix(offsets.start);
    let root = (!offsets.is_empty() && tree.text().is_known(offsets.start)).then(|| tree.root());
    std::iter::successors(root, move |node| node.branch(word.get(node.depth())?))
}

/// Calls `take` for each pair of records that overlap, contain or duplicate each other in at least `min_length`
/// letters, on the forward strand. If several suffixes of one record are prefixes of another, only the longest
/// counts. It is reported as an overlap unless it is the whole of either record.
///
/// The time is nearly linear in the text and in the number of suffixes that are prefixes.
///
/// ```
/// use bustree::repeats::overlaps;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACA")?;
/// # sequences.push("b", "TACAGG")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds the records GATTACA and TACAGG.
/// let mut found = Vec::new();
/// overlaps(&tree, 3, |overlap| {
///     found.push((overlap.first.index(), overlap.second.index(), overlap.length));
///     Ok::<_, bustree::Error>(())
/// })?;
/// assert_eq!(found, [(0, 1, 4)]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn overlaps<E>(
    tree: &Tree<'_>,
    min_length: usize,
    mut take: impl FnMut(Overlap) -> Result<(), E>,
) -> Result<(), E> {
    let (text, min_length) = (tree.text(), min_length.max(1));
    for own in text.records().map(|record| record.region) {
        let offsets = text.offsets(own);
        let (mut longest, mut holders) = (BTreeMap::new(), BTreeSet::new());
        for node in path_of(tree, &offsets).filter(|node| !node.is_leaf() && node.depth() >= min_length) {
            longest.extend(records_ending_at(tree, node).map(|(other, length)| (other, (node.depth(), length))));
            if node.depth() == offsets.len() {
                holders.extend(
                    node.leaves().map(|start| record_at(text, start.0)).map(|(other, offsets)| (other, offsets.len())),
                );
            }
        }
        for (first, (length, _)) in longest
            .into_iter()
            .filter(|&(other, (shared, length))| other != own.record && shared < length.min(offsets.len()))
        {
            take(Overlap { first, second: own.record, kind: OverlapKind::Overlap, length })?;
        }
        for (second, length) in
            holders.into_iter().filter(|&(other, length)| length > offsets.len() || other > own.record)
        {
            let kind = if length > offsets.len() { OverlapKind::Contained } else { OverlapKind::Duplicate };
            take(Overlap { first: own.record, second, kind, length: offsets.len() })?;
        }
    }
    Ok(())
}
