//! Finds the local alignments of a query with the vectors.

use std::convert::Infallible;
use std::ops::Range;

use super::categories::MIN_SCORE;
use super::extend::{Extension, Side};
use super::{Evidence, dust};
use crate::matching::PackedQuery;
use crate::sequence::{Alphabet, Position, Strand, Text, Word};
use crate::tree::Tree;

const SEED: usize = 11;

// Three extensions, each wider than the last, weed out chance seeds. Each is more lenient than BLAST's.
const UNGAPPED_DROP: i32 = 12;
const UNGAPPED_SCORE: i32 = 12;
const FIRST_DROP: i32 = 18;
const FIRST_SCORE: i32 = 15;
const FINAL_DROP: i32 = 52;

/// Which seeds the vectors have, as a bit for each. Most seeds of a query are absent, and this says so in one read.
struct Present(Vec<u64>);

impl Present {
    /// Returns `None` unless the query is long enough to repay a scan of the vectors.
    fn for_query(vectors: &Text<'_>, letters: usize) -> Option<Self> {
        (letters > vectors.length() / 16 + (1 << 12)).then(|| {
            let (vectors, mut bits) = (vectors.whole(), vec![0; (1 << (2 * SEED)) / 64]);
            for number in (0..vectors.length()).map(|start| Self::number(vectors.window(start))) {
                bits[number / 64] |= 1 << (number % 64);
            }
            Self(bits)
        })
    }

    fn number(window: u64) -> usize {
        window as usize % (1 << (2 * SEED))
    }

    #[inline]
    fn may_have(&self, window: u64) -> bool {
        self.0[Self::number(window) / 64] >> (Self::number(window) % 64) & 1 == 1
    }
}

/// One strand of the query.
struct Stranded<'a> {
    letters: &'a [u8],
    strand: Strand,
    present: Option<&'a Present>,
}

/// An alignment, by offsets along the query's strand and in the text.
struct Aligned {
    query: Range<usize>,
    vector: Range<usize>,
    score: usize,
}

/// Finds the alignments of a query, each with its 0-based range on the query's forward strand.
pub(super) fn alignments(vectors: &Tree<'_>, letters: &[u8]) -> Vec<(Range<usize>, Evidence)> {
    let forward = PackedQuery::new(Alphabet::Dna, letters);
    let (present, mut all) = (Present::for_query(vectors.text(), letters.len()), Vec::new());
    for (strand, packed) in [(Strand::Reverse, &forward.reverse_complement()), (Strand::Forward, &forward)] {
        let query = Stranded { letters, strand, present: present.as_ref() };
        let describe = |Aligned { query, vector, score }| {
            let stretch =
                if strand == Strand::Forward { query } else { letters.len() - query.end..letters.len() - query.start };
            (stretch, Evidence { record: vectors.text().locate(Position(vector.start)).record, strand, score })
        };
        let Ok(()) = packed.in_pieces(
            |segment, piece| query.align_piece(vectors, segment, piece),
            |found| {
                all.extend(found.into_iter().map(describe));
                Ok::<_, Infallible>(())
            },
        );
    }
    all
}

impl Stranded<'_> {
    #[inline]
    fn code(&self, offset: usize) -> Option<u8> {
        match self.strand {
            Strand::Forward => Alphabet::Dna.code(self.letters[offset]),
            Strand::Reverse => Alphabet::Dna.code(self.letters[self.letters.len() - 1 - offset]).map(|code| 3 - code),
        }
    }

    fn align_piece(&self, vectors: &Tree<'_>, segment: Word<'_>, piece: Range<usize>) -> Vec<Aligned> {
        let text = vectors.text();
        let masked = dust::mask(segment, piece.start..piece.end + SEED - 1);
        let (mut starts, mut count, mut unmasked) = (vec![0; masked.len()], 0, 0);
        for (end, masked) in (piece.start + 1..).zip(masked) {
            unmasked = if masked { 0 } else { unmasked + 1 };
            let start = end.saturating_sub(SEED);
            starts[count] = start;
            count += usize::from(
                (unmasked >= SEED) & self.present.is_none_or(|present| present.may_have(segment.window(start))),
            );
        }
        let seeds: Vec<_> = starts[..count].iter().map(|&start| segment.skip(start).take(SEED)).collect();

        let (mut found, mut behind) = (Vec::<Aligned>::new(), Vec::new());
        let mut occurrences = Vec::new();
        vectors.find_all(&seeds, |seed, ranks| occurrences.push((ranks, seed)));
        let mut last_seed = None;
        vectors.visit_leaves(occurrences, |position, seed| {
            let start = seeds[seed].start();
            if last_seed.replace(seed) != Some(seed) {
                behind.extend(found.extract_if(.., |aligned| aligned.query.end <= start));
            }
            // A seed that only continues the match of the previous seed gives no new alignment.
            let before = seed.checked_sub(1).map(|before| seeds[before]).filter(|before| before.start() + 1 == start);
            if before.is_some_and(|before| text.code_before(position) == Some(before.code(0))) {
                return;
            }
            let holds_seed = |aligned: &Aligned| {
                let drift = aligned.query.len().abs_diff(aligned.vector.len()) + SEED;
                aligned.query.start <= start
                    && aligned.vector.contains(&position)
                    && (start - aligned.query.start).abs_diff(position - aligned.vector.start) <= drift
                    && start + SEED <= aligned.query.end
                    && position + SEED <= aligned.vector.end
            };
            if !found.iter().any(holds_seed) {
                found.extend(self.extend(text, start, position));
            }
        });
        behind.append(&mut found);
        behind
    }

    fn extend(&self, text: &Text<'_>, start: usize, position: usize) -> Option<Aligned> {
        let (record, segment) = (text.record_offsets_at(position), text.segment_at(position));
        let vector =
            |offset: usize| (segment.contains(&offset) || text.is_known(offset)).then(|| text.word(offset, 1).code(0));
        let (query_end, vector_end) = (start + SEED, position + SEED);
        let left = Side {
            query: |step| self.code(start - 1 - step),
            vector: |step| vector(position - 1 - step),
            room: [start, position.saturating_sub(record.start)],
        };
        let room = [self.letters.len() - query_end, record.end.saturating_sub(vector_end)];
        let right = Side { query: |step| self.code(query_end + step), vector: |step| vector(vector_end + step), room };

        let total = |[left, right]: [Extension; 2]| left.score + SEED as i32 + right.score;
        if left.ungapped(UNGAPPED_DROP) + SEED as i32 + right.ungapped(UNGAPPED_DROP) < UNGAPPED_SCORE
            || left.gapped_score(FIRST_DROP) + SEED as i32 + right.gapped_score(FIRST_DROP) < FIRST_SCORE
        {
            return None;
        }
        let [left, right] = [left.gapped(FINAL_DROP), right.gapped(FINAL_DROP)];
        let score = total([left, right]) as usize;
        (score >= MIN_SCORE).then(|| Aligned {
            query: start - left.query..query_end + right.query,
            vector: position - left.vector..vector_end + right.vector,
            score,
        })
    }
}
