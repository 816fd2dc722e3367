//! Rules out most candidates of a search with edits, eight at a time in vector registers.
//!
//! The pattern is cut into windows. A match has at least the sum of the edits that each window needs within K letters
//! of its place. Those are counted as Landau and Vishkin do, by how far each diagonal reaches with each number of edits.
//! Here a reach is a mask of low bits, which an addition carries across the matching letters.

use smallvec::SmallVec;

use super::probe::{Probe, even_bits};
use crate::column::vectorized;
use crate::sequence::{Alphabet, Text};

const LANES: usize = 8;
type Lanes = [u32; LANES];

/// With more edits, the windows would be too short to rule anything out.
pub(super) const MAX_EDITS: usize = 7;
const MIN_WINDOW: usize = 8;

#[derive(Clone, Debug)]
struct Window {
    offset: usize,
    /// For each base, the positions that it matches. Those past the window's end match every base.
    matching: [u32; 4],
}

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    windows: SmallVec<[Window; 8]>,
    max_edits: usize,
}

/// Where a match would start if it had no gaps, which may wrap below 0, and the edits that it is known to need.
pub(super) type Candidate = (usize, u32);

impl Sieve {
    /// It has no windows, and passes everything, unless the pattern is DNA with few edits.
    pub fn new(probe: &Probe, max_edits: usize) -> Self {
        let width = (32 - 2 * max_edits.min(MAX_EDITS)).min(31);
        let is_useful = |&offset: &usize| {
            probe.alphabet == Alphabet::Dna
                && max_edits <= MAX_EDITS
                && (offset == 0 || offset + MIN_WINDOW <= probe.len())
        };
        let blocks = probe.matching_bases();
        let window = |offset: usize| {
            let block = |block: usize, base: usize| u128::from(blocks.get(block).map_or(0, |masks| masks[base]));
            let bits = |base| ((block(offset / 64 + 1, base) << 64 | block(offset / 64, base)) >> (offset % 64)) as u32;
            Window {
                offset,
                matching: std::array::from_fn(|base| bits(base) | u32::MAX << width.min(probe.len() - offset)),
            }
        };
        Self { windows: (0..probe.len()).step_by(width).filter(is_useful).map(window).collect(), max_edits }
    }

    pub fn is_empty(&self) -> bool {
        self.windows.is_empty()
    }

    /// Drops candidates that cannot be matches. Unknown letters and the ends of records are ignored, since they can only
    /// add edits.
    pub fn sift(&self, text: &Text<'_>, candidates: &mut Vec<Candidate>) {
        vectorized(
            #[inline(always)]
            || self.sift_portably(text, candidates),
        );
    }

    #[inline(always)]
    pub fn sift_portably(&self, text: &Text<'_>, candidates: &mut Vec<Candidate>) {
        for window in &self.windows {
            // So few are most likely one match, found from each of its pieces.
            if window.offset > 0 && candidates.len() <= self.max_edits + 1 {
                break;
            }
            let mut kept = 0;
            for first in (0..candidates.len()).step_by(LANES) {
                let count = LANES.min(candidates.len() - first);
                let first_letter =
                    |(start, _): Candidate| start.wrapping_add(window.offset).wrapping_sub(self.max_edits);
                let mut letters = [[0; LANES]; 2];
                for lane in 0..count {
                    let position = first_letter(candidates[first + lane]);
                    (letters[0][lane], letters[1][lane]) =
                        (text.window(position) as u32, text.window(position.wrapping_add(16)) as u32);
                }
                // With a constant limit, the loops unroll and the reaches stay in registers.
                let edits = match self.max_edits {
                    1 => Self::least_edits(1, window, &letters),
                    2 => Self::least_edits(2, window, &letters),
                    3 => Self::least_edits(3, window, &letters),
                    4 => Self::least_edits(4, window, &letters),
                    more => Self::least_edits(more, window, &letters),
                };
                for lane in 0..count {
                    let (start, known) = candidates[first + lane];
                    // A window that would start before the text tells nothing.
                    let total = known + if first_letter((start, known)) < text.length() { edits[lane] } else { 0 };
                    candidates[kept] = (start, total);
                    kept += usize::from(total as usize <= self.max_edits);
                }
            }
            candidates.truncate(kept);
        }
    }

