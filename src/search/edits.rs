//! Search within an edit distance.
//!
//! For each position, take the smallest edit distance of any match that ends there, reading each strand in its own
//! direction. A hit is reported at each local minimum that is within the limit. If the minimum is a run of equal
//! distances, only its first position counts, except that every exact match counts. The hit is the shortest match with
//! that distance.
//!
//! With K edits allowed, every match contains one of K + 1 pieces of the pattern unchanged. The occurrences of those
//! pieces are the candidates. Short pieces would have too many, so `gapped_walk` follows the pattern beyond them. The
//! `sieve` then drops most candidates, and the text around the rest is read with Myers's bit vectors.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::budget::Budget;
use super::gapped_walk;
use super::mismatches::piece_starts;
use super::probe::Probe;
use super::sieve::{self, Candidate, Sieve};
use super::span::Span;
use super::stretch::Stretch;
use super::walk::{Reached, exact_matches};
use crate::sequence::{Alphabet, Strand, Text};
use crate::strings::{Block, EditColumn, MatchMasks};
use crate::tree::{Leftward, Node, Tree};

/// Candidates that are sifted together.
const BATCH: usize = 512;

#[derive(Clone, Debug)]
pub(super) struct Searcher {
    pub probe: Probe,
    max_edits: usize,
    /// The pattern's bit masks in the direction of its strand, and in the opposite direction. Most patterns have no
    /// candidate on one strand, so they are made on demand.
    masks: OnceLock<Box<[MatchMasks; 2]>>,
}

impl Searcher {
    pub fn new(probe: Probe, max_edits: usize) -> Self {
        Self { probe, max_edits, masks: OnceLock::new() }
    }

    fn masks(&self) -> &[MatchMasks; 2] {
        self.masks.get_or_init(|| {
            let probe = &self.probe;
            // An unknown letter gets an extra code, which matches no position of the pattern.
            let codes = probe.alphabet.size() + usize::from(probe.alphabet != Alphabet::Text);
            let forward = match probe.alphabet {
                Alphabet::Dna => MatchMasks::of_bases(probe.len(), &probe.matching_bases()),
                _ => MatchMasks::new(codes, (0..probe.len()).map(|position| probe.codes(position))),
            };
            let backward = forward.reversed();
            Box::new(if probe.strand == Strand::Forward { [forward, backward] } else { [backward, forward] })
        })
    }

    pub fn reach(&self) -> usize {
        self.probe.len() + self.max_edits
    }

    /// Where the pieces start.
    pub fn piece_starts(&self, tree: &Tree<'_>) -> SmallVec<[usize; 8]> {
        piece_starts(tree, self.probe.len(), self.max_edits)
    }

    fn visit_candidates(
        &self,
        tree: &Tree<'_>,
        span_unknown: bool,
        mut visit: impl FnMut(Option<Reached>) -> Option<()>,
    ) -> Option<()> {
        let (probe, length, count) = (&self.probe, self.probe.len(), self.max_edits + 1);
        let is_sifted = probe.alphabet == Alphabet::Dna && self.max_edits <= sieve::MAX_EDITS;
        // No walk goes on past an unknown letter.
        if !is_sifted || length > gapped_walk::MAX_LENGTH || span_unknown {
            let mut pieces = (0..count).map(|piece| piece * length / count..(piece + 1) * length / count);
            pieces.try_for_each(|piece| exact_matches(tree, probe, piece, is_sifted, &mut visit))
        } else if tree.transform().is_some() {
            gapped_walk::walk_pieces::<Leftward<'_>>(tree, probe, &self.piece_starts(tree), visit)
        } else {
            gapped_walk::walk_pieces::<Node<'_>>(tree, probe, &self.piece_starts(tree), visit)
        }
    }

    pub fn look_up(
        &self,
        tree: &Tree<'_>,
        span_unknown: bool,
        budget: &mut Budget,
        spans: &mut Vec<Span>,
    ) -> Option<()> {
        let (text, max_edits, sieve) = (tree.text(), self.max_edits, Sieve::new(&self.probe, self.max_edits));
        let leaf_cost = if sieve.is_empty() { self.reach() } else { 6 * tree.leaf_cost() };
        let (mut reached, mut leaves) = (SmallVec::<[Reached; 16]>::new(), 0);
        self.visit_candidates(tree, span_unknown, |found| {
            budget.spend(found.as_ref().map_or(30, |(ranks, _)| ranks.len().saturating_mul(leaf_cost)), spans.len())?;
            if let Some((ranks, offset)) = found {
                leaves += ranks.len();
                reached.push((ranks, offset));
            }
            Some(())
        })?;

        let (mut batch, mut starts) = (Vec::with_capacity(leaves.min(BATCH)), Vec::new());
        let mut sift = |batch: &mut Vec<Candidate>| {
            sieve.sift(text, batch);
            starts.extend(batch.drain(..).map(|(start, _)| start as isize));
        };
        let ahead = reached.iter().skip(8).map(Some).chain(std::iter::repeat(None));
        let prefetched = reached.iter().zip(ahead).map(|(own, ahead)| {
            ahead.inspect(|(ranks, _)| tree.prefetch_leaves(ranks.clone()));
            own.clone()
        });
        tree.visit_leaves(prefetched, |position, offset| {
            text.prefetch(position.wrapping_sub(offset));
            batch.push((position.wrapping_sub(offset), 0));
            if batch.len() == BATCH {
                sift(&mut batch);
            }
        });
        sift(&mut batch);

        starts.sort_unstable();
        for near in starts.chunk_by(|one, other| one.abs_diff(*other) <= self.reach() + 2 * max_edits) {
            let [first, last] = [near[0] - max_edits as isize, near[near.len() - 1] + max_edits as isize];
            budget.spend(first.abs_diff(last) + self.reach() + 40, spans.len())?;
            self.hits_near(text, first..last + 1, span_unknown, spans);
        }
        budget.spend(0, spans.len())
    }

