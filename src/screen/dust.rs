//! Finds stretches of low complexity, as symmetric DUST defines them (Morgulis and others, 2006).
//!
//! A stretch scores its pairs of equal triplets, over its triplets less one. It is masked if it has
//! at most 64 letters, scores above 2, and holds no stretch that scores higher.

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
    // The longest end of the window with no triplet over four times, in which nothing can score enough.
    let (mut tame, mut tame_start) = (window.clone(), 0);
    // By start, modulo the window: the best score of a masked stretch from there.
    let mut best = [0.0f32; WINDOW];
    for last in 0..word.len().saturating_sub(2) {
        let window_start = (last + 1).saturating_sub(TRIPLETS);
        if let Some(gone) = window_start.checked_sub(1) {
            window.remove(triplet(gone));
        }
        window.add(triplet(last));
        tame.add(triplet(last));
        while tame_start < window_start || tame.counts[triplet(last)] > 2 * THRESHOLD {
            tame.remove(triplet(tame_start));
            tame_start += 1;
        }
        best[last % WINDOW] = 0.0;
        if window.pairs <= THRESHOLD * (last + 1 - tame_start) {
            continue;
        }
        let (mut counts, mut inside, mut widest) = (tame.clone(), 0.0f32, None);
        for start in (window_start..tame_start).rev() {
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
