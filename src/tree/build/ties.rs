//! Orders suffixes whose keys are equal, by a quicksort on common prefixes.
//!
//! Each suffix is compared with a pivot once. The depth at which it differs from the pivot, and its letter there, order
//! it against all suffixes that differ elsewhere. Only those that differ in the same way stay tied.

use std::cmp::Reverse;
use std::ops::Range;

use super::keys::{Divergence, Key, Suffix};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{Text, Word};

pub(crate) trait CommonPrefixes {
    /// Suffixes that share this many letters are left in any order.
    fn limit(&self) -> usize;

    /// The common prefix of two suffixes that share `known` letters, up to the limit.
    fn common_prefix(&self, one: Word<'_>, other: Word<'_>, known: usize) -> usize;
}

/// Where a suffix first differs from the pivot.
#[derive(Clone, Copy)]
struct Departure {
    depth: usize,
    /// The code with which it goes on.
    code: Option<u8>,
    after_pivot: bool,
}

impl Departure {
    const MAX_DEPTH: u64 = (1 << 50) - 1;

    /// The sort key. Before the pivot, suffixes that differ sooner come first. After the pivot, they come last.
    #[inline]
    fn key(self) -> Key {
        let slot = if self.after_pivot { 2 * Self::MAX_DEPTH + 1 - self.depth as u64 } else { self.depth as u64 };
        Key(slot << 9 | self.code.map_or(256, u64::from))
    }

    #[inline]
    fn of_key(Key(key): Key) -> Self {
        let (slot, code) = (key >> 9, u8::try_from(key & 0x1ff).ok());
        Self { depth: slot.min(2 * Self::MAX_DEPTH + 1 - slot) as usize, code, after_pivot: slot > Self::MAX_DEPTH }
    }
}

/// Sorts `suffixes`, which share `known` letters, and fills all their `divergences` but the first.
/// `pending` is scratch space.
pub(super) fn settle(
    text: &Text<'_>,
    prefixes: &impl CommonPrefixes,
    suffixes: &mut [Suffix],
    divergences: &mut [Divergence],
    known: usize,
    pending: &mut Vec<(Range<usize>, usize)>,
    progress: &dyn Progress,
) -> Result<()> {
    // A satellite or a run of one letter can tie millions of suffixes.
    let mut compared = 0usize;
    pending.push((0..suffixes.len(), known));
    while let Some((group, known)) = pending.pop() {
        let (mut first, suffixes) = (group.start, &mut suffixes[group]);
        if let [one, other] = suffixes {
            divergences[first + 1] = settle_pair(text, prefixes, one, other, known);
            continue;
        }
        let pivot_start = suffixes[scramble(suffixes[0].start + known) % suffixes.len()].start;
        let pivot = text.suffix(pivot_start);
        let pivot_depth = pivot.len().min(prefixes.limit());
        for suffix in suffixes.iter_mut() {
            compared += 1;
            if compared.is_multiple_of(1 << 14) {
                check_cancelled(progress)?;
            }

            let word = text.suffix(suffix.start);
            let depth =
                if suffix.start == pivot_start { pivot_depth } else { prefixes.common_prefix(word, pivot, known) };
            let code = word.get(depth).filter(|_| depth < prefixes.limit());
            // Those that go on where the pivot ends come before it.
            let after_pivot = depth < pivot_depth && code.is_none_or(|code| code > pivot.code(depth));
            suffix.key = Departure { depth, code, after_pivot }.key();
        }
        suffixes.sort_unstable_by_key(|suffix| suffix.key);

        let mut previous: Option<Departure> = None;
        for tied in suffixes.chunk_by_mut(|left, right| left.key == right.key) {
            let departure = Departure::of_key(tied[0].key);
            if let Some(previous) = previous.replace(departure) {
                let depth = previous.depth.min(departure.depth);
                let code = |side: Departure| if side.depth == depth { side.code } else { pivot.get(depth) };
                divergences[first] = Divergence { depth, left: code(previous), right: code(departure) };
            }
            if tied.len() > 1 && departure.code.is_some() {
                pending.push((first..first + tied.len(), departure.depth + 1));
            } else if tied.len() > 1 {
                tied.sort_unstable_by_key(|suffix| Reverse(suffix.start));
                divergences[first + 1..first + tied.len()].fill(Divergence {
                    depth: departure.depth,
                    left: None,
                    right: None,
                });
            }
            first += tied.len();
        }
    }
    Ok(())
}

/// Orders two tied suffixes, which is the most common case.
#[inline]
fn settle_pair(
    text: &Text<'_>,
    prefixes: &impl CommonPrefixes,
    one: &mut Suffix,
    other: &mut Suffix,
    known: usize,
) -> Divergence {
    let words = [text.suffix(one.start), text.suffix(other.start)];
    let depth = prefixes.common_prefix(words[0], words[1], known);
    let [left, right] = words.map(|word| word.get(depth).filter(|_| depth < prefixes.limit()));
    if (left.is_none(), left, other.start) < (right.is_none(), right, one.start) {
        return Divergence { depth, left, right };
    }
    std::mem::swap(one, other);
    Divergence { depth, left: right, right: left }
}

/// Picks pivots that no ordinary text can make bad. The result does not depend on them.
fn scramble(value: usize) -> usize {
    value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24
}
