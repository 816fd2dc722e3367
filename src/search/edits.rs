//! Search within an edit distance.
//!
//! For each position, take the smallest edit distance of any match that ends there, reading each strand in its own
//! direction. A hit is reported at each local minimum that is within the limit. If the minimum is a run of equal
//! distances, only its first position counts, except that every exact match counts. The hit is the shortest match with
//! that distance.
//!
//! With K edits allowed, every match contains one of K + 1 pieces of the pattern unchanged. So only the text around the
//! occurrences of those pieces is read.

use std::ops::Range;

use super::budget::Budget;
use super::probe::Probe;
use super::span::Span;
use super::stretch::Stretch;
use super::walk::exact_matches;
use crate::sequence::{Alphabet, Strand};
use crate::strings::MatchMasks;
use crate::tree::Tree;

#[derive(Clone, Debug)]
pub(super) struct Searcher {
    pub probe: Probe,
    max_edits: usize,
    /// The pattern's bit masks in the direction of its strand. `against` has them in the opposite direction.
    along: MatchMasks,
    against: MatchMasks,
}

impl Searcher {
    pub fn new(probe: Probe, max_edits: usize) -> Self {
        let positions = || (0..probe.len()).map(|position| probe.codes(position));
        // An unknown letter gets an extra code, which matches no position of the pattern.
        let codes = probe.alphabet.size() + usize::from(probe.alphabet != Alphabet::Text);
        let (forward, backward) = (MatchMasks::new(codes, positions()), MatchMasks::new(codes, positions().rev()));
        let (along, against) = if probe.strand == Strand::Forward { (forward, backward) } else { (backward, forward) };
        Self { probe, max_edits, along, against }
    }

    pub fn reach(&self) -> usize {
        self.probe.len() + self.max_edits
    }

    pub fn pieces(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (length, count) = (self.probe.len(), self.max_edits + 1);
        (0..count).map(move |piece| piece * length / count..(piece + 1) * length / count)
    }

    pub fn look_up(
        &self,
        tree: &Tree<'_>,
        span_unknown: bool,
        budget: &mut Budget,
        spans: &mut Vec<Span>,
    ) -> Option<()> {
        let (text, length, max_edits) = (tree.text(), self.probe.len(), self.max_edits);
        let stretch_at = |position: usize| {
            if span_unknown {
                Stretch::record_at(text, position)
            } else {
                Stretch::known(text.suffix(text.segment_start(position).min(position)))
            }
        };
        // Each entry is the start of a stretch, and the offset in it where a match would have its last letter.
        let mut ends: Vec<(usize, isize)> = Vec::new();
        let mut found = Vec::new();
        for piece in self.pieces() {
            exact_matches(tree, &self.probe, piece.clone(), |ranks| {
                budget.spend(
                    ranks.as_ref().map_or(30, |ranks| ranks.len().saturating_mul(self.reach() + 40)),
                    spans.len(),
                )?;
                found.extend(ranks.map(|ranks| (ranks, piece.start)));
                Some(())
            })?;
        }
        tree.visit_leaves(found, |start, offset| {
            text.prefetch(start);
            let stretch = stretch_at(start);
            let origin = stretch.word.start().min(start);
            let first = (start - origin) as isize - offset as isize;
            let last = if self.probe.strand == Strand::Forward {
                first + length as isize
            } else {
                stretch.len() as isize - first
            };
            ends.push((origin, last - 1));
        });
        ends.sort_unstable();
        for near in
            ends.chunk_by(|one, other| one.0 == other.0 && one.1.abs_diff(other.1) <= self.reach() + 2 * max_edits)
        {
            let [first, last] = [near[0].1 - max_edits as isize, near[near.len() - 1].1 + max_edits as isize + 1]
                .map(|end| end.max(0) as usize);
            self.hits_ending(stretch_at(near[0].0), first..last, spans);
            budget.spend(0, spans.len())?;
        }
        Some(())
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
        let forward = self.probe.strand == Strand::Forward;
        let unknown = self.probe.alphabet.size() as u8;
        let code = |position: usize| {
            stretch.code(if forward { position } else { stretch.len() - 1 - position }).unwrap_or(unknown)
        };
        let mut hit = |end: usize, distance: usize| {
            let mut column = self.against.column();
            let length = 1
                + (0..=end)
                    .rev()
                    .position(|position| column.step::<false>(code(position), true) == distance)
                    .unwrap_or(end);
            let start = if forward { end + 1 - length } else { stretch.len() - 1 - end };
            spans.push(Span {
                start: stretch.word.start() + start,
                strand: self.probe.strand,
                length,
                distance: distance as u32,
            });
        };
        let (mut column, mut previous) = (self.along.column(), self.probe.len());
        // The first position of the current run of equal distances, if that run may be a local minimum.
        let mut lowest: Option<usize> = None;
        for position in ends.start.saturating_sub(self.reach() + 1)..stretch.len() {
            // The distance falls by at most one a letter.
            if lowest.is_none() && (position >= ends.end || previous > self.max_edits + (ends.end - position)) {
                return;
            }
            let distance = column.step::<false>(code(position), false);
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
