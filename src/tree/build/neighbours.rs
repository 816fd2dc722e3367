//! Compares leaves with their neighbours on the packed text, so that no LCP array is ever held.
//!
//! Most neighbours part within a few words. For the rest, the common prefix at every
//! [`SAMPLE_STEP`]th position bounds those after it from below, since dropping a letter shortens a
//! common prefix by at most one. That keeps long repeats linear.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::column::Column;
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
        const AHEAD: usize = 24;
        let mut left = self.suffix(first - 1);
        for (rank, parting) in (first..).zip(partings) {
            self.text.prefetch(self.leaves.get(rank + AHEAD));
            let start = self.leaves.get(rank);
            let right = self.text.suffix(start);
            let mut depth = left.take(QUICK_LETTERS).common_prefix(right);
            if depth == QUICK_LETTERS {
                let known = self.samples[start / SAMPLE_STEP].saturating_sub(start % SAMPLE_STEP);
                depth = extend(left, right, known.max(depth));
            }
            *parting = Parting { depth, left: left.get(depth), right: right.get(depth) };
            left = right;
        }
    }
}

/// The common prefix of two words that are known to share `shared` letters.
#[inline]
fn extend(one: Word<'_>, other: Word<'_>, shared: usize) -> usize {
    shared + one.skip(shared).common_prefix(other.skip(shared))
}