    /// Adds the hits whose last letters along the strand are those of a match without gaps at one of `starts`.
    fn hits_near(&self, text: &Text<'_>, starts: Range<isize>, span_unknown: bool, spans: &mut Vec<Span>) {
        let is_forward = self.probe.strand == Strand::Forward;
        let shift = if is_forward { self.probe.len() as isize - 1 } else { 0 };
        let [mut first, end] =
            [starts.start, starts.end].map(|start| ((start + shift).max(0) as usize).min(text.length()));
        while first < end {
            let whole = if span_unknown { text.record_offsets_at(first) } else { text.segment_at(first) };
            if whole.end <= first || whole.start >= end {
                return;
            }
            let stretch = if span_unknown {
                Stretch::record_at(text, first)
            } else {
                Stretch::known(text.word(whole.start, whole.len()))
            };
            let ends = first.saturating_sub(whole.start)..(end - whole.start).min(stretch.len());
            self.hits_ending(
                stretch,
                if is_forward { ends } else { stretch.len() - ends.end..stretch.len().saturating_sub(ends.start) },
                spans,
            );
            first = whole.end;
        }
    }

    /// Adds the hits that start at the offsets `starts` of `stretch`.
    pub fn scan(&self, stretch: Stretch<'_>, starts: Range<usize>, spans: &mut Vec<Span>) {
        let ends = match self.probe.strand {
            Strand::Forward => starts.start..starts.end + self.reach(),
            Strand::Reverse => stretch.len() - starts.end..stretch.len() - starts.start,
        };
        let mut found = Vec::new();
        self.hits_ending(stretch, ends, &mut found);
        spans.extend(found.into_iter().filter(|span| starts.contains(&(span.start - stretch.word.start()))));
    }

    /// Adds the hits whose last letters are at `ends`, counted along the strand.
    fn hits_ending(&self, stretch: Stretch<'_>, ends: Range<usize>, spans: &mut Vec<Span>) {
        match self.masks()[0].block_count() {
            1 => self.hits_ending_with(MatchMasks::short_column::<1>, stretch, ends, spans),
            2 => self.hits_ending_with(MatchMasks::short_column::<2>, stretch, ends, spans),
            3 => self.hits_ending_with(MatchMasks::short_column::<3>, stretch, ends, spans),
            _ => self.hits_ending_with(MatchMasks::column, stretch, ends, spans),
        }
    }

    #[inline(never)]
    fn hits_ending_with<'a, B: AsMut<[Block]>>(
        &'a self,
        first_column: impl Fn(&'a MatchMasks) -> EditColumn<'a, B>,
        stretch: Stretch<'_>,
        ends: Range<usize>,
        spans: &mut Vec<Span>,
    ) {
        let (forward, unknown) = (self.probe.strand == Strand::Forward, self.probe.alphabet.size() as u8);
        // The letters that are sure to be read are unpacked at once. A run of equal distances can go on past them.
        let unpacked = ends.start.saturating_sub(self.reach() + 1).min(stretch.len())..stretch.len().min(ends.end + 2);
        let mut codes: SmallVec<[u8; 256]> = smallvec![0; unpacked.len()];
        stretch.unpack(if forward { unpacked.start } else { stretch.len() - unpacked.end }, unknown, &mut codes);
        if !forward {
            codes.reverse();
        }
        let later = |position: usize| {
            stretch.code(if forward { position } else { stretch.len() - 1 - position }).unwrap_or(unknown)
        };
        let codes = &codes[..];
        let [along, against] = self.masks();
        let mut hit = |end: usize, distance: usize| {
            let (mut column, mut length) = (first_column(against), self.probe.len());
            if distance > 0 {
                length = 0;
                for &code in codes[..=end - unpacked.start].iter().rev() {
                    length += 1;
                    if column.step::<false>(code, true) == distance {
                        break;
                    }
                }
            }
            let start = if forward { end + 1 - length } else { stretch.len() - 1 - end };
            spans.push(Span {
                start: stretch.word.start() + start,
                strand: self.probe.strand,
                length,
                distance: distance as u32,
            });
        };
        let (mut column, mut previous) = (first_column(along), self.probe.len());
        // The first position of the current run of equal distances, if that run may be a local minimum.
        let mut lowest: Option<usize> = None;
        for position in ends.start.saturating_sub(self.reach() + 1)..stretch.len() {
            // The distance falls by at most one a letter.
            if lowest.is_none() && (position >= ends.end || previous > self.max_edits + (ends.end - position)) {
                return;
            }
            let distance = column
                .step::<false>(codes.get(position - unpacked.start).copied().unwrap_or_else(|| later(position)), false);
            if distance <= self.max_edits || previous <= self.max_edits {
                if distance != previous
                    && let Some(end) = lowest.take()
                    && distance > previous
                {
                    hit(end, previous);
                }
                if ends.contains(&position) && distance == 0 {
                    hit(position, 0);
                } else if ends.contains(&position) && distance < previous {
                    lowest = Some(position);
                }
            }
            previous = distance;
        }
        if let Some(end) = lowest {
            hit(end, previous);
        }
    }
}
