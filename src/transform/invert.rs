//! Works out the positions of all leaves from the sampled ones.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::blocks::{Blocks, SAMPLE_DISTANCE};
use super::runs::Runs;
use super::view::{Body, Transform};
use crate::column::{on_huge_pages, prefetch, vectorized};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};

/// The leaves that one thread takes at a time, and that are handed on at a time.
const CHUNK: usize = if cfg!(test) { 1 << 7 } else { 1 << 14 };
const WAVE: usize = 64 * CHUNK;

/// Hands `take` the starts of all suffixes, a range of leaves at a time, from the last range to the first. It holds the
/// positions of at most `max_held` leaves, at four or five bytes each. With fewer than all, it takes several passes.
pub(crate) fn all_leaves(
    transform: &Transform<'_>,
    max_held: usize,
    progress: &dyn Progress,
    take: &mut dyn FnMut(&[usize]) -> Result<()>,
) -> Result<()> {
    let count = transform.leaf_count();
    match &transform.body {
        Body::Blocks(blocks) => {
            progress.begin("recovering the leaves", Some((count * count.div_ceil(max_held)) as u64));
            let mut starts = Vec::new();
            for first in (0..count).step_by(max_held).rev() {
                let positions = Positions::new(first..count.min(first + max_held), blocks.samples.width() > 33);
                (0..count).into_par_iter().step_by(CHUNK).try_for_each(|first| {
                    let ranks = first..count.min(first + CHUNK);
                    progress.advance(ranks.len() as u64);
                    check_cancelled(progress).map(|()| positions.fill(blocks, ranks))
                })?;
                for first in (0..positions.low.len()).step_by(CHUNK).rev() {
                    positions.copy(first..positions.low.len().min(first + CHUNK), &mut starts);
                    take(&starts)?;
                }
            }
            Ok(())
        }
        Body::Runs(runs) => {
            progress.begin("recovering the leaves", Some(count as u64));
            for first in (0..count).step_by(WAVE).rev() {
                check_cancelled(progress)?;
                let starts = locate_range(runs, first..count.min(first + WAVE));
                progress.advance(starts.len() as u64);
                take(&starts)?;
            }
            Ok(())
        }
    }
}

fn locate_range(runs: &Runs<'_>, ranks: Range<usize>) -> Vec<usize> {
    // Each piece is located from the leaf after it, so pieces end where that leaf is sampled.
    let mut starts = Vec::from_iter(ranks.clone());
    let (mut pieces, mut rest) = (Vec::new(), &mut starts[..]);
    while let Some(&first) = rest.first() {
        let length = (runs.next_sampled(first + CHUNK).max(first + 1) - first).min(rest.len());
        pieces.extend(rest.split_off_mut(..length));
    }
    pieces.into_par_iter().for_each(|piece| runs.locate(piece));
    starts
}

/// The positions of some consecutive leaves, which several threads fill in at scattered places.
struct Positions {
    first_rank: usize,
    low: Vec<AtomicU32>,
    /// It is empty unless positions take over 32 bits.
    high: Vec<AtomicU8>,
}

impl Positions {
    fn new(ranks: Range<usize>, is_wide: bool) -> Self {
        let low = on_huge_pages(bytemuck::zeroed_vec(ranks.len()));
        Self { first_rank: ranks.start, low, high: bytemuck::zeroed_vec(if is_wide { ranks.len() } else { 0 }) }
    }

    #[inline(always)]
    fn set(&self, rank: usize, position: usize) {
        let index = rank.wrapping_sub(self.first_rank);
        self.low.get(index).inspect(|low| low.store(position as u32, Relaxed));
        self.high.get(index).inspect(|high| high.store((position >> 32) as u8, Relaxed));
    }

    fn copy(&self, indexes: Range<usize>, starts: &mut Vec<usize>) {
        starts.clear();
        starts.extend(self.low[indexes.clone()].iter().map(|low| low.load(Relaxed) as usize));
        for (start, high) in starts.iter_mut().zip(self.high.get(indexes).unwrap_or_default()) {
            *start |= usize::from(high.load(Relaxed)) << 32;
        }
    }

    /// Walks left from each sampled leaf among `ranks` to the next sampled leaf. The walks take their steps together,
    /// so that their cache misses overlap.
    fn fill(&self, blocks: &Blocks<'_>, ranks: Range<usize>) {
        const AHEAD: usize = 24;
        vectorized(
            #[inline(always)]
            || {
                let mut walks = Vec::with_capacity(2 * ranks.len() / SAMPLE_DISTANCE);
                let numbers = blocks.samples_before(ranks.start)..;
                for (number, rank) in numbers.zip(ranks.filter(|&rank| blocks.is_sampled(rank))) {
                    let sample = blocks.samples.get(number);
                    self.set(rank, sample / 2);
                    if sample.is_multiple_of(2) {
                        walks.push((blocks.previous(rank), (sample / 2).saturating_sub(1)));
                    }
                }
                for _ in 1..SAMPLE_DISTANCE {
                    let mut kept = 0;
                    for slot in 0..walks.len() {
                        let (ahead, _) = walks
                            .get(slot + AHEAD)
                            .or_else(|| walks.get(slot + AHEAD - walks.len()))
                            .unwrap_or(&(0, 0));
                        blocks.prefetch(*ahead);
                        prefetch(&self.low, ahead.wrapping_sub(self.first_rank));
                        let (rank, position) = walks[slot];
                        self.set(rank, position);
                        walks[kept] = (blocks.previous(rank), position.saturating_sub(1));
                        kept += usize::from(!blocks.is_sampled(rank));
                    }
                    walks.truncate(kept);
                }
            },
        );
    }
}
