//! Random texts, and what a plain scan finds in them.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::file::{Container, Workspace};
use crate::scratch::Scratch;
use crate::sequence::{Alphabet, Sequences};
use crate::tree::Layout;
use crate::{Form, Index, SaveOptions, Silent};

pub struct Sample {
    pub seed: u64,
    pub random: Rng,
    pub alphabet: Alphabet,
    /// As written, with lower case, U and unknown letters.
    pub records: Vec<Vec<u8>>,
    /// The known letters that were drawn from, as the tree spells them.
    pub letters: Vec<u8>,
}

/// A maximal run of known letters, as the tree spells them.
pub struct Segment {
    pub record: usize,
    /// The 0-based offsets of its first letter in its record and in the whole text.
    pub start: usize,
    pub offset: usize,
    pub letters: Vec<u8>,
}

/// `count` samples of up to about `size` letters a record, in all three alphabets.
pub fn samples(count: u64, size: usize) -> impl Iterator<Item = Sample> {
    let alphabets = [Alphabet::Dna, Alphabet::Protein, Alphabet::Dna, Alphabet::Text];
    (0..count).map(move |seed| Sample::new(seed, alphabets[seed as usize % 4], size))
}

impl Sample {
    pub fn new(seed: u64, alphabet: Alphabet, size: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut letters = match alphabet {
            Alphabet::Dna => b"ACGT".to_vec(),
            Alphabet::Protein => b"ACDEFGHIKLMNOPQRSTUVWY".to_vec(),
            _ => (0..=u8::MAX).collect(),
        };
        random.shuffle(&mut letters);
        letters.truncate([1, 2, 2, 3, 4, 4, 4, 256][random.usize(..8)]);
        let mut sample = Self { seed, random, alphabet, records: Vec::new(), letters };
        for _ in 0..sample.random.usize(1..5) {
            let record = sample.draw_record(size);
            sample.records.push(record);
        }
        sample
    }

    pub fn of(alphabet: Alphabet, records: &[&str]) -> Self {
        let records: Vec<_> = records.iter().map(|record| record.as_bytes().to_vec()).collect();
        let mut letters: Vec<u8> = records.concat().into_iter().filter_map(|letter| known(alphabet, letter)).collect();
        letters.sort_unstable();
        letters.dedup();
        Self { seed: 0, random: Rng::with_seed(0), alphabet, records, letters }
    }

    /// Random stretches, periodic ones, copies of earlier ones, and unknown letters.
    fn draw_record(&mut self, size: usize) -> Vec<u8> {
        let mut record = Vec::new();
        let wanted = self.random.usize(..=size);
        while record.len() < wanted {
            let length = self.random.usize(1..=wanted - record.len());
            match self.random.u8(..8) {
                0 | 1 => {
                    let period = self.random.usize(1..6);
                    record.extend(self.random_word(period).into_iter().cycle().take(length));
                }
                2 | 3 => {
                    let earlier = [self.records.concat(), record.clone()].concat();
                    record.extend(earlier.iter().skip(self.random.usize(..=earlier.len())).take(length));
                }
                4 if self.alphabet == Alphabet::Dna => record.extend(&b"NNnR-"[self.random.usize(..5)..]),
                4 if self.alphabet == Alphabet::Protein => record.extend(&b"XxB*X"[self.random.usize(..5)..]),
                _ => record.extend(self.random_word(length)),
            }
        }
        if self.alphabet != Alphabet::Text {
            let (start, end) = (self.random.usize(..=record.len()), self.random.usize(..=record.len()));
            record[start.min(end)..end].make_ascii_lowercase();
        }
        if self.alphabet == Alphabet::Dna && self.random.u8(..4) == 0 {
            record.iter_mut().filter(|letter| **letter == b'T').step_by(2).for_each(|letter| *letter = b'U');
        }
        record
    }

    /// Letters are skewed towards the first.
    pub fn random_word(&mut self, length: usize) -> Vec<u8> {
        let size = self.letters.len();
        (0..length).map(|_| self.letters[self.random.usize(..size).min(self.random.usize(..2 * size))]).collect()
    }

    /// A word of 1 to `longest` letters: mostly a piece of the text that may span a boundary.
    pub fn draw_word(&mut self, longest: usize) -> Vec<u8> {
        let joined: Vec<u8> = self.segments().into_iter().flat_map(|segment| segment.letters).collect();
        let length = self.random.usize(1..=longest);
        if joined.is_empty() || self.random.u8(..5) == 0 {
            return self.random_word(length);
        }
        joined.into_iter().skip(self.random.usize(..self.known_letters())).take(length).collect()
    }

    pub fn known_letters(&self) -> usize {
        self.segments().iter().map(|segment| segment.letters.len()).sum()
    }

    pub fn sequences(&self) -> Sequences {
        let mut sequences = Sequences::new(self.alphabet);
        for (number, record) in self.records.iter().enumerate() {
            sequences.push(format!("r{number} record\t{number}"), record).unwrap();
        }
        sequences
    }

