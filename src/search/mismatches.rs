//! Search within a Hamming distance, by the suffix filter of Kärkkäinen and Na.
//!
//! With K mismatches allowed, cut the pattern into K + 1 pieces. For every hit there is a piece such that, counting
//! from it, the first piece has no mismatch, the first two have at most one, and so on. So one walk of the tree starts
//! at each piece, with that growing allowance. Once a subtree is small, each of its leaves is compared with the whole
//! pattern.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::budget::Budget;
use super::probe::Probe;
use super::span::Span;
use super::stretch::Stretch;
use super::walk::{self, Reached};
use crate::sequence::{Alphabet, Text};
use crate::tree::{Cursor, Leftward, Node, Tree};

/// Candidates that are screened together.
const BATCH: usize = 256;

pub(super) fn piece_starts(tree: &Tree<'_>, length: usize, max_mismatches: usize) -> SmallVec<[usize; 8]> {
    // The walk from the last piece has nothing after it, so that piece must be selective by itself. In DNA a few hundred
    // candidates are screened faster than the walks from shorter first pieces would take.
    let spared = if tree.text().alphabet() == Alphabet::Dna { 4 } else { 0 };
    let last = (tree.rare_length().saturating_sub(spared))
        .clamp(length.div_ceil(max_mismatches + 1), length - max_mismatches)
        .min((2 * length).div_ceil(3).max(length.div_ceil(max_mismatches + 1)));
    (0..=max_mismatches).map(|piece| piece * (length - last) / max_mismatches.max(1)).collect()
}

pub(super) fn look_up(
    tree: &Tree<'_>,
    probe: &Probe,
    max_mismatches: usize,
    budget: &mut Budget,
    spans: &mut Vec<Span>,
) -> Option<()> {
    let checker = Checker { tree, probe, max_mismatches, budget, spans, runs: SmallVec::new(), waiting: 0 };
    if tree.transform().is_some() { walk_pieces::<Leftward<'_>>(checker) } else { walk_pieces::<Node<'_>>(checker) }
}

fn walk_pieces<'t, C: Cursor<'t>>(mut checker: Checker<'t>) -> Option<()> {
    let Checker { tree, probe, max_mismatches, .. } = checker;
    let length = probe.len();
    let starts = piece_starts(tree, length, max_mismatches);
    let mut pieces: SmallVec<[usize; 32]> = smallvec![max_mismatches; length];
    starts.array_windows().enumerate().for_each(|(piece, &[start, end])| pieces[start..end].fill(piece));

    // Entering every piece before walking any lets the cache misses overlap.
    let entry_of =
        |piece: usize| walk::enter::<C>(tree, probe, starts[piece]..starts.get(piece + 1).copied().unwrap_or(length));
    let entries: SmallVec<[_; 8]> = (0..=max_mismatches).map(entry_of).collect();
    entries.iter().flatten().for_each(|&(cursor, _)| tree.prefetch_leaves(cursor.ranks()));
    for (piece, (&offset, &entry)) in starts.iter().zip(&entries).enumerate() {
        let Some(entry) = entry else { continue };
        let allowance = |step| pieces[step] - piece;
        walk::walk(probe, entry, offset..length, allowance, C::few_leaves(tree), |reached| checker.take(reached))?;
    }
    checker.check_waiting()
}

/// Compares leaves with a pattern. They are collected into batches, so that their cache misses overlap.
struct Checker<'a> {
    tree: &'a Tree<'a>,
    probe: &'a Probe,
    max_mismatches: usize,
    budget: &'a mut Budget,
    spans: &'a mut Vec<Span>,
    runs: SmallVec<[Reached; 32]>,
    waiting: usize,
}

