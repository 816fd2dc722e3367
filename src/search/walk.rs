//! Walks a pattern through the index with a growing allowance of mismatches.
//!
//! A walk reads the pattern in the direction in which its cursor grows. Its *steps* number the pattern's positions in
//! that direction, so in a transform step 0 is the last position.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::probe::Probe;
use crate::tree::{Cursor, Leftward, Node, Tree};

/// Leaves that a walk has reached, and the position in the pattern at which their suffixes start.
pub(super) type Reached = (Range<usize>, usize);

#[inline(always)]
pub(super) fn position_of<'t, C: Cursor<'t>>(probe: &Probe, step: usize) -> usize {
    if C::GROWS_LEFT { probe.len() - 1 - step } else { step }
}

/// Visits the leaves whose suffixes start with an exact match of these `positions` of `probe`. With `may_stop_early`,
/// a few other leaves may come with them. `visit` gets `None` for a step that finds nothing, so that it can count the
/// work.
pub(super) fn exact_matches(
    tree: &Tree<'_>,
    probe: &Probe,
    positions: Range<usize>,
    may_stop_early: bool,
    visit: impl FnMut(Option<Reached>) -> Option<()>,
) -> Option<()> {
    if tree.transform().is_some() {
        let steps = probe.len() - positions.end..probe.len() - positions.start;
        enter::<Leftward<'_>>(tree, probe, steps.clone())
            .map_or(Some(()), |entry| walk(probe, entry, steps, |_| 0, 0, visit))
    } else {
        let (entry, few_leaves) = (enter::<Node<'_>>(tree, probe, positions.clone()), usize::from(may_stop_early));
        entry.map_or(Some(()), |entry| walk(probe, entry, positions, |_| 0, few_leaves, visit))
    }
}

/// Skips the first of some `certain` steps, which must match exactly. Returns the cursor and the number of steps
/// skipped.
#[inline]
pub(super) fn enter<'t, C: Cursor<'t>>(tree: &'t Tree<'t>, probe: &Probe, certain: Range<usize>) -> Option<(C, usize)> {
    C::enter(tree, certain.map_while(|step| probe.sole_code(position_of::<C>(probe, step))))
}

/// Visits leaves that together hold every match of these `steps` of `probe`. Where there are at most `few_leaves`, they
/// may hold other suffixes too. `allowance` gives the number of mismatches allowed up to each step.
pub(super) fn walk<'t, C: Cursor<'t>>(
    probe: &Probe,
    (entry, known): (C, usize),
    steps: Range<usize>,
    allowance: impl Fn(usize) -> usize,
    few_leaves: usize,
    mut visit: impl FnMut(Option<Reached>) -> Option<()>,
) -> Option<()> {
    let reached = |cursor: C| {
        Some((cursor.ranks(), if C::GROWS_LEFT { probe.len() - steps.start - cursor.length() } else { steps.start }))
    };
    if entry.ranks().len() <= few_leaves {
        return visit(reached(entry));
    }
    let mut pending: SmallVec<[_; 16]> = smallvec![(entry, known, 0)];
    while let Some((cursor, known, mut spent)) = pending.pop() {
        visit(None)?;
        if cursor.ranks().len() <= few_leaves {
            visit(reached(cursor))?;
            continue;
        }
        let length = cursor.length().min(steps.len());
        let mut is_allowed = |(step, code): (usize, u8)| {
            spent += usize::from(!probe.allows(position_of::<C>(probe, step), code));
            spent <= allowance(step)
        };
        if known < length && !(steps.start + known..).zip(cursor.codes(known..length)).all(&mut is_allowed) {
            continue;
        }
        let step = steps.start + length;
        if step == steps.end {
            visit(reached(cursor))?;
            continue;
        }
        let position = position_of::<C>(probe, step);
        if spent < allowance(step) {
            let cost = |code| usize::from(!probe.allows(position, code));
            cursor.all_grown().for_each(|(code, grown)| pending.push((grown, length + 1, spent + cost(code))));
        } else {
            probe
                .codes(position)
                .filter_map(|code| cursor.grown(code))
                .for_each(|grown| pending.push((grown, length + 1, spent)));
        }
    }
    Some(())
}
