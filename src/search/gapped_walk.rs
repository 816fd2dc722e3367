//! Walks a short DNA pattern through the index with a growing allowance of edits.
//!
//! This is the suffix filter of `mismatches`, with gaps. Each cursor carries the automaton of Wu and Manber: for each
//! number of edits, a mask of how many of the pattern's steps it can have taken.

use smallvec::{SmallVec, smallvec};

use super::probe::Probe;
use super::sieve::MAX_EDITS;
use super::walk::{self, Reached};
use crate::tree::{Cursor, Tree};

/// The masks have a bit for each number of steps, from none to all.
pub(super) const MAX_LENGTH: usize = 63;

type States = [u64; MAX_EDITS + 1];

struct Automaton {
    /// For each base, the steps that it matches.
    matching: [u64; 4],
    /// For each number of edits, the steps at which the last of so many may be made.
    allowed: States,
    max_edits: usize,
}

impl Automaton {
    /// The states after a letter of the text, unless there are none.
    #[inline(always)]
    fn read(&self, old: &States, code: u8) -> Option<States> {
        let (matching, mut new) = (self.matching[usize::from(code & 3)], [0; MAX_EDITS + 1]);
        new[0] = (old[0] & matching) << 1;
        let mut any = new[0];
        for edits in 1..=self.max_edits.min(MAX_EDITS) {
            let (fewer, skipping) = (old[edits - 1] & self.allowed[edits], new[edits - 1] & self.allowed[edits]);
            new[edits] = ((old[edits] & matching) | fewer | skipping) << 1 | fewer;
            any |= new[edits];
        }
        (any != 0).then_some(new)
    }
}

/// Visits leaves that together hold a part of every match. `starts` are the steps at which the K + 1 pieces start.
/// The position that comes with some leaves assumes no gaps, and may wrap below 0.
pub(super) fn walk_pieces<'t, C: Cursor<'t>>(
    tree: &'t Tree<'t>,
    probe: &Probe,
    starts: &[usize],
    mut visit: impl FnMut(Option<Reached>) -> Option<()>,
) -> Option<()> {
    let (length, few_leaves) = (probe.len(), C::few_leaves(tree));
    let matching =
        probe.matching_bases()[0].map(|mask| if C::GROWS_LEFT { mask.reverse_bits() >> (64 - length) } else { mask });
    let entry_of =
        |piece: usize| walk::enter::<C>(tree, probe, starts[piece]..starts.get(piece + 1).copied().unwrap_or(length));
    let entries: SmallVec<[_; 8]> = (0..starts.len()).map(entry_of).collect();
    entries.iter().flatten().for_each(|&(cursor, _)| tree.prefetch_leaves(cursor.ranks()));
    for (piece, (&first, entry)) in starts.iter().zip(entries).enumerate() {
        let Some((entry, known)) = entry else { continue };
        let allowed =
            std::array::from_fn(|edits| starts.get(piece + edits).map_or(0, |start| (1 << length) - (1 << start)));
        let automaton = Automaton { matching, allowed, max_edits: starts.len() - 1 - piece };
        // Letters of the pattern may be missing from the text just after those that were skipped.
        let mut states = [0; MAX_EDITS + 1];
        states[0] = 1 << (first + known);
        (1..=automaton.max_edits).for_each(|edits| states[edits] = (states[edits - 1] & allowed[edits]) << 1);

        let is_complete = |states: &States| states.iter().fold(0, |any, mask| any | mask) >> length != 0;
        let mut pending: SmallVec<[_; 8]> = smallvec![(entry, known, states)];
        'cursors: while let Some((cursor, known, mut states)) = pending.pop() {
            visit(None)?;
            let is_few = cursor.ranks().len() <= few_leaves;
            if !is_few && known < cursor.length() {
                for code in cursor.codes(known..cursor.length()) {
                    if is_complete(&states) {
                        break;
                    }
                    let Some(next) = automaton.read(&states, code) else { continue 'cursors };
                    states = next;
                }
            }
            if is_few || is_complete(&states) {
                visit(Some((
                    cursor.ranks(),
                    if C::GROWS_LEFT { (length - first).wrapping_sub(cursor.length()) } else { first },
                )))?;
                continue;
            }
            let next = [0, 1, 2, 3].map(|code| automaton.read(&states, code));
            let mut push = |code: u8, grown| {
                pending.extend(next[usize::from(code & 3)].map(|states| (grown, cursor.length() + 1, states)))
            };
            if next.iter().flatten().count() > 1 {
                cursor.all_grown().for_each(|(code, grown)| push(code, grown));
            } else {
                let mut codes = (0..4).filter(|&code| next[usize::from(code)].is_some());
                codes
                    .find_map(|code| Some((code, cursor.grown(code)?)))
                    .into_iter()
                    .for_each(|(code, grown)| push(code, grown));
            }
        }
    }
    Some(())
}
