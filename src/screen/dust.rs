//! Finds stretches of low complexity, as symmetric DUST defines them (Morgulis and others, 2006).
//!
//! The score of a stretch is its number of pairs of equal triplets, divided by its number of triplets minus one. A
//! stretch is masked if it has at most 64 letters, scores above 2, and contains no stretch that scores higher.

use std::ops::Range;

use crate::sequence::Word;

pub(super) const WINDOW: usize = 64;
const TRIPLETS: usize = WINDOW - 2;
const THRESHOLD: usize = 2;

/// The counts of the triplets in a stretch, and their pairs.
#[derive(Clone)]
struct Counts {
    counts: [usize; 64],
    pairs: usize,
}

impl Counts {
    fn add(&mut self, triplet: usize) {
        self.pairs += self.counts[triplet];
        self.counts[triplet] += 1;
    }

    fn remove(&mut self, triplet: usize) {
        self.counts[triplet] -= 1;
        self.pairs -= self.counts[triplet];
    }
}

/// Whether each letter at `offsets` of `segment` is masked.
pub(super) fn mask(segment: Word<'_>, offsets: Range<usize>) -> Vec<bool> {
    let first = offsets.start.saturating_sub(WINDOW);
    let word = segment.take(offsets.end + WINDOW).skip(first);
    let triplet = |start: usize| word.window(start) as usize % 64;
    let mut masked = vec![false; word.len()];
    let mut window = Counts { counts: [0; 64], pairs: 0 };
    // The longest suffix of the window in which no triplet occurs over four times. Nothing inside it can score enough.
    let (mut low_scoring, mut low_scoring_start) = (window.clone(), 0);
    // The best score of a masked stretch from each start. It is indexed by the start modulo the window.
    let mut best = [0.0f32; WINDOW];
    for last in 0..word.len().saturating_sub(2) {
        let window_start = (last + 1).saturating_sub(TRIPLETS);
        if let Some(gone) = window_start.checked_sub(1) {
            window.remove(triplet(gone));
        }
        window.add(triplet(last));
        low_scoring.add(triplet(last));
        while low_scoring_start < window_start || low_scoring.counts[triplet(last)] > 2 * THRESHOLD {
            low_scoring.remove(triplet(low_scoring_start));
            low_scoring_start += 1;
        }
        best[last % WINDOW] = 0.0;
        if window.pairs <= THRESHOLD * (last + 1 - low_scoring_start) {
            continue;
        }
        let (mut counts, mut inside, mut widest) = (low_scoring.clone(), 0.0f32, None);
        for start in (window_start..low_scoring_start).rev() {
            counts.add(triplet(start));
            inside = inside.max(best[start % WINDOW]);
            let score = counts.pairs as f32 / (last - start) as f32;
            if counts.pairs > THRESHOLD * (last - start) && score >= inside {
                (best[start % WINDOW], inside, widest) = (score, score, Some(start));
            }
        }
        if let Some(start) = widest {
            masked[start..last + 3].fill(true);
        }
    }
    masked.drain(offsets.start - first..word.len().min(offsets.end - first)).collect()
}