impl Checker<'_> {
    /// Records one step of a walk. Like the other methods, it returns `None` once the budget is used up.
    #[inline]
    fn take(&mut self, reached: Option<Reached>) -> Option<()> {
        let Some((ranks, offset)) = reached else { return self.budget.spend(30, self.spans.len()) };
        self.budget.spend(6 * self.tree.leaf_cost() * ranks.len(), self.spans.len())?;
        self.tree.prefetch_leaves(ranks.clone());
        self.waiting += ranks.len();
        self.runs.push((ranks, offset));
        if self.waiting >= BATCH { self.check_waiting() } else { Some(()) }
    }

    fn check_waiting(&mut self) -> Option<()> {
        let (tree, mut starts, mut count, mut outcome) = (self.tree, [0; BATCH], 0, Some(()));
        tree.visit_leaves(std::mem::take(&mut self.runs), |position, offset| {
            let Some(start) = position.checked_sub(offset) else { return };
            tree.text().prefetch(start);
            (starts[count], count) = (start, count + 1);
            if count == BATCH {
                outcome = outcome.and_then(|()| self.check(&starts));
                count = 0;
            }
        });
        self.waiting = 0;
        outcome.and_then(|()| self.check(&starts[..count]))
    }

    fn check(&mut self, starts: &[usize]) -> Option<()> {
        let (text, length, strand) = (*self.tree.text(), self.probe.len(), self.probe.strand);
        let windows = &mut [0; BATCH][..starts.len()];
        windows.iter_mut().zip(starts).for_each(|(window, &start)| *window = text.window(start));
        self.probe.screen(windows);
        for (&start, _) in
            starts.iter().zip(windows).filter(|(_, lower_bound)| **lower_bound <= self.max_mismatches as u64)
        {
            let distance = self.probe.mismatches(text.word(start, length), self.max_mismatches);
            if let Some(distance) = distance.filter(|_| text.holds(start..start + length)) {
                self.spans.push(Span { start, strand, length, distance: distance as u32 });
            }
        }
        self.budget.spend(0, self.spans.len())
    }
}

/// Adds the hits that start at the offsets `starts` of `stretch`.
pub(super) fn scan(
    stretch: Stretch<'_>,
    starts: Range<usize>,
    probe: &Probe,
    max_mismatches: usize,
    spans: &mut Vec<Span>,
) {
    let (length, strand, word) = (probe.len(), probe.strand, stretch.word);
    let starts = starts.start..starts.end.min((word.len() + 1).saturating_sub(length));
    let mut windows: Vec<u64> = starts.clone().map(|start| word.window(start)).collect();
    probe.screen(&mut windows);
    for (start, _) in starts.zip(windows).filter(|&(_, lower_bound)| lower_bound <= max_mismatches as u64) {
        // The stored code of an unknown letter may match by chance, so this distance may be too low, but never too
        // high.
        let mut distance = probe.mismatches(word.skip(start).take(length), max_mismatches);
        if distance.is_some() && !stretch.is_all_known() {
            let differs =
                |&position: &usize| stretch.code(start + position).is_none_or(|code| !probe.allows(position, code));
            distance = Some((0..length).filter(differs).take(max_mismatches + 1).count())
                .filter(|&count| count <= max_mismatches);
        }
        spans.extend(distance.map(|distance| Span {
            start: word.start() + start,
            strand,
            length,
            distance: distance as u32,
        }));
    }
}

/// Adds the hits that contain an unknown letter, which the tree cannot find. Each also contains a known letter, so it
/// crosses the start or the end of a segment.
pub(super) fn look_across_unknown(
    text: &Text<'_>,
    probe: &Probe,
    max_mismatches: usize,
    budget: &mut Budget,
    spans: &mut Vec<Span>,
) -> Option<()> {
    for segment in text.segments() {
        let record = Stretch::record_at(text, segment.start);
        let edges = [segment.start, segment.end].map(|edge| edge.saturating_sub(record.word.start()));
        for edge in edges.into_iter().filter(|edge| (1..record.len()).contains(edge)) {
            scan(record, (edge + 1).saturating_sub(probe.len())..edge, probe, max_mismatches, spans);
            budget.spend(probe.len(), spans.len())?;
        }
    }
    Some(())
}