    /// The edits of `window` in each lane's 32 letters, or one more than the limit.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "plain loops over the lanes become vector instructions")]
    fn least_edits(max_edits: usize, window: &Window, letters: &[Lanes; 2]) -> Lanes {
        let diagonals = 2 * max_edits.min(MAX_EDITS) + 1;
        let ([a, c, g, t], mut planes) = (window.matching, [[0; LANES]; 2]);
        for lane in 0..LANES {
            planes[0][lane] = even_bits(letters[0][lane]) | even_bits(letters[1][lane]) << 16;
            planes[1][lane] = even_bits(letters[0][lane] >> 1) | even_bits(letters[1][lane] >> 1) << 16;
        }
        let mut matches = [[0; LANES]; 2 * MAX_EDITS + 1];
        for diagonal in 0..diagonals {
            for lane in 0..LANES {
                let (low, high) = (planes[0][lane] >> diagonal, planes[1][lane] >> diagonal);
                matches[diagonal][lane] = (!high & ((!low & a) | (low & c))) | (high & ((!low & g) | (low & t)));
            }
        }
        // Each reach includes the letter that stopped it, which the next edit passes.
        let (mut reaches, mut edits) = ([[0u32; LANES]; 2 * MAX_EDITS + 2], [0; LANES]);
        for _ in 0..max_edits + 1 {
            let (mut before, mut furthest) = ([0; LANES], [0; LANES]);
            for diagonal in 0..diagonals {
                let (own, after) = (reaches[diagonal], reaches[diagonal + 1]);
                for lane in 0..LANES {
                    let passed = own[lane] | after[lane] | before[lane] >> 1 | matches[diagonal][lane];
                    reaches[diagonal][lane] = passed ^ passed.wrapping_add(1);
                    furthest[lane] |= reaches[diagonal][lane];
                }
                before = own;
            }
            for lane in 0..LANES {
                edits[lane] += !furthest[lane] >> 31;
            }
        }
        edits
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::pattern::Letters;
    use crate::sequence::{PackedWords, Sequences, Strand, pack};

    #[test]
    fn both_paths_keep_a_planted_match_and_drop_most_other_places() {
        let mut random = fastrand::Rng::with_seed(1);
        for max_edits in (1..=4).cycle().take(40) {
            let letters: Vec<u8> = (0..1000).map(|_| b"ACGT"[random.usize(..4)]).collect();
            let (start, mut sequences) = (random.usize(..800), Sequences::new(Alphabet::Dna));
            let mut pattern = letters[start..start + random.usize(28..100)].to_vec();
            for _ in 0..max_edits {
                let place = random.usize(..pattern.len());
                pattern.splice(place..place + random.usize(..2), b"A".repeat(random.usize(..2)));
            }
            sequences.push("a", letters).unwrap();
            let (columns, packed) = (pack(sequences), PackedWords::of_word(Alphabet::Dna, &pattern).unwrap());
            let sieve =
                Sieve::new(&Probe::new(Alphabet::Dna, Letters::Plain(packed.whole()), Strand::Forward), max_edits);
            let mut vector: Vec<_> = (0..900).map(|start| (start, 0)).collect();
            let mut portable = vector.clone();
            sieve.sift(&Text::new(Alphabet::Dna, &columns), &mut vector);
            sieve.sift_portably(&Text::new(Alphabet::Dna, &columns), &mut portable);
            assert!(vector == portable && vector.len() < 40 && vector.iter().any(|&(kept, _)| kept == start));
        }
    }
}
