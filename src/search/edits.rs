//! Search within an edit distance.
//!
//! Along each strand in its own direction, take the least distance of a match that ends at each
//! position. A run of equal distances that is within the limit and lower than on both sides gives
//! one hit, at its first position, and a run of zeros gives all. The hit is the shortest such match.
//!
//! One of K + 1 pieces of the pattern lies in every match unchanged, so only the stretches around
//! those pieces are read.

use std::ops::Range;

use super::budget::Budget;
use super::mismatches::candidates;
use super::probe::Probe;
use super::span::Span;
use super::stretch::Stretch;
use crate::sequence::{Alphabet, Strand};
use crate::strings::Places;
use crate::tree::Tree;

#[derive(Clone, Debug)]
pub(super) struct Searcher {
    pub probe: Probe,
    most: usize,
    /// The pattern in the direction of its strand, and against it.
    along: Places,
    against: Places,
}

impl Searcher {
    pub fn new(probe: Probe, most: usize) -> Self {
        let places = || (0..probe.len()).map(|place| probe.codes(place));
        // One more code, which matches nowhere, stands for an unknown letter.
        let codes = probe.alphabet.size() + usize::from(probe.alphabet != Alphabet::Text);
        let (forward, backward) = (Places::new(codes, places()), Places::new(codes, places().rev()));
        let (along, against) = if probe.strand == Strand::Forward { (forward, backward) } else { (backward, forward) };
        Self { probe, most, along, against }
    }

    pub fn reach(&self) -> usize {
        self.probe.len() + self.most
    }

    pub fn pieces(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (length, count) = (self.probe.len(), self.most + 1);
        (0..count).map(move |piece| piece * length / count..(piece + 1) * length / count)
    }

    pub fn look_up(
        &self,
        tree: &Tree<'_>,
        span_unknown: bool,
        budget: &mut Budget,
        spans: &mut Vec<Span>,
    ) -> Option<()> {
        let (text, length, most) = (tree.text(), self.probe.len(), self.most);
        let stretch_at = |position: usize| {
            if span_unknown {
                Stretch::record_at(text, position)
            } else {
                Stretch::known(text.suffix(text.segment_start(position).min(position)))
            }
        };
        // Each is a stretch's start, and the place in it where a match would have its last letter.
        let mut ends: Vec<(usize, isize)> = Vec::new();
        for piece in self.pieces() {
            candidates(
                tree,
                &self.probe,
                piece.clone(),
                |_| 0,
                0,
                |locus| {
                    budget
                        .spend(locus.map_or(30, |node| node.count().saturating_mul(self.reach() + 40)), spans.len())?;
                    for start in locus.into_iter().flat_map(|node| node.leaves()).map(|start| start.0) {
                        text.prefetch(start);
                        let stretch = stretch_at(start);
                        let origin = stretch.word.start().min(start);
                        let first = (start - origin) as isize - piece.start as isize;
                        let last = if self.probe.strand == Strand::Forward {
                            first + length as isize
                        } else {
                            stretch.len() as isize - first
                        };
                        ends.push((origin, last - 1));
                    }
                    Some(())
                },
            )?;
        }
        ends.sort_unstable();
        for near in ends.chunk_by(|one, other| one.0 == other.0 && one.1.abs_diff(other.1) <= self.reach() + 2 * most) {
            let [first, last] =
                [near[0].1 - most as isize, near[near.len() - 1].1 + most as isize + 1].map(|end| end.max(0) as usize);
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
        let code =
            |place: usize| stretch.code(if forward { place } else { stretch.len() - 1 - place }).unwrap_or(unknown);
        let mut hit = |end: usize, distance: usize| {
            let mut column = self.against.column();
            let length = 1
                + (0..=end).rev().position(|place| column.step::<false>(code(place), true) == distance).unwrap_or(end);
            let start = if forward { end + 1 - length } else { stretch.len() - 1 - end };
            spans.push(Span {
                start: stretch.word.start() + start,
                strand: self.probe.strand,
                length,
                distance: distance as u32,
            });
        };
        let (mut column, mut previous) = (self.along.column(), self.probe.len());
        // The first position of a run that may turn out to be lowest.
        let mut lowest: Option<usize> = None;
        for place in ends.start.saturating_sub(self.reach() + 1)..stretch.len() {
            // The distance falls by at most one a letter.
            if lowest.is_none() && (place >= ends.end || previous > self.most + (ends.end - place)) {
                return;
            }
            let distance = column.step::<false>(code(place), false);
            if distance <= self.most || previous <= self.most {
                if distance != previous
                    && let Some(end) = lowest.take()
                    && distance > previous
                {
                    hit(end, previous);
                }
                if ends.contains(&place) && distance == 0 {
                    hit(place, 0);
                } else if ends.contains(&place) && distance < previous {
                    lowest = Some(place);
                }
            }
            previous = distance;
        }
        if let Some(end) = lowest {
            hit(end, previous);
        }
    }
}
