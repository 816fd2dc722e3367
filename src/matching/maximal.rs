//! Maximal exact matches.
//!
//! Every match of l letters contains a word of k letters that starts at a multiple of l - k + 1 in the query. So only
//! those words are looked up, and each of their occurrences is extended in both directions.

use std::ops::Range;

use super::PackedQuery;
use super::repetitive::Repetitive;
use crate::sequence::Strands;
use crate::sequence::{Alphabet, Position, Region, Strand, Word};
use crate::setters::setters;
use crate::tree::Tree;

/// Which maximal matches are wanted. The kinds are MUMmer's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchKind {
    /// All of them.
    #[default]
    All,
    /// Those whose letters occur once in the text.
    UniqueInReference,
    /// Those whose letters occur once in the text, and once on their strand of the query.
    Unique,
}

/// Which matches [`matches()`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatchOptions {
    /// Which maximal matches are reported.
    pub kind: MatchKind,
    /// The length of the shortest match that is reported: 20 by default.
    pub min_length: usize,
    /// Whether the reverse strand of a DNA query is left out.
    pub forward_only: bool,
}

impl Default for MatchOptions {
    fn default() -> Self {
        Self { kind: MatchKind::All, min_length: 20, forward_only: false }
    }
}

impl MatchOptions {
    setters! {
        /// Sets which maximal matches are reported. The default is all of them.
        kind: MatchKind,
        /// Sets the length of the shortest match that is reported.
        min_length: usize,
    }

    /// Sets the strands of a DNA query that are matched. The default is both.
    #[must_use]
    pub fn strands(self, strands: Strands) -> Self {
        Self { forward_only: strands == Strands::Forward, ..self }
    }
}

/// A stretch of the query that equals a stretch of the text, and cannot be extended at either end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match {
    /// Where it lies in the text.
    pub region: Region,
    /// Its first letter in the query, counted from 1 on the forward strand.
    pub query_start: usize,
    /// Its last letter there.
    pub query_end: usize,
    /// The strand of the query that matches.
    pub strand: Strand,
}

impl Match {
    /// The number of letters.
    pub fn length(&self) -> usize {
        self.query_end + 1 - self.query_start
    }
}

/// A match as 0-based offsets. The query's is counted along the strand that matches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Found {
    pub query: usize,
    pub text: usize,
    pub length: usize,
}

/// A piece whose words occur more often than this for each of its letters is left to [`Repetitive`].
const MAX_OCCURRENCES_PER_LETTER: usize = if cfg!(test) { 2 } else { 64 };

/// What a thread makes of a piece of the query.
enum Piece {
    Matched(Vec<Found>),
    /// The offsets of a segment in the query, and the starts in it that are still to be matched.
    Repetitive(Range<usize>, Range<usize>),
}

/// Calls `take` with each maximal exact match between `query` and the text. Matches of the forward strand come first,
/// then those of the reverse strand, each in order along its strand. Unique matches come in the order of the text
/// instead.
///
/// The time is linear in the length of the query and in the occurrences of the words that are looked up. Where those
/// are very many, it is linear in the text and in the matches instead. A long query uses all threads.
///
/// ```
/// use bustree::matching::{MatchOptions, matches};
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACAGATTC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTACAGATTC.
/// let options = MatchOptions::default().min_length(5);
/// let mut found = Vec::new();
/// matches(&tree, b"CCTACAGCC", &options, |hit| {
///     found.push((hit.region.start, hit.query_start, hit.length()));
///     Ok::<_, bustree::Error>(())
/// })?;
/// assert_eq!(found, [(4, 3, 5)]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn matches<E>(
    tree: &Tree<'_>,
    query: &[u8],
    options: &MatchOptions,
    mut take: impl FnMut(Match) -> Result<(), E>,
) -> Result<(), E> {
    let forward = PackedQuery::new(tree.text().alphabet(), query);
    let reverse =
        (tree.text().alphabet() == Alphabet::Dna && !options.forward_only).then(|| forward.reverse_complement());
    let mut repetitive = Repetitive::new(tree);
    for (strand, query) in
        [(Strand::Forward, &forward)].into_iter().chain(reverse.iter().map(|reverse| (Strand::Reverse, reverse)))
    {
        let mut report = |Found { query: start, text, length }| {
            let before = if strand == Strand::Forward { start } else { query.len() - start - length };
            take(Match {
                region: tree.text().locate(Position(text)).spanning(length),
                query_start: before + 1,
                query_end: before + length,
                strand,
            })
        };
        let mut gathered = Vec::new();
        let mut keep = |found| {
            gathered.extend((options.kind == MatchKind::Unique).then_some(found));
            if options.kind == MatchKind::Unique { Ok(()) } else { report(found) }
        };
        repetitive.start_strand();
        query.in_pieces(
            |segment, piece| in_piece(tree, segment, piece, options),
            |piece| match piece {
                Piece::Matched(found) => found.into_iter().try_for_each(&mut keep),
                Piece::Repetitive(segment, starts) => {
                    repetitive.matches(query.word(segment), starts, options, &mut keep)
                }
            },
        )?;
        unique_in_query(gathered).try_for_each(report)?;
    }
    Ok(())
}

