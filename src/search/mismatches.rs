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
use crate::sequence::Text;
use crate::tree::{Node, Tree};

/// Comparing this many leaves with the pattern costs less than another step down the tree.
const FEW_LEAVES: usize = 40;

/// Candidates that are screened together.
const BATCH: usize = 256;

/// Visits nodes whose subtrees together hold every suffix that matches these `positions` of `probe`. They may hold
/// other suffixes too. `allowance` gives the number of mismatches allowed up to each position. `visit` gets `None` for
/// a step that finds nothing, so that it can count the work.
pub(super) fn candidates<'t>(
    tree: &'t Tree<'t>,
    probe: &Probe,
    positions: Range<usize>,
    allowance: impl Fn(usize) -> usize,
    few_leaves: usize,
    visit: impl FnMut(Option<Node<'t>>) -> Option<()>,
) -> Option<()> {
    let certain = positions.clone().take_while(|&position| allowance(position) == 0);
    enter(tree, probe, certain).map_or(Some(()), |entry| walk(probe, entry, positions, allowance, few_leaves, visit))
}

/// Uses the jump table to skip the first letters, if they must match exactly. Returns the node and the number of
/// letters skipped.
#[inline]
fn enter<'t>(tree: &'t Tree<'t>, probe: &Probe, certain: impl Iterator<Item = usize>) -> Option<(Node<'t>, usize)> {
    tree.enter(certain.map_while(|position| probe.sole_code(position)))
}

fn walk<'t>(
    probe: &Probe,
    (entry, known): (Node<'t>, usize),
    positions: Range<usize>,
    allowance: impl Fn(usize) -> usize,
    few_leaves: usize,
    mut visit: impl FnMut(Option<Node<'t>>) -> Option<()>,
) -> Option<()> {
    if entry.count() <= few_leaves {
        return visit(Some(entry));
    }
    let mut pending = vec![(entry, known, 0)];
    while let Some((node, known, mut spent)) = pending.pop() {
        visit(None)?;
        if node.count() <= few_leaves {
            visit(Some(node))?;
            continue;
        }
        let depth = node.depth().min(positions.len());
        let mut is_allowed = |(position, code): (usize, u8)| {
            spent += usize::from(!probe.allows(position, code));
            spent <= allowance(position)
        };
        if known < depth
            && !(positions.start + known..).zip(node.word().take(depth).skip(known).codes()).all(&mut is_allowed)
        {
            continue;
        }
        let position = positions.start + depth;
        if position == positions.end {
            visit(Some(node))?;
        } else if spent < allowance(position) {
            pending.extend(
                node.branches()
                    .map(|(code, child)| (child, depth + 1, spent + usize::from(!probe.allows(position, code)))),
            );
        } else {
            pending.extend(
                probe.codes(position).filter_map(|code| node.branch(code)).map(|child| (child, depth + 1, spent)),
            );
        }
    }
    Some(())
}

pub(super) fn piece_starts(tree: &Tree<'_>, length: usize, max_mismatches: usize) -> SmallVec<[usize; 8]> {
    // The walk from the last piece has nothing after it, so that piece must be rare by itself.
    let last = tree
        .rare_length()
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
    let length = probe.len();
    let starts = piece_starts(tree, length, max_mismatches);
    let mut pieces: SmallVec<[usize; 32]> = smallvec![max_mismatches; length];
    starts.array_windows().enumerate().for_each(|(piece, &[start, end])| pieces[start..end].fill(piece));

    // Entering every piece before walking any lets the cache misses overlap.
    let entry_of = |piece: usize| enter(tree, probe, starts[piece]..starts.get(piece + 1).copied().unwrap_or(length));
    let entries: SmallVec<[_; 8]> = (0..=max_mismatches).map(entry_of).collect();
    entries.iter().flatten().for_each(|&(node, _)| tree.prefetch_below(node));
    let mut checker = Checker { tree, probe, max_mismatches, budget, spans, runs: SmallVec::new(), waiting: 0 };
    for (piece, (&offset, &entry)) in starts.iter().zip(&entries).enumerate() {
        let Some(entry) = entry else { continue };
        let allowance = |position| pieces[position] - piece;
        walk(probe, entry, offset..length, allowance, FEW_LEAVES, |locus| checker.take(locus, offset))?;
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
    /// Ranges of leaves, each with the position in the pattern at which their suffixes start.
    runs: SmallVec<[(Range<usize>, usize); 32]>,
    waiting: usize,
}

impl Checker<'_> {
    /// Records one step of a walk. Like the other methods, it returns `None` once the budget is used up.
    #[inline]
    fn take(&mut self, locus: Option<Node<'_>>, offset: usize) -> Option<()> {
        let Some(node) = locus else { return self.budget.spend(30, self.spans.len()) };
        self.budget.spend(6 * node.count(), self.spans.len())?;
        self.tree.prefetch_below(node);
        self.runs.push((node.ranks(), offset));
        self.waiting += node.count();
        if self.waiting >= BATCH { self.check_waiting() } else { Some(()) }
    }

    fn check_waiting(&mut self) -> Option<()> {
        let (mut starts, mut count) = ([0; BATCH], 0);
        for (ranks, offset) in std::mem::take(&mut self.runs) {
            for rank in ranks {
                let Some(start) = self.tree.leaf_start(rank).checked_sub(offset) else { continue };
                self.tree.text().prefetch(start);
                (starts[count], count) = (start, count + 1);
                if count == BATCH {
                    self.check(&starts[..std::mem::take(&mut count)])?;
                }
            }
        }
        self.waiting = 0;
        self.check(&starts[..count])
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
