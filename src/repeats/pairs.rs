//! Finds maximal pairs: two occurrences of a word that have different letters before them and after them.
//!
//! A maximal pair is two leaves under different children of a node that are preceded by different letters. Leaves are
//! grouped into runs with the same preceding letter, so at least every second pair of runs gives output.

use std::ops::Range;

use super::sweep::{in_shares, maximal_repeats};
use crate::sequence::{Position, Region, Strand};
use crate::tree::{BothStrands, Node, Tree};

/// Two occurrences of one word. The first does not start after the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Pair {
    /// The earlier occurrence.
    pub first: Region,
    /// The later occurrence.
    pub second: Region,
    /// Reverse if the second has the reverse complement of the first.
    pub strand: Strand,
}

impl Pair {
    pub(crate) fn new(tree: &Tree<'_>, [one, other]: [usize; 2], length: usize, strand: Strand) -> Self {
        let region = |start| tree.text().locate(Position(start)).spanning(length);
        Self { first: region(one.min(other)), second: region(one.max(other)), strand }
    }
}

/// Calls `take` with each maximal pair of at least `min_length` letters, in the alphabetical order of their words.
///
/// The time is nearly linear in the text and in the number of pairs, which can be quadratic in the text.
///
/// ```
/// use bustree::repeats::pairs;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACAGATTC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTACAGATTC.
/// let mut found = Vec::new();
/// pairs(&tree, 4, |pair| {
///     found.push((pair.first.start, pair.second.start));
///     Ok::<_, bustree::Error>(())
/// })?;
/// assert_eq!(found, [(1, 8)]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn pairs<E>(tree: &Tree<'_>, min_length: usize, mut take: impl FnMut(Pair) -> Result<(), E>) -> Result<(), E> {
    for_each_pair(tree, min_length, |starts, length| take(Pair::new(tree, starts, length, Strand::Forward)))
}

/// Like [`pairs`], but it also finds inverted pairs. A maximal palindrome is an inverted pair with itself.
///
/// It costs what [`pairs`] does on a text of twice the length.
///
/// ```
/// use bustree::repeats::pairs_on_both_strands;
/// use bustree::sequence::Strand;
/// use bustree::{BothStrandsIndex, Silent};
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTCCAATC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTCCAATC.
/// let both = BothStrandsIndex::build(&index, &Silent)?;
/// let mut found = Vec::new();
/// pairs_on_both_strands(&both.tree(), 4, |pair| {
///     found.push((pair.first.start, pair.second.start, pair.strand));
///     Ok::<_, bustree::Error>(())
/// })?;
/// assert_eq!(found, [(1, 7, Strand::Reverse)]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn pairs_on_both_strands<E>(
    both: &BothStrands<'_>,
    min_length: usize,
    mut take: impl FnMut(Pair) -> Result<(), E>,
) -> Result<(), E> {
    // The tree of both strands has each pair twice, the second time as its reverse complement.
    for_each_pair(&both.tree, min_length, |[one, other], length| {
        match (one.min(other), both.unmirror(one.max(other), length)) {
            (first, (second, strand)) if first <= second && first < both.length() => {
                take(Pair::new(&both.tree, [first, second], length, strand))
            }
            _ => Ok(()),
        }
    })
}

fn for_each_pair<E>(
    tree: &Tree<'_>,
    min_length: usize,
    mut take: impl FnMut([usize; 2], usize) -> Result<(), E>,
) -> Result<(), E> {
    in_shares(tree, |share| maximal_repeats(tree, share, min_length.max(1), true), |top| below(tree, top, &mut take))
}

fn below<E>(
    tree: &Tree<'_>,
    top: Node<'_>,
    take: &mut impl FnMut([usize; 2], usize) -> Result<(), E>,
) -> Result<(), E> {
    let first = top.ranks().start;
    let lefts: Vec<_> = top.leaves().map(|start| tree.text().code_before(start.0)).collect();
    // For each leaf, the end of its run. A leaf that starts its segment has no preceding letter, and is a run by
    // itself.
    let mut run_ends = Vec::with_capacity(lefts.len());
    for run in lefts.chunk_by(|one, other| one.is_some() && one == other) {
        run_ends.resize(run_ends.len() + run.len(), first + run_ends.len() + run.len());
    }
    let runs = |ranks: Range<usize>| {
        let run_ends = &run_ends;
        let run_from = move |start: usize| (start < ranks.end).then(|| start..run_ends[start - first].min(ranks.end));
        std::iter::successors(run_from(ranks.start), move |run| run_from(run.end))
    };
    let mut pending = vec![top];
    while let Some(node) = pending.pop() {
        if run_ends[node.ranks().start - first] >= node.ranks().end {
            continue;
        }
        for child in node.children().skip(1) {
            for (earlier, later) in runs(node.ranks().start..child.ranks().start)
                .flat_map(|earlier| runs(child.ranks()).map(move |later| (earlier.clone(), later)))
            {
                if lefts[earlier.start - first].is_none() || lefts[earlier.start - first] != lefts[later.start - first]
                {
                    let mut leaves = earlier.flat_map(|one| later.clone().map(move |other| [one, other]));
                    leaves.try_for_each(|ranks| take(ranks.map(|rank| tree.leaf_start(rank)), node.depth()))?;
                }
            }
        }
        let first_child = pending.len();
        pending.extend(node.internal_children());
        pending[first_child..].reverse();
    }
    Ok(())
}
