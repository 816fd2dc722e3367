//! The longest match from each position of a query.

use std::ops::Range;

use super::PackedQuery;
use crate::sequence::Word;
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
    PackedQuery::new(tree.text().alphabet(), query).in_pieces(
        |segment, piece| (segment.start() + piece.start, longest_matches(tree, segment, piece).collect::<Vec<_>>()),
        |(first, lengths)| {
            let unknown = std::iter::repeat_n(0, first - std::mem::replace(&mut done, first + lengths.len()));
            unknown.chain(lengths).try_for_each(&mut take)
        },
    )?;
    (done..query.len()).try_for_each(|_| take(0))
}

/// The length of the longest match at each of `starts` in `segment`. A match is at most one letter shorter than the one
/// before, so those letters are not compared again.
fn longest_matches<'a>(tree: &'a Tree<'a>, segment: Word<'a>, starts: Range<usize>) -> impl Iterator<Item = usize> {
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
                return matched;
            }
            deepest = Some(node);
            let Some(child) = word.get(node.depth()).and_then(|code| node.branch(code)) else { return matched };
            (matched, node) = (matched.max(node.depth() + 1), child);
        }
    })
}
