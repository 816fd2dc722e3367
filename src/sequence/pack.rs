//! Turns gathered records into the columns of a text.

use std::collections::BTreeMap;

use super::alphabet::byte_counts;
use super::{Alphabet, Sequences, spelling, text};
use crate::column::{Boundaries, ColumnBuffer, ColumnSet};

/// The columns of [`Text`](super::Text) and [`Spelling`](super::Spelling).
pub(crate) fn pack(sequences: Sequences) -> ColumnSet {
    let (alphabet, letters, length) = (sequences.alphabet, &sequences.letters, sequences.length());
    let mut runs = Runs::new(&sequences);
    let pack_letters = |packed: &mut [u8]| _ = alphabet.pack(&letters.bytes, packed);
    let ((packed, counts), ()) = rayon::join(
        || (ColumnBuffer::filled(alphabet.width(), length, pack_letters), code_counts(&sequences)),
        || letters.iter().for_each(|record| runs.scan(record)),
    );

    let Sequences { names, descriptions, letters, .. } = sequences;

    // The small columns lie together, so that opening a file touches few pages.
    let mut columns = ColumnSet::default();
    columns.insert(text::LETTERS, packed);
    columns.insert(text::LETTER_COUNTS, ColumnBuffer::fitting(&counts));
    columns.insert(text::SEGMENT_STARTS, ColumnBuffer::fitting(&runs.segment_starts));
    columns.insert(text::SEGMENT_ENDS, ColumnBuffer::fitting(&runs.segment_ends));
    columns.insert(text::SEGMENT_DIRECTORY, Boundaries::directory(&runs.segment_ends, length));
    columns.insert(text::SEGMENT_LENGTHS, ColumnBuffer::fitting(&runs.segment_lengths()));
    columns.insert(text::RECORD_ENDS, ColumnBuffer::fitting(&letters.ends));
    columns.insert(text::RECORD_DIRECTORY, Boundaries::directory(&letters.ends, length));
    columns.insert(text::NAMES, ColumnBuffer::from_bytes(names.bytes, 8));
    columns.insert(text::NAME_ENDS, ColumnBuffer::fitting(&names.ends));
    columns.insert(spelling::DESCRIPTIONS, ColumnBuffer::from_bytes(descriptions.bytes, 8));
    columns.insert(spelling::DESCRIPTION_ENDS, ColumnBuffer::fitting(&descriptions.ends));
    columns.insert(spelling::LOWER_CASE, ColumnBuffer::fitting(&runs.lower_case));
    columns.insert(spelling::URACIL, ColumnBuffer::fitting(&runs.uracil));
    columns.insert(spelling::UNKNOWN, ColumnBuffer::fitting(&runs.unknown));
    columns.insert(spelling::UNKNOWN_LETTERS, ColumnBuffer::from_bytes(runs.unknown_letters, 8));
    columns
}

fn code_counts(sequences: &Sequences) -> Vec<usize> {
    let mut counts = vec![0; sequences.alphabet.size()];
    for (letter, count) in (0..=u8::MAX).zip(byte_counts(&sequences.letters.bytes)) {
        if let Some(code) = sequences.code(letter) {
            counts[usize::from(code)] += count;
        }
    }
    counts
}

// The traits of a letter, each of which can end a run.
const KNOWN: u8 = 1;
const UNKNOWN: u8 = 2;
const UPPER: u8 = 4;
const LOWER: u8 = 8;
const THYMINE: u8 = 16;
const URACIL: u8 = 32;
const MASKED: u8 = 64;

/// Finds the segments, and the runs of letters that the codes alone cannot restore: lower case, U and unknown letters.
struct Runs {
    traits: [u8; 256],
    scanned: usize,
    segment_starts: Vec<usize>,
    segment_ends: Vec<usize>,
    lower_case: Vec<usize>,
    uracil: Vec<usize>,
    unknown: Vec<usize>,
    unknown_letters: Vec<u8>,
}

impl Runs {
    fn new(sequences: &Sequences) -> Self {
        let alphabet = sequences.alphabet;
        let traits = std::array::from_fn(|letter| {
            let letter = letter as u8;
            let known = match (sequences.code(letter), alphabet.code(letter)) {
                (Some(_), _) => KNOWN,
                (None, Some(_)) => MASKED,
                (None, None) => UNKNOWN,
            };
            let case = match letter {
                b'A'..=b'Z' if alphabet != Alphabet::Text => UPPER,
                b'a'..=b'z' if alphabet != Alphabet::Text => LOWER,
                _ => 0,
            };
            let base = match letter {
                b'T' | b't' if alphabet == Alphabet::Dna => THYMINE,
                b'U' | b'u' if alphabet == Alphabet::Dna => URACIL,
                _ => 0,
            };
            known | case | base
        });
        Self {
            traits,
            scanned: 0,
            segment_starts: Vec::new(),
            segment_ends: Vec::new(),
            lower_case: Vec::new(),
            uracil: Vec::new(),
            unknown: Vec::new(),
            unknown_letters: Vec::new(),
        }
    }

    fn in_segment(&self) -> bool {
        self.segment_starts.len() > self.segment_ends.len()
    }

    /// The traits that would start or end a run at this point.
    fn notable(&self) -> u8 {
        let known = if self.in_segment() { MASKED } else { KNOWN };
        let case = if self.lower_case.len().is_multiple_of(2) { LOWER } else { UPPER };
        let base = if self.uracil.len().is_multiple_of(2) { URACIL } else { THYMINE };
        UNKNOWN | known | case | base
    }

    fn scan(&mut self, record: &[u8]) {
        let mut notable = self.notable();
        for (offset, &letter) in record.iter().enumerate() {
            let traits = self.traits[usize::from(letter)] & notable;
            if traits != 0 {
                self.note(self.scanned + offset, letter, traits);
                notable = self.notable();
            }
        }
        self.scanned += record.len();
        if self.in_segment() {
            self.segment_ends.push(self.scanned);
        }
    }

    fn note(&mut self, position: usize, letter: u8, traits: u8) {
        if traits & (UPPER | LOWER) != 0 {
            self.lower_case.push(position);
        }
        if traits & (THYMINE | URACIL) != 0 {
            self.uracil.push(position);
        }
        if traits & KNOWN != 0 {
            self.segment_starts.push(position);
        }
        if traits & (UNKNOWN | MASKED) != 0 && self.in_segment() {
            self.segment_ends.push(position);
        }
        if traits & UNKNOWN != 0 {
            let letter = letter.to_ascii_uppercase();
            match self.unknown.last_mut() {
                Some(end) if *end == position && self.unknown_letters.last() == Some(&letter) => *end += 1,
                _ => {
                    self.unknown.extend([position, position + 1]);
                    self.unknown_letters.push(letter);
                }
            }
        }
    }

    fn segment_lengths(&self) -> Vec<usize> {
        let mut lengths = BTreeMap::new();
        for (start, end) in self.segment_starts.iter().zip(&self.segment_ends) {
            *lengths.entry(end - start).or_insert(0) += 1;
        }
        lengths.into_iter().flat_map(<[usize; 2]>::from).collect()
    }
}
