//! Finds where neighbouring leaves diverge, given only their order.
//!
//! A suffix shares with its neighbour at least what the suffix one letter earlier did, less one letter. So the common
//! prefixes of every 128th suffix, found first, spare the others all but a short comparison.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::keys::{Divergence, Key};
use crate::column::{Column, WINDOW_BITS};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Text;

const SAMPLE_DISTANCE: usize = if cfg!(test) { 4 } else { 128 };
const CHUNK: usize = 1 << 16;

pub(super) struct Neighbours<'a> {
    text: &'a Text<'a>,
    leaves: Column<'a>,
    /// The letters that each sampled suffix shares with the next leaf.
    shared: Vec<usize>,
}

impl<'a> Neighbours<'a> {
    pub fn new(text: &'a Text<'a>, leaves: Column<'a>, progress: &dyn Progress) -> Result<Self> {
        let next: Vec<AtomicUsize> = bytemuck::zeroed_vec(text.length().div_ceil(SAMPLE_DISTANCE));
        (1..leaves.len()).into_par_iter().step_by(CHUNK).try_for_each(|first| {
            for rank in first..leaves.len().min(first + CHUNK) {
                let start = leaves.get(rank - 1);
                if start.is_multiple_of(SAMPLE_DISTANCE) {
                    next.get(start / SAMPLE_DISTANCE).inspect(|next| next.store(leaves.get(rank) + 1, Relaxed));
                }
            }
            progress.advance(0);
            check_cancelled(progress)
        })?;
        let mut shared: Vec<_> = next.into_iter().map(AtomicUsize::into_inner).collect();
        let share = shared.len().div_ceil(4 * rayon::current_num_threads()).max(1);
        shared.par_chunks_mut(share).enumerate().for_each(|(number, samples)| {
            let mut known = 0usize;
            for (sample, slot) in (number * share..).zip(samples) {
                let (suffix, inherited) =
                    (text.suffix(sample * SAMPLE_DISTANCE), known.saturating_sub(SAMPLE_DISTANCE));
                known = slot.checked_sub(1).map_or(0, |next| suffix.common_prefix_after(text.suffix(next), inherited));
                *slot = known;
            }
        });
        Ok(Self { text, leaves, shared })
    }

    /// Where each leaf from `first` on diverges from the next, for `count` leaves. The very last leaf has no next, and
    /// gets a depth of 0. Returns `None` if the leaves are not in order.
    pub fn divergences(&self, first: usize, count: usize) -> Option<Vec<Divergence>> {
        let (text, leaves, width) = (*self.text, self.leaves, self.text.alphabet().width());
        let key_of = |rank: usize| {
            text.prefetch(leaves.get(rank + 32));
            let start = leaves.get(rank);
            Key::new(&text, start, text.segment_end(start).saturating_sub(start))
        };
        let keys: Vec<_> = (first..leaves.len().min(first + count + 1)).map(key_of).collect();
        let mut divergences: Vec<_> =
            keys.array_windows().map(|[left, right]| left.divergence(*right, width)).collect();
        let mut is_sorted = keys.is_sorted();
        for (rank, divergence) in (first..).zip(&mut divergences).filter(|(_, found)| found.left == found.right) {
            let (left, right) = (leaves.get(rank), leaves.get(rank + 1));
            let (one, other) = (text.suffix(left), text.suffix(right));
            let mut depth = one.take(3 * WINDOW_BITS / width).common_prefix_after(other, divergence.depth);
            if depth == 3 * WINDOW_BITS / width {
                let inherited = self.shared.get(left / SAMPLE_DISTANCE)?.saturating_sub(left % SAMPLE_DISTANCE);
                depth = one.common_prefix_after(other, depth.max(inherited));
            }
            is_sorted &=
                one.order_after(other, depth).then(right.cmp(&left)).is_lt() && depth <= one.len().min(other.len());
            *divergence = Divergence { depth, left: one.get(depth), right: other.get(depth) };
        }
        divergences.resize(count, Divergence::default());
        is_sorted.then_some(divergences)
    }
}