    /// Built with thresholds that the seed picks, saved in any form, and opened again.
    pub fn index(&self) -> Index {
        Index::of_container(self.container(), &Silent).unwrap()
    }

    /// Likewise, but a compressed file of DNA is read in place.
    pub fn index_for_lookups(&self) -> Index {
        match self.container() {
            container if container.has_transform() => Index::in_place(container.into(), &Silent).unwrap(),
            container => Index::of_container(container, &Silent).unwrap(),
        }
    }

    fn container(&self) -> Container {
        let mut random = Rng::with_seed(self.seed);
        let layout = Layout {
            min_position_bits: [1, 1, 33, 40][random.usize(..4)],
            tall_ancestors: [0, 2, 128][random.usize(..3)],
            suffixes_per_bucket: [1, 10, 1000][random.usize(..3)],
            max_dealt: [30, 1 << 20][random.usize(..2)],
            max_sorted: [25, usize::MAX, usize::MAX][random.usize(..3)],
            max_held: [200, usize::MAX][random.usize(..2)],
            spills_leaves: random.bool(),
            cover_bits: [1, 2, 5][random.usize(..3)],
            max_cached_segments: [0, usize::MAX][random.usize(..2)],
            letters_per_run: [1, usize::MAX][random.usize(..2)],
            keeps_nodes: true,
            may_be_runs: false,
            phrase_bits: random.u32(1..4),
            max_phrase_bytes: usize::MAX,
            window_bits: [2, 4, 8][random.usize(..3)],
            max_phrase_percent: [0, usize::MAX][random.usize(..2)],
        };
        let sequences = self.sequences();
        let mut scratch = Scratch::unused();
        scratch.chunk = 64;
        let built = Index::build_with(sequences.digest(), sequences, layout, &scratch, &Silent).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let output = SaveOptions::default().claim(&folder.path().join("sample"), &Silent).unwrap();
        let form = [Form::Mapped, Form::Compressed, Form::Lean][random.usize(..3)];
        built.write_within(&[], output, form, &Workspace { layout, scratch }, &Silent).unwrap();
        Container::open(&folder.path().join("sample")).unwrap()
    }

    pub fn segments(&self) -> Vec<Segment> {
        let mut segments = Vec::new();
        let mut before = 0;
        for (record, letters) in self.records.iter().enumerate() {
            let mut start = 0;
            for run in letters.split(|&letter| known(self.alphabet, letter).is_none()) {
                let letters: Vec<u8> = run.iter().filter_map(|&letter| known(self.alphabet, letter)).collect();
                segments.push(Segment { record, start, offset: before + start, letters });
                start += run.len() + 1;
            }
            before += letters.len();
        }
        segments.retain(|segment| !segment.letters.is_empty());
        segments
    }

    /// The offsets in the whole text where `word` occurs, ascending.
    pub fn occurrences(&self, word: &[u8]) -> Vec<usize> {
        let mut offsets = Vec::new();
        for segment in self.segments() {
            let windows = segment.letters.windows(word.len()).enumerate();
            offsets.extend(windows.filter(|(_, window)| *window == word).map(|(start, _)| segment.offset + start));
        }
        offsets
    }

    /// Every word of at most `longest` letters that occurs, with its count.
    pub fn word_counts(&self, longest: usize) -> BTreeMap<Vec<u8>, usize> {
        let mut counts = BTreeMap::new();
        for segment in self.segments() {
            for window in (1..=longest.min(segment.letters.len())).flat_map(|length| segment.letters.windows(length)) {
                *counts.entry(window.to_vec()).or_insert(0) += 1;
            }
        }
        counts
    }

    /// The share of each byte among the known letters.
    pub fn frequencies(&self) -> [f64; 256] {
        let mut counts = [0.0; 256];
        self.segments()
            .iter()
            .flat_map(|segment| &segment.letters)
            .for_each(|&letter| counts[usize::from(letter)] += 1.0);
        let total = self.known_letters().max(1) as f64;
        counts.map(|count| count / total)
    }
}

fn known(alphabet: Alphabet, letter: u8) -> Option<u8> {
    match (alphabet, letter.to_ascii_uppercase()) {
        (Alphabet::Dna, b'U') => Some(b'T'),
        (Alphabet::Dna, upper) => b"ACGT".contains(&upper).then_some(upper),
        (Alphabet::Protein, upper) => (upper.is_ascii_alphabetic() && !b"BJXZ".contains(&upper)).then_some(upper),
        _ => Some(letter),
    }
}

pub fn reverse_complement(word: &[u8]) -> Vec<u8> {
    let (from, to) = (b"ACGTRYSWKMBDHVN?", b"TGCAYRSWMKVHDBN?");
    word.iter().rev().map(|letter| to[from.iter().position(|other| other == letter).unwrap()]).collect()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!((found - expected).abs() <= tolerance * expected.abs() + 1e-11, "{what:?}: {found} is not {expected}");
}
