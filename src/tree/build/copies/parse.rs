//! Cuts a text into phrases, and gives up early if too many of them are new.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use rayon::prelude::*;

use crate::column::WINDOW_BITS;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{Text, Word};
use crate::tree::Layout;

/// The letters that one thread scans at a time.
const PIECE: usize = if cfg!(test) { 50 } else { 1 << 17 };

/// The memory that the later steps take for each letter of the distinct phrases, and for each phrase of the text.
const BYTES_PER_LETTER: usize = 40;
const BYTES_PER_OCCURRENCE: usize = 64;

/// A distinct phrase, by its first occurrence.
#[derive(Clone, Copy)]
pub(super) struct Phrase {
    pub start: usize,
    pub length: u32,
    /// Whether it ends a segment. Any other phrase ends with the window at which the next starts.
    pub is_last: bool,
}

pub(super) struct Parse {
    /// The letters of a window.
    pub overlap: usize,
    pub phrases: Vec<Phrase>,
    /// For each phrase of the text in turn, its number among the distinct ones and its start.
    pub numbers: Vec<u32>,
    pub starts: Vec<usize>,
}

#[derive(PartialEq)]
struct Letters<'a> {
    word: Word<'a>,
    width: usize,
    is_last: bool,
}

impl Eq for Letters<'_> {}

impl Hash for Letters<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for first in (0..self.word.len()).step_by(WINDOW_BITS / self.width) {
            let bits = ((self.word.len() - first) * self.width).min(WINDOW_BITS);
            hasher.write_u64(self.word.window(first) << (64 - bits));
        }
    }
}

impl Parse {
    pub fn new(text: &Text<'_>, layout: Layout, progress: &dyn Progress) -> Result<Option<Self>> {
        let (width, length) = (text.alphabet().width(), text.length());
        let overlap = (layout.window_bits / width).max(if width == 2 { 1 } else { layout.window_bits / 4 });
        if text.segment_lengths().next_back().is_none_or(|(longest, _)| longest >= u32::MAX as usize) {
            return Ok(None);
        }
        let mut parse = Self { overlap, phrases: Vec::new(), numbers: Vec::new(), starts: Vec::new() };
        let (mut known, mut letters, mut start) = (HashMap::new(), 0, None);
        let firsts: Vec<_> = (0..length).step_by(PIECE).collect();
        for wave in firsts.chunks(2 * rayon::current_num_threads()) {
            check_cancelled(progress)?;
            let cuts_in = |&first: &usize| cuts(text, first..length.min(first + PIECE), overlap, layout.phrase_bits);
            for cut in wave.par_iter().map(cuts_in).collect::<Vec<_>>().into_iter().flatten() {
                let (first, end, is_last) = match (start, cut) {
                    (Some(first), Cut::Window(window)) => (first, window + overlap, false),
                    (Some(first), Cut::SegmentEnd(end)) => (first, end, true),
                    (_, Cut::SegmentStart(first) | Cut::Window(first) | Cut::SegmentEnd(first)) => {
                        start = Some(first);
                        continue;
                    }
                };
                start = (!is_last).then(|| end - overlap);
                let number = *known
                    .entry(Letters { word: text.word(first, end - first), width, is_last })
                    .or_insert_with(|| {
                        letters += end - first;
                        parse.phrases.push(Phrase { start: first, length: (end - first) as u32, is_last });
                        parse.phrases.len() as u32 - 1
                    });
                parse.numbers.push(number);
                parse.starts.push(first);
            }
            let bytes = BYTES_PER_LETTER * letters + BYTES_PER_OCCURRENCE * parse.numbers.len();
            let work = letters + 4 * parse.numbers.len();
            if work > layout.max_phrase_work(length).min(u32::MAX as usize / 2) || bytes > layout.max_phrase_bytes {
                return Ok(None);
            }
        }
        Ok(Some(parse))
    }
}

#[derive(Clone, Copy)]
enum Cut {
    SegmentStart(usize),
    /// A window with a rare hash value, which lies inside a segment and does not start it.
    Window(usize),
    SegmentEnd(usize),
}

/// The cuts at these `positions`, in order. The end of a segment counts as lying at its last letter.
fn cuts(text: &Text<'_>, positions: Range<usize>, overlap: usize, phrase_bits: u32) -> Vec<Cut> {
    let (width, mut cuts) = (text.alphabet().width(), Vec::new());
    let (mask, per_load) = ((1 << (overlap * width)) - 1, WINDOW_BITS / width + 1 - overlap);
    // The constant keeps a run of A from being cut at every letter.
    let is_rare =
        |window: u64| ((window & mask) ^ 0x5bd1_e995).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - phrase_bits) == 0;
    for segment in text.segments_meeting(positions.clone()) {
        cuts.extend(positions.contains(&segment.start).then_some(Cut::SegmentStart(segment.start)));
        let windows =
            positions.start.max(segment.start + 1)..positions.end.min((segment.end + 1).saturating_sub(overlap));
        for first in windows.clone().step_by(per_load) {
            let mut letters = text.window(first);
            for position in first..windows.end.min(first + per_load) {
                if is_rare(letters) {
                    cuts.push(Cut::Window(position));
                }
                letters >>= width;
            }
        }
        cuts.extend(positions.contains(&(segment.end - 1)).then_some(Cut::SegmentEnd(segment.end)));
    }
    cuts
}
