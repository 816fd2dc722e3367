//! Scans a sample with a matrix of weights.
//!
//! A letter's *penalty* is how far its weight lies below the best of its column, rounded to a byte. Sums of bytes are
//! fast, and stop at [`NO_SITE`], which an unknown letter reaches at once.

use std::ops::Range;

use rayon::prelude::*;

use super::kernel::{self, Block, ColumnPenalties, LANES};
use super::matrix::Matrix;
use super::sample::{Placement, Sample, Window};
use super::settings::Settings;

pub(super) const NO_SITE: u8 = u8::MAX;

/// Penalties reach down to this score, in nats. No site that matters scores less.
const LOWEST_SCORE: f32 = -6.0;

/// The positions whose penalties are kept at a time. They fit the processor's first cache.
const STRETCH: usize = 8192;

pub(super) struct Scanner {
    pub weights: Matrix,
    columns: Vec<ColumnPenalties>,
    both_strands: bool,
    best_score: f32,
    /// The nats that one unit of penalty stands for.
    pub step: f32,
}

/// The best site of a window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BestSite {
    pub placement: Placement,
    pub penalty: u8,
}

impl Scanner {
    pub fn new(weights: Matrix, both_strands: bool) -> Self {
        let best_of = |column: &[f32]| column.iter().copied().fold(f32::MIN, f32::max);
        let best_score: f32 = weights.columns().map(best_of).sum();
        let step = (best_score.max(0.0) - LOWEST_SCORE) / f32::from(NO_SITE - 1);
        let mut columns = vec![ColumnPenalties([[NO_SITE; 32]; 2]); weights.len()];
        for (index, column) in weights.columns().enumerate() {
            let best = best_of(column);
            for (code, weight) in column.iter().enumerate() {
                let penalty = ((best - weight) / step + 0.5) as u8;
                columns[index].0[0][code] = penalty;
                if both_strands {
                    columns[weights.len() - 1 - index].0[1][3 - code] = penalty;
                }
            }
        }
        Self { weights, columns, both_strands, best_score, step }
    }

    pub fn of_probabilities(probabilities: &Matrix, background: &[f32], settings: &Settings) -> Self {
        Self::new(probabilities.to_weights(background), settings.both_strands)
    }

    /// The least score that a site with this penalty is taken to have.
    pub fn score_of(&self, penalty: u8) -> f32 {
        self.best_score - (f32::from(penalty) + 0.5) * self.step
    }

    /// Fills `penalties` for the positions `starts` of `codes`.
    fn scan(&self, codes: &[u8], starts: Range<usize>, penalties: &mut Penalties) {
        let Penalties { first, forward, least } = penalties;
        *first = starts.start;
        forward.resize(starts.len().div_ceil(LANES), [0; LANES]);
        least.resize(forward.len(), [0; LANES]);
        kernel::add_up(&self.columns, self.weights.letters() == 4, &codes[starts.start..], forward, least);
    }

    /// The best site of one window. `penalties` is only room to work in.
    pub fn best_site(&self, sample: &Sample, window: &Window, penalties: &mut Penalties) -> BestSite {
        self.scan(&sample.codes, window.start_offsets(), penalties);
        penalties.best_in(window)
    }

    /// The best site of each of `windows`, which lie one after another. Many windows use all threads.
    pub fn best_sites(&self, sample: &Sample, windows: &[Window]) -> Vec<BestSite> {
        const WINDOWS_PER_TASK: usize = 1024;
        let mut found =
            vec![BestSite { placement: Placement { start: 0, is_reverse: false }, penalty: NO_SITE }; windows.len()];
        found.par_chunks_mut(WINDOWS_PER_TASK).zip(windows.par_chunks(WINDOWS_PER_TASK)).for_each(
            |(found, windows)| {
                let (mut penalties, mut scanned_to) = (Penalties::default(), 0);
                let last = windows[windows.len() - 1].start_offsets().end;
                for (found, window) in found.iter_mut().zip(windows) {
                    let starts = window.start_offsets();
                    if starts.end > scanned_to {
                        scanned_to = last.min(starts.end + STRETCH);
                        self.scan(&sample.codes, starts.start..scanned_to, &mut penalties);
                    }
                    *found = penalties.best_in(window);
                }
            },
        );
        found
    }

    /// Every site at `starts` of `codes` that scores at least `threshold`, on its better strand, with its exact score.
    pub fn sites_above(&self, codes: &[u8], starts: Range<usize>, threshold: f32) -> Vec<(Placement, f32)> {
        // Each column's penalty may have been rounded up by a half.
        let limit = (self.best_score - threshold) / self.step + self.weights.len() as f32 / 2.0;
        let (limit, mut penalties, mut found) = ((limit as u8).min(NO_SITE - 1), Penalties::default(), Vec::new());
        for first in starts.clone().step_by(STRETCH) {
            self.scan(codes, first..starts.end.min(first + STRETCH), &mut penalties);
            for (first, block) in
                (first..).step_by(LANES).zip(&penalties.least).filter(|(_, block)| least(*block) <= limit)
            {
                let passed = (first..starts.end).zip(block).filter(|&(_, &penalty)| penalty <= limit);
                found.extend(
                    passed
                        .map(|(start, _)| self.on_better_strand(codes, start))
                        .filter(|&(_, score)| score >= threshold),
                );
            }
        }
        found
    }

    /// A palindrome is on the forward strand, whatever the rounding of its two sums.
    fn on_better_strand(&self, codes: &[u8], start: usize) -> (Placement, f32) {
        let forward = self.weights.score(&codes[start..], false);
        let reverse = if self.both_strands { self.weights.score(&codes[start..], true) } else { f32::NEG_INFINITY };
        let is_reverse = reverse > forward + 1e-4;
        (Placement { start, is_reverse }, if is_reverse { reverse } else { forward })
    }
}

/// The penalties of a stretch of positions.
#[derive(Default)]
pub(super) struct Penalties {
    first: usize,
    forward: Vec<Block>,
    /// On the better strand.
    least: Vec<Block>,
}

impl Penalties {
    #[inline]
    fn best_in(&self, window: &Window) -> BestSite {
        let skipped = window.letters.start - self.first;
        let penalties = &self.least.as_flattened()[skipped..][..window.starts];
        let penalty = least(penalties);
        let offset = memchr::memchr(penalty, penalties).unwrap_or(0);
        let is_reverse = self.forward.as_flattened()[skipped + offset] != penalty;
        BestSite { placement: Placement { start: window.letters.start + offset, is_reverse }, penalty }
    }
}

#[inline]
fn least(penalties: &[u8]) -> u8 {
    // Whole vectors, of which the last overlaps the one before, are much faster than a loop over the remainder.
    let Some(mut lanes) = penalties.last_chunk::<16>().copied() else {
        return penalties.iter().copied().min().unwrap_or(NO_SITE);
    };
    for chunk in penalties.as_chunks::<16>().0 {
        lanes = std::array::from_fn(|lane| lanes[lane].min(chunk[lane]));
    }
    lanes.into_iter().fold(NO_SITE, u8::min)
}

/// Of sites of `length` letters in the order of their starts, keeps the better wherever two overlap.
pub(super) fn without_overlaps(sites: Vec<(Placement, f32)>, length: usize) -> Vec<(Placement, f32)> {
    let mut kept: Vec<(Placement, f32)> = Vec::new();
    for site in sites {
        match kept.last_mut() {
            Some(last) if site.0.start < last.0.start + length => {
                if site.1 > last.1 {
                    *last = site;
                }
            }
            _ => kept.push(site),
        }
    }
    kept
}
