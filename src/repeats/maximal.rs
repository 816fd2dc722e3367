//! Maximal, supermaximal and near-supermaximal repeats, and the longest.

use super::sweep::{in_shares, maximal_repeats, summarize};
use crate::sequence::{Position, Region};
use crate::tree::{Node, Tree};

/// Which repeats are wanted. All are maximal: two of their occurrences differ on both sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RepeatKind {
    /// All of them.
    #[default]
    Maximal,
    /// Repeats that are not part of a longer repeat.
    Supermaximal,
    /// Repeats with at least one occurrence that is not inside an occurrence of a longer repeat.
    NearSupermaximal,
    /// Those of the greatest length.
    Longest,
}

/// A word with its occurrences.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Repeat<'t> {
    /// Its node, which has its letters, length and count.
    pub node: Node<'t>,
    /// Its first occurrence.
    pub first: Region,
}

impl<'t> Repeat<'t> {
    pub(super) fn all(tree: &Tree<'_>, nodes: Vec<Node<'t>>) -> Vec<Self> {
        let firsts = summarize(&nodes, usize::MAX, |rank| tree.leaf_start(rank), usize::min);
        let repeat = |(node, first): (Node<'t>, usize)| Self {
            node,
            first: tree.text().locate(Position(first.min(tree.text().length()))).spanning(node.depth()),
        };
        nodes.into_iter().zip(firsts).map(repeat).collect()
    }
}

/// The letters that precede a set of leaves, as bit sets: those that precede at least one, and those that precede
/// several.
#[derive(Clone, Copy, Default)]
struct PrecedingLetters {
    any: [u64; 4],
    several: [u64; 4],
}

impl PrecedingLetters {
    fn of(code: Option<u8>) -> Self {
        let mut preceding = Self::default();
        if let Some(code) = code {
            preceding.any[usize::from(code / 64)] = 1 << (code % 64);
        }
        preceding
    }

    fn merge(self, other: Self) -> Self {
        Self {
            any: std::array::from_fn(|word| self.any[word] | other.any[word]),
            several: std::array::from_fn(|word| {
                self.several[word] | other.several[word] | (self.any[word] & other.any[word])
            }),
        }
    }

    fn precedes_several(self, code: Option<u8>) -> bool {
        code.is_some_and(|code| self.several[usize::from(code / 64)] >> (code % 64) & 1 == 1)
    }
}

/// Calls `take` with each repeat of this `kind` that has at least `min_length` letters, in alphabetical order.
///
/// The time is nearly linear in the text.
///
/// ```
/// use bustree::repeats::{RepeatKind, repeats};
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACAGATTC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTACAGATTC.
/// let mut found = Vec::new();
/// repeats(&tree, RepeatKind::Maximal, 3, |repeat| {
///     found.push(repeat.node.label());
///     Ok::<_, bustree::Error>(())
/// })?;
/// assert_eq!(found, [b"GATT"]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn repeats<'t, E>(
    tree: &'t Tree<'t>,
    kind: RepeatKind,
    min_length: usize,
    take: impl FnMut(Repeat<'t>) -> Result<(), E>,
) -> Result<(), E> {
    let min_length = min_length.max(if kind == RepeatKind::Longest { tree.longest_repeat() } else { 0 }).max(1);
    let left_of = |rank: usize| tree.text().code_before(tree.leaf_start(rank));
    let in_share = |share| {
        let mut nodes = maximal_repeats(tree, share, min_length, false);
        if kind == RepeatKind::Supermaximal {
            nodes.retain(|node| node.subtree().len() == 1);
        }
        if matches!(kind, RepeatKind::Supermaximal | RepeatKind::NearSupermaximal) {
            let mut preceding = summarize(
                &nodes,
                PrecedingLetters::default(),
                |rank| PrecedingLetters::of(left_of(rank)),
                PrecedingLetters::merge,
            )
            .into_iter();
            // If no other leaf has the same preceding letter as a leaf child, that occurrence is inside no longer
            // repeat.
            nodes.retain(|node| {
                let preceding = preceding.next().unwrap_or_default();
                let is_witness =
                    |child: Node<'_>| child.is_leaf() && !preceding.precedes_several(left_of(child.ranks().start));
                if kind == RepeatKind::Supermaximal {
                    preceding.several == [0; 4]
                } else {
                    node.children().any(is_witness)
                }
            });
        }
        Repeat::all(tree, nodes)
    };
    in_shares(tree, in_share, take)
}
