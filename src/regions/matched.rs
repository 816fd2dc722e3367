//! Draws other parts of a text that resemble some regions in length and GC content.

use std::collections::BTreeMap;
use std::ops::Range;

use super::coverage::{Coverage, StrandedRegion};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::random::Random;
use crate::sequence::{Alphabet, Position, Text, Word};

/// Few regions get several matches each, so that there are about this many in all.
const WANTED: usize = 4000;
const MAX_MATCHES_OF_ONE: usize = 50;

/// The places that are tried for one match. The first within a point of GC content is taken, or else the closest.
const TRIES: usize = 400;

pub(crate) struct Matched {
    pub regions: Vec<StrandedRegion>,
    /// The share of G and C in the regions that were given, and in these.
    pub gc_shares: [f64; 2],
}

/// Matches that overlap neither the regions nor each other, and have no unknown letter. Protein is matched by length
/// alone. It is `None` if the rest of the text has no room for a match of nine regions in ten.
pub(crate) fn matched_regions(
    text: &Text<'_>,
    coverage: &Coverage,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Option<Matched>> {
    let (originals, mut random) = (coverage.regions(), Random::new(seed));
    let mut taken = Taken(coverage.offsets(text).into_iter().map(|offsets| (offsets.start, offsets.end)).collect());
    let gc_counts = Vec::from_iter(originals.iter().map(|part| gc_count(text, text.offsets(part.region))));
    let (mut regions, mut gc_total) = (Vec::new(), 0);
    for _ in 0..(WANTED / originals.len().max(1)).clamp(1, MAX_MATCHES_OF_ONE) {
        let (mut round, mut round_gc) = (Vec::new(), 0);
        for (original, &gc) in originals.iter().zip(&gc_counts) {
            check_cancelled(progress)?;
            let length = original.region.length();
            if let Some((start, found_gc)) = closest_place(text, &taken, length, gc, &mut random) {
                taken.0.insert(start, start + length);
                round.push(StrandedRegion { region: text.locate(Position(start)).spanning(length), ..*original });
                round_gc += found_gc;
            }
        }
        // A round that many regions miss would favour the short ones.
        if 10 * round.len() < 9 * originals.len() {
            break;
        }
        regions.append(&mut round);
        gc_total += round_gc;
    }
    let share = |gc: usize, regions: &[StrandedRegion]| {
        gc as f64 / regions.iter().map(|part| part.region.length()).sum::<usize>() as f64
    };
    let gc_shares = [share(gc_counts.iter().sum(), &originals), share(gc_total, &regions)];
    regions.sort_unstable();
    Ok((!regions.is_empty()).then_some(Matched { regions, gc_shares }))
}

/// The ends of the stretches that are in use, by their starts.
struct Taken(BTreeMap<usize, usize>);

impl Taken {
    fn meets(&self, offsets: Range<usize>) -> bool {
        self.0.range(..offsets.end).next_back().is_some_and(|(_, &end)| end > offsets.start)
    }
}

/// The start and the GC count of a free stretch of `length` letters.
fn closest_place(
    text: &Text<'_>,
    taken: &Taken,
    length: usize,
    gc: usize,
    random: &mut Random,
) -> Option<(usize, usize)> {
    let mut closest: Option<(usize, usize)> = None;
    for _ in 0..TRIES {
        let start = random.below(text.length() + 1 - length);
        if !text.holds(start..start + length) {
            continue;
        }
        let found = gc_count(text, start..start + length);
        if closest.is_none_or(|(_, best)| found.abs_diff(gc) < best.abs_diff(gc)) && !taken.meets(start..start + length)
        {
            closest = Some((start, found));
            if 100 * found.abs_diff(gc) <= length {
                break;
            }
        }
    }
    closest
}

fn gc_count(text: &Text<'_>, offsets: Range<usize>) -> usize {
    if text.alphabet() != Alphabet::Dna {
        return 0;
    }
    // C and G are the codes whose two bits differ.
    let in_window = |word: Word<'_>, first: usize| {
        let (bits, letters) = (word.window(first), Word::BASES_PER_WINDOW.min(word.len() - first));
        ((bits ^ bits >> 1) & 0x5555_5555_5555_5555 & ((1 << (2 * letters)) - 1)).count_ones() as usize
    };
    let in_word = |word: Word<'_>| {
        (0..word.len()).step_by(Word::BASES_PER_WINDOW).map(|first| in_window(word, first)).sum::<usize>()
    };
    text.known_words(offsets).map(in_word).sum()
}
