//! The longest match from each position of a query.

use std::ops::Range;

use super::query::{PIECE, PackedQuery};
use crate::column::partition_point;
use crate::sequence::{Text, Word};
use crate::transform::Transform;
use crate::tree::{Node, Tree};

/// Below this depth, following a suffix link is faster than starting again from the root.
const DEEP: usize = 48;

/// For each position of `query` in turn, calls `take` with the length of the longest word that starts there and
/// occurs in the text. Only the forward strand is used.
///
/// The time is nearly linear in the length of the query, and all threads are used.
///
/// ```
/// use bustree::matching::matching_statistics;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACAGATTC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTACAGATTC.
/// let mut found = Vec::new();
/// matching_statistics(&tree, b"TACG", |length| {
///     found.push(length);
///     Ok::<_, bustree::Error>(())
/// })?;
/// assert_eq!(found, [3, 2, 1, 1]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn matching_statistics<E>(
    tree: &Tree<'_>,
    query: &[u8],
    mut take: impl FnMut(usize) -> Result<(), E>,
) -> Result<(), E> {
    let mut done = 0;
    // The first statistic of a piece can take as long as the text, so there are only so many pieces.
    PackedQuery::new(tree.text().alphabet(), query).in_pieces_of(
        (query.len() / 128).max(PIECE),
        |segment, piece| (segment.start() + piece.start, longest_matches(tree, segment, piece)),
        |(first, lengths)| {
            let unknown = std::iter::repeat_n(0, first - std::mem::replace(&mut done, first + lengths.len()));
            unknown.chain(lengths.into_iter().map(|longest| longest.length)).try_for_each(&mut take)
        },
    )?;
    (done..query.len()).try_for_each(|_| take(0))
}

/// The longest match from one position, and a leaf that has it.
#[derive(Clone, Copy, Default)]
pub(super) struct Longest {
    pub length: usize,
    pub leaf: usize,
    /// Where that leaf starts, if that came at no cost. A transform can take long to tell.
    pub position: Option<usize>,
}

/// The longest match at each of `starts` in `segment`.
pub(super) fn longest_matches(tree: &Tree<'_>, segment: Word<'_>, starts: Range<usize>) -> Vec<Longest> {
    match tree.transform() {
        None => from_the_left(tree, segment, starts).collect(),
        Some(transform) => from_the_right(tree.text(), transform, segment, starts),
    }
}

/// A match is at most one letter shorter than the one before, so those letters are not compared again.
fn from_the_left<'a>(tree: &'a Tree<'a>, segment: Word<'a>, starts: Range<usize>) -> impl Iterator<Item = Longest> {
    let (mut matched, mut deepest) = (0usize, None::<Node<'a>>);
    starts.map(move |start| {
        let word = segment.skip(start);
        let linked = deepest.take().filter(|node| node.depth() > DEEP).and_then(Node::suffix_link);
        let (mut node, known) =
            linked.map(|node| (node, 0)).or_else(|| tree.enter(word.codes())).unwrap_or((tree.root(), 0));
        matched = matched.saturating_sub(1).max(known);
        loop {
            if node.depth() > matched {
                matched = node.word().common_prefix_after(word, matched);
            }
            if node.is_leaf() || matched < node.depth() {
                break;
            }
            deepest = Some(node);
            let Some(child) = word.get(node.depth()).and_then(|code| node.branch(code)) else { break };
            (matched, node) = (matched.max(node.depth() + 1), child);
        }
        Longest { length: matched, leaf: node.ranks().start, position: None }
    })
}

/// Likewise without suffix links. It follows the rank at which each suffix of `segment` would stand among the leaves,
/// since the longest match is with the leaf before that place or the leaf after it.
fn from_the_right(text: &Text<'_>, transform: &Transform<'_>, segment: Word<'_>, starts: Range<usize>) -> Vec<Longest> {
    let mut lengths = vec![Longest::default(); starts.len()];
    let sorts_before = |rank: usize, word: Word<'_>| {
        let suffix = text.suffix(transform.leaf_start(rank));
        suffix.order_after(word, suffix.common_prefix(word)).is_lt()
    };
    // The place of the suffix after this one, and a leaf beside that place which has the longest match.
    let (mut next, mut matched, mut position) = (None::<(usize, Option<usize>)>, 0, 0usize);
    for (start, length) in starts.zip(&mut lengths).rev() {
        let (word, code) = (segment.skip(start), segment.code(start));
        let place = match next {
            Some((place, _)) => transform.step(place..place, code).start,
            None => partition_point(transform.leaves_of_letter(code), |rank| sorts_before(rank, word)),
        };
        let extended = next.and_then(|(_, best)| transform.step(best?..best? + 1, code).next());
        let best = if extended.is_some() {
            (matched, position) = (matched + 1, position.saturating_sub(1));
            extended
        } else {
            let before = place.checked_sub(1).map(|rank| (rank, transform.last_leaf_start(rank)));
            let after = (place < transform.leaf_count()).then(|| (place, transform.leaf_start(place)));
            let best = before
                .into_iter()
                .chain(after)
                .map(|(rank, start)| (text.suffix(start).common_prefix(word), rank, start))
                .max();
            (matched, position) = best.map_or((0, 0), |(shared, _, start)| (shared, start));
            best.map(|(_, rank, _)| rank)
        };
        *length = Longest { length: matched, leaf: best.unwrap_or(0), position: Some(position) };
        next = Some((place, best));
    }
    lengths
}
