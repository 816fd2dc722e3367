//! Compares leaves with their neighbours on the packed text, so that no LCP array is ever held.
//!
//! Most neighbours part within a few words. For the rest, the common prefix at every
//! [`SAMPLE_STEP`]th position bounds those after it from below, since dropping a letter shortens a
//! common prefix by at most one. That keeps long repeats linear.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::column::{Column, WINDOW_BITS};
use crate::sequence::{Text, Word};

const SAMPLE_STEP: usize = 128;

/// Letters compared before the samples are consulted, which costs a cache miss.
const QUICK_LETTERS: usize = 112;

/// Where two neighbouring leaves part.
#[derive(Clone, Copy, Default)]
pub(super) struct Parting {
    pub depth: usize,
    /// The codes with which the left and the right leaf go on, if they do.
    pub left: Option<u8>,
    pub right: Option<u8>,
}

pub(super) struct Neighbours<'a> {
    pub text: &'a Text<'a>,
    pub leaves: Column<'a>,
    /// The letters that each sampled suffix shares with the leaf before its own.
    samples: Vec<usize>,
}

impl<'a> Neighbours<'a> {
    pub fn new(text: &'a Text<'a>, leaves: Column<'a>) -> Self {
        const NONE: usize = usize::MAX;
        let before: Vec<_> = (0..text.length().div_ceil(SAMPLE_STEP)).map(|_| AtomicUsize::new(NONE)).collect();
        (1..leaves.len()).into_par_iter().with_min_len(1 << 16).for_each(|rank| {
            let start = leaves.get(rank);
            if start.is_multiple_of(SAMPLE_STEP) {
                before[start / SAMPLE_STEP].store(leaves.get(rank - 1), Relaxed);
            }
        });

        let mut samples: Vec<usize> = before.into_iter().map(AtomicUsize::into_inner).collect();
        // Each chunk starts from nothing, which can cost a pass over the text, so chunks are few.
        let chunk_size = samples.len().div_ceil(rayon::current_num_threads()).max(1);
        samples.par_chunks_mut(chunk_size).enumerate().for_each(|(chunk, samples)| {
            let mut shared = 0usize;
            for (index, sample) in (chunk * chunk_size..).zip(samples) {
                shared = match *sample {
                    NONE => 0,
                    other => {
                        extend(text.suffix(index * SAMPLE_STEP), text.suffix(other), shared.saturating_sub(SAMPLE_STEP))
                    }
                };
                *sample = shared;
            }
        });
        Self { text, leaves, samples }
    }

    #[inline]
    pub fn suffix(&self, rank: usize) -> Word<'a> {
        self.text.suffix(self.leaves.get(rank))
    }

    /// Fills `partings` with those of each leaf from the one before it, starting at leaf `first`.
    pub fn part(&self, first: usize, partings: &mut [Parting]) {
        const AHEAD: usize = 32;
        let (text, leaves) = (*self.text, self.leaves);
        let width = text.alphabet().width();
        let head = |rank: usize| {
            let start = leaves.get(rank);
            (start, text.window(start), text.segment_end(start) - start)
        };
        let (mut left, mut left_window, mut left_length) = head(first - 1);
        for (rank, parting) in (first..).zip(partings) {
            text.prefetch(leaves.get(rank + AHEAD));
            let (right, right_window, right_length) = head(rank);
            let bits = (left_window ^ right_window).trailing_zeros() as usize & !(width - 1);
            let depth = bits >> width.trailing_zeros();
            // Nearly all neighbours part within the first window of both.
            *parting = if bits < WINDOW_BITS && depth < left_length.min(right_length) {
                let code = |window: u64| Some((window >> bits & ((1 << width) - 1)) as u8);
                Parting { depth, left: code(left_window), right: code(right_window) }
            } else {
                self.part_late(text.word(left, left_length), text.word(right, right_length), right)
            };
            (left, left_window, left_length) = (right, right_window, right_length);
        }
    }

    fn part_late(&self, left: Word<'_>, right: Word<'_>, right_start: usize) -> Parting {
        let mut depth = left.take(QUICK_LETTERS).common_prefix(right);
        if depth == QUICK_LETTERS {
            let known = self.samples[right_start / SAMPLE_STEP].saturating_sub(right_start % SAMPLE_STEP);
            depth = extend(left, right, known.max(depth));
        }
        Parting { depth, left: left.get(depth), right: right.get(depth) }
    }
}

/// The common prefix of two words that are known to share `shared` letters.
#[inline]
fn extend(one: Word<'_>, other: Word<'_>, shared: usize) -> usize {
    shared + one.skip(shared).common_prefix(other.skip(shared))
}
