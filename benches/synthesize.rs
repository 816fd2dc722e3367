//! Writes a seeded, synthetic genome of mutated and shuffled pieces of real ones, with satellites
//! and runs of N, and beside it the answers that a plain scan of it gives.
//!
//! `synthesize LETTERS RECORDS UNKNOWN_PERCENT SOURCE...` writes `synthetic.fa`, `patterns.txt`,
//! `hits.tsv` (pattern, record, start) and `counts.tsv` (word, count).

use std::collections::HashSet;
use std::error::Error;
use std::fs::File;
use std::io::{self, BufWriter, Write};

use bustree::Silent;
use bustree::sequence::{ReadOptions, Sequences};
use fastrand::Rng;

const BASES: &[u8; 4] = b"ACGT";
const PATTERN_LENGTH: usize = 24;
const WORD_LENGTH: usize = 6;
/// The mean distance between mutations, in a copied piece and in a satellite.
const PIECE_SPACING: usize = 12;
const SATELLITE_SPACING: usize = 50;
/// A word of `planted` follows each stretch of this many letters.
const PLANT_SPACING: usize = 20_000_000;

struct Generator {
    random: Rng,
    pool: Vec<u8>,
    planted: Vec<Vec<u8>>,
    unknown_percent: usize,
}

impl Generator {
    fn piece(&mut self, length: usize) -> Vec<u8> {
        self.pool[self.random.usize(..self.pool.len() - length)..][..length].to_vec()
    }

    fn mutated(&mut self, mut letters: Vec<u8>, spacing: usize) -> Vec<u8> {
        let mut place = self.random.usize(..spacing);
        while let Some(letter) = letters.get_mut(place) {
            *letter = BASES[(code(*letter).unwrap_or(0) + self.random.usize(1..4)) % 4];
            place += self.random.usize(1..2 * spacing);
        }
        letters
    }

    fn record(&mut self, length: usize) -> Vec<u8> {
        let mut record = Vec::new();
        while record.len() < length {
            let end = length.min(record.len() + PLANT_SPACING);
            while record.len() < end {
                let size = self.random.usize(1000..200_000);
                let (letters, spacing) = match self.random.usize(..100) {
                    _ if self.random.usize(..100) < self.unknown_percent => (vec![b'N'; size], 0),
                    0 => (self.piece(171).repeat(size / 171), SATELLITE_SPACING),
                    1 => (b"GGAAT".repeat(size / 5), SATELLITE_SPACING),
                    _ => (self.piece(size), PIECE_SPACING),
                };
                record.extend(if spacing == 0 { letters } else { self.mutated(letters, spacing) });
            }
            record.truncate(end - PATTERN_LENGTH);
            record.extend(&self.planted[self.random.usize(..self.planted.len())]);
        }
        record
    }
}

fn code(letter: u8) -> Option<usize> {
    (letter != b'N').then_some(usize::from(((letter >> 1) ^ (letter >> 2)) & 3))
}

/// Counts the words of a record, and writes where the patterns occur.
fn scan(
    record: &[u8],
    name: &str,
    patterns: &HashSet<Vec<u8>>,
    counts: &mut [u64],
    hits: &mut impl Write,
) -> io::Result<()> {
    const FILTER: usize = 1 << 20;
    let roll = |window: usize, letter: u8| (window << 2 | code(letter).unwrap_or(0)) % FILTER;
    let mut may_end_one = vec![false; FILTER];
    patterns.iter().for_each(|pattern| may_end_one[pattern.iter().copied().fold(0, roll)] = true);
    let (mut window, mut known) = (0, 0);
    for (place, &letter) in record.iter().enumerate() {
        (window, known) = (roll(window, letter), if letter == b'N' { 0 } else { known + 1 });
        counts[window % (1 << (2 * WORD_LENGTH))] += u64::from(known >= WORD_LENGTH);
        if known >= PATTERN_LENGTH && may_end_one[window] {
            let start = place + 1 - PATTERN_LENGTH;
            if patterns.contains(&record[start..=place]) {
                writeln!(hits, "{}\t{name}\t{}", record[start..=place].escape_ascii(), start + 1)?;
            }
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [letters, records, unknown_percent, sources @ ..] = &arguments[..] else {
        return Err("usage: synthesize LETTERS RECORDS UNKNOWN_PERCENT SOURCE...".into());
    };
    let (letters, records): (usize, usize) = (letters.parse()?, records.parse()?);
    let sources = Sequences::read(sources, &ReadOptions::default(), &Silent)?;
    let pool = sources.records().flat_map(|(_, letters)| letters).map(u8::to_ascii_uppercase);
    let pool = pool.filter(|letter| BASES.contains(letter)).collect();
    let mut random = Rng::with_seed(1);
    let planted = (0..50).map(|_| (0..PATTERN_LENGTH).map(|_| BASES[random.usize(..4)]).collect()).collect();
    let mut generator = Generator { random, pool, planted, unknown_percent: unknown_percent.parse()? };
    let mut patterns: HashSet<_> = (0..1000).map(|_| generator.piece(PATTERN_LENGTH)).collect();
    patterns.extend(generator.planted.iter().cloned());
    std::fs::write("patterns.txt", Vec::from_iter(patterns.iter().cloned()).join(&b'\n'))?;

    let create = |name| File::create(name).map(BufWriter::new);
    let (mut fasta, mut hits, mut table) = (create("synthetic.fa")?, create("hits.tsv")?, create("counts.tsv")?);
    let mut counts = vec![0; 1 << (2 * WORD_LENGTH)];
    for number in 1..=records {
        let (name, record) = (format!("synthetic{number}"), generator.record(letters / records));
        scan(&record, &name, &patterns, &mut counts, &mut hits)?;
        writeln!(fasta, ">{name}")?;
        fasta.write_all(&record)?;
        writeln!(fasta)?;
    }
    for (rank, count) in counts.into_iter().enumerate() {
        let word: String = (0..WORD_LENGTH).rev().map(|place| char::from(BASES[rank >> (2 * place) & 3])).collect();
        writeln!(table, "{word}\t{count}")?;
    }
    Ok([fasta, hits, table].iter_mut().try_for_each(Write::flush)?)
}
