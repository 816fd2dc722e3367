//! The counts in a text of the pieces of a word, as a Markov model needs them.

use smallvec::SmallVec;

use crate::sequence::Word;
use crate::tree::Tree;

/// A piece of k + 1 letters, and its stem: the first k.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    /// Equal pieces, and equal stems, have equal identities if they occur.
    pub identity: usize,
    pub stem_identity: usize,
    pub count: f64,
    /// The piece's count, divided by the count of its stem followed by any letter.
    pub step: f64,
    pub inverse_count: f64,
    pub inverse_stem_count: f64,
}

pub(super) type Pieces = SmallVec<[Piece; 16]>;

impl Piece {
    pub fn look_up(tree: &Tree<'_>, piece: Word<'_>) -> Self {
        let order = piece.len() - 1;
        let stem = if order == 0 { Some(tree.root()) } else { tree.locus(piece.take(order)) };
        let Some((stem, whole)) = stem.and_then(|stem| Some((stem, stem.step(order, piece.code(order))?))) else {
            return Self::default();
        };
        let followed =
            if stem.depth() > order { stem.count() } else { stem.branches().map(|(_, child)| child.count()).sum() };
        let count = whole.count() as f64;
        Self {
            identity: whole.ranks().start,
            stem_identity: stem.ranks().start,
            count,
            step: count / followed.max(1) as f64,
            inverse_count: 1.0 / count,
            inverse_stem_count: 1.0 / stem.count() as f64,
        }
    }
}

/// The sum, over every two pieces of `one` and `other` with the same `identity`, of their `weight`.
#[inline]
pub(super) fn shared_weight(
    one: &[Piece],
    other: &[Piece],
    identity: impl Fn(&Piece) -> usize,
    weight: impl Fn(&Piece) -> f64,
) -> f64 {
    if other.len() <= 32 {
        let matches = |piece: &Piece| other.iter().filter(|second| identity(second) == identity(piece)).count();
        return one.iter().map(|piece| matches(piece) as f64 * weight(piece)).sum();
    }
    let mut sorted: Vec<usize> = other.iter().map(&identity).collect();
    sorted.sort_unstable();
    let matches =
        |limits| sorted.partition_point(|&found| found <= limits) - sorted.partition_point(|&found| found < limits);
    one.iter().map(|piece| matches(identity(piece)) as f64 * weight(piece)).sum()
}
