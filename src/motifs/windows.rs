//! Cuts a text into windows, takes a sample of them if they are very many, and drops those that copy others.

use std::collections::HashSet;

use super::sample::{Sample, UNKNOWN, Window};
use super::settings::Settings;
use super::shuffle::Scramble;
use crate::random::{Random, mix};
use crate::sequence::{Alphabet, Position, Text};

/// Records are cut into equal windows of about this many letters.
pub(super) const WINDOW_LETTERS: usize = 200;

/// A search looks at no more letters than this. Only its last step reads the whole text.
const MAX_SEARCHED_LETTERS: usize = 8 << 20;

/// What sort of input is searched. It decides the control and the test.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    /// Whether there are enough windows to hold some out.
    pub has_many_windows: bool,
    /// Whether the records are long ones, such as chromosomes or contigs.
    pub is_genome: bool,
}

impl Kind {
    const MANY_WINDOWS: usize = 200;
    const GENOME_RECORD_LETTERS: usize = 5000;

    pub fn of(text: &Text<'_>, windows: usize) -> Self {
        let is_genome = text.length() / text.records().len().max(1) > Self::GENOME_RECORD_LETTERS;
        Self { has_many_windows: windows >= Self::MANY_WINDOWS, is_genome }
    }

    /// DNA keeps its pairs of letters, or in a genome its triples, for the sake of codons.
    pub fn shuffle(self, settings: &Settings) -> Scramble<'static> {
        Scramble::Shuffle {
            order: if settings.alphabet == Alphabet::Dna { 1 + usize::from(self.is_genome) } else { 0 },
        }
    }
}

/// The windows of about `length` letters that have room for a motif, in a random order. Of a large text, they are a sample.
pub(super) fn cut(text: &Text<'_>, length: usize, settings: &Settings, mut random: Random) -> Vec<Window> {
    let share = MAX_SEARCHED_LETTERS as f64 / text.letter_counts().iter().sum::<usize>().max(1) as f64;
    let has_room = |window: &Window| {
        let inside = |segment: std::ops::Range<usize>| {
            segment.end.min(window.letters.end).saturating_sub(segment.start.max(window.letters.start))
        };
        text.segments_meeting(window.letters.clone()).any(|segment| inside(segment) >= *settings.lengths.start())
    };
    let mut windows = Vec::new();
    for record in text.records().map(|record| text.offsets(record.region)) {
        let count = ((record.len() + length / 2) / length).max(1);
        let boundary = |index: usize| record.start + (record.len() as u128 * index as u128 / count as u128) as usize;
        for (start, end) in (0..count).map(|index| (boundary(index), boundary(index + 1))) {
            let window =
                Window { letters: start..record.end.min(end + settings.lengths.end() - 1), starts: end - start };
            if (random.bits() as f64) < share * u64::MAX as f64 && has_room(&window) {
                windows.push(window);
            }
        }
    }
    random.shuffle(&mut windows);
    windows
}

/// The windows without those that copy a window of another record, wholly or nearly. Strains, homologues and duplicate
/// reads would otherwise make every word that they share look like a motif. Repeats within one record stay.
pub(super) fn without_copies(text: &Text<'_>, windows: Vec<Window>, settings: &Settings) -> Vec<Window> {
    if text.records().len() == 1 {
        return windows;
    }
    let sample = Sample::of_text(text, &windows);
    let mut seen = SeenWords::new(settings, sample.codes.len());
    let (mut whole_records, mut is_kept) = (HashSet::new(), vec![false; windows.len()]);
    // In the order of the text, the first of several copies is kept whole.
    let mut order = Vec::from_iter(0..windows.len());
    order.sort_unstable_by_key(|&index| windows[index].letters.start);
    for index in order {
        let (letters, source) = (sample.letters(&sample.windows[index]), &windows[index].letters);
        let record = text.locate(Position(source.start)).record;
        let is_whole = text.record(record).region.end == letters.len();
        let is_duplicate = is_whole && !whole_records.insert(canonical(letters, settings.both_strands));
        is_kept[index] = !is_duplicate && seen.insert_unless_copy(letters, record.index() as u32);
    }
    windows.into_iter().zip(is_kept).filter_map(|(window, is_kept)| is_kept.then_some(window)).collect()
}

/// The same letters for a sequence and, on both strands, for its reverse complement.
fn canonical(letters: &[u8], both_strands: bool) -> Vec<u8> {
    let reverse = letters.iter().rev().map(|&code| if code == UNKNOWN { code } else { code ^ 3 });
    if both_strands && reverse.clone().lt(letters.iter().copied()) { reverse.collect() } else { letters.to_vec() }
}

/// The long words of the windows that were kept, each with the first record that had it.
struct SeenWords {
    /// A word may overwrite another, which only hides a little of a copy.
    slots: Vec<(u32, u32)>,
    word_length: usize,
    letter_bits: usize,
    both_strands: bool,
    /// The ends and the hashes of the present window's words.
    words: Vec<(usize, u64)>,
}

impl SeenWords {
    /// One word in this many is looked at, chosen by its hash so that all copies choose the same.
    const THINNING: u64 = 4;
    /// A window is a copy if shared words cover this many of its letters, which is more than any motif has...
    const MIN_COVERED: usize = 60;
    /// ...and this share of them.
    const MIN_COVERED_SHARE: f64 = 0.5;

    fn new(settings: &Settings, letters: usize) -> Self {
        let (word_length, letter_bits) = if settings.alphabet == Alphabet::Dna { (20, 2) } else { (8, 5) };
        let slots = vec![(0, 0); (2 * letters / Self::THINNING as usize).next_power_of_two()];
        Self { slots, word_length, letter_bits, both_strands: settings.both_strands, words: Vec::new() }
    }

    /// Returns whether the window is new.
    fn insert_unless_copy(&mut self, letters: &[u8], record: u32) -> bool {
        let bits = self.word_length * self.letter_bits;
        let (mut forward, mut reverse, mut known) = (0u64, 0u64, 0);
        self.words.clear();
        for (end, &code) in (1..).zip(letters) {
            known = if code == UNKNOWN { 0 } else { known + 1 };
            forward = (forward << self.letter_bits | u64::from(code)) & ((1 << bits) - 1);
            reverse = reverse >> 2 | u64::from(!code & 3) << (bits - 2);
            let hash = mix(if self.both_strands { forward.min(reverse) } else { forward });
            if known >= self.word_length && hash.is_multiple_of(Self::THINNING) {
                self.words.push((end, hash / Self::THINNING));
            }
        }
        let mask = self.slots.len() - 1;
        let slot_and_tag = |hash: u64| (hash as usize & mask, (hash >> 30) as u32 | 1);
        let (mut covered, mut covered_to) = (0, 0);
        for &(end, hash) in &self.words {
            let (slot, tag) = slot_and_tag(hash);
            if self.slots[slot].0 == tag && self.slots[slot].1 != record {
                covered += (end - covered_to).min(self.word_length);
                covered_to = end;
            }
        }
        if covered >= Self::MIN_COVERED && covered as f64 >= Self::MIN_COVERED_SHARE * letters.len() as f64 {
            return false;
        }
        for (slot, tag) in self.words.iter().map(|&(_, hash)| slot_and_tag(hash)) {
            if self.slots[slot].0 != tag {
                self.slots[slot] = (tag, record);
            }
        }
        true
    }
}