/// The matches whose first sampled word starts in `piece` of `segment`.
fn in_piece(tree: &Tree<'_>, segment: Word<'_>, piece: Range<usize>, options: &MatchOptions) -> Piece {
    let (text, min_length) = (tree.text(), options.min_length.clamp(1, segment.len() + 1));
    // Longer words have fewer chance occurrences, and shorter ones lie further apart.
    let letters = (tree.rare_length() + 2).max(min_length / 2).min(min_length);
    let step = min_length - letters + 1;
    let starts = (piece.start.next_multiple_of(step)..piece.end)
        .step_by(step)
        .take_while(|start| start + letters <= segment.len());
    let words: Vec<_> = starts.map(|start| segment.skip(start).take(letters)).collect();

    let mut occurrences = Vec::new();
    tree.find_all(&words, |word, ranks| {
        occurrences.push((ranks.clone(), (words[word].start() - segment.start(), ranks.len())))
    });
    if occurrences.iter().map(|(ranks, _)| ranks.len()).sum::<usize>() > MAX_OCCURRENCES_PER_LETTER * piece.len() {
        let [first, last] = [words[0], words[words.len() - 1]].map(|word| word.start() - segment.start());
        return Piece::Repetitive(
            segment.start()..segment.start() + segment.len(),
            (first + 1).saturating_sub(step)..last + 1,
        );
    }
    let mut found = Vec::new();
    tree.visit_leaves_prefetched(occurrences, |position, (start, count)| {
        let within = text.segment_at(position);
        let room = step.min(start).min(position.saturating_sub(within.start));
        let back = text.word(position - room, room).common_suffix(segment.skip(start - room).take(room));
        // The previous sampled word has already found this match.
        if back == step {
            return;
        }
        let length = back + text.word(position, within.end.saturating_sub(position)).common_prefix(segment.skip(start));
        let is_unique = || count == 1 || tree.count(segment.skip(start - back).take(length)) == 1;
        if length >= min_length && (options.kind == MatchKind::All || is_unique()) {
            found.push(Found { query: segment.start() + start - back, text: position - back, length });
        }
    });
    found.sort_unstable();
    Piece::Matched(found)
}

/// Keeps the matches that are also unique in the query. A match that is unique in the text occurs again in the query
/// exactly when another match covers its stretch of the text.
fn unique_in_query(mut found: Vec<Found>) -> impl Iterator<Item = Found> {
    found.sort_unstable_by_key(|found| (found.text, std::cmp::Reverse(found.length)));
    let mut reach = 0;
    (0..found.len()).filter_map(move |index| {
        let Found { text, length, .. } = found[index];
        let has_twin = found.get(index + 1).is_some_and(|next| (next.text, next.length) == (text, length));
        let is_covered = text + length <= reach;
        reach = reach.max(text + length);
        (!is_covered && !has_twin).then_some(found[index])
    })
}
