//! A command around the genedex library, which has none, for the benchmarks to run beside bustree.
//!
//! `genedex-peer build GENOME.fa INDEX` writes an index. `genedex-peer count INDEX PATTERNS.fa` prints the number of
//! hits of each pattern on both strands, where a palindrome's sites count once.

use std::error::Error;
use std::io::Write;

use genedex::{FmIndex, FmIndexConfig, alphabet};
use rayon::prelude::*;

fn read_records(path: &str) -> std::io::Result<Vec<Vec<u8>>> {
    let mut records = Vec::<Vec<u8>>::new();
    for line in std::fs::read_to_string(path)?.lines() {
        match records.last_mut() {
            Some(record) if !line.starts_with('>') => record.extend(line.as_bytes()),
            _ => records.push(Vec::new()),
        }
    }
    Ok(records)
}

fn count(index: &FmIndex<i32>, patterns: &[Vec<u8>]) -> String {
    let complement = |&letter: &u8| b"TGAC"[usize::from(letter >> 1 & 3)];
    let reversed: Vec<Vec<u8>> = patterns.iter().map(|letters| letters.iter().rev().map(complement).collect()).collect();
    let [forward, reverse] = [patterns, &reversed].map(|strand| index.count_many(strand.iter().map(Vec::as_slice)));
    let is_palindrome = patterns.iter().zip(&reversed).map(|(pattern, reversed)| pattern == reversed);
    let totals = forward.zip(reverse).zip(is_palindrome).map(|((one, other), once)| one + if once { 0 } else { other });
    totals.map(|total| total.to_string() + "\n").collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["build", genome, index] => {
            let mut records = read_records(genome)?;
            records.iter_mut().flatten().filter(|letter| !b"ACGTacgt".contains(letter)).for_each(|letter| *letter = b'N');
            FmIndexConfig::<i32>::new().construct_index(records, alphabet::ascii_dna_with_n()).save_to_file(index)?;
        }
        ["count", index, patterns] => {
            let (index, patterns) = rayon::join(|| FmIndex::<i32>::load_from_file(index), || read_records(patterns));
            let index = index?;
            let chunks: Vec<_> = patterns?.par_chunks(1 << 12).map(|chunk| count(&index, chunk)).collect();
            std::io::stdout().write_all(chunks.concat().as_bytes())?;
        }
        _ => return Err("usage: genedex-peer build GENOME.fa INDEX | count INDEX PATTERNS.fa".into()),
    }
    Ok(())
}
