use super::sample::{Sample, reverse_complement, samples};
use crate::search::{Patterns, SearchOptions, search_many};
use crate::sequence::{Alphabet, Strand};

pub fn matches(alphabet: Alphabet, wanted: u8, letter: u8) -> bool {
    let meanings: &[u8] = match (alphabet, wanted) {
        (Alphabet::Dna, b'N') | (Alphabet::Protein, b'X') => return letter != b'?',
        (Alphabet::Dna, b'R') => b"AG",
        (Alphabet::Dna, b'Y') => b"CT",
        (Alphabet::Dna, b'B') => b"CGT",
        (Alphabet::Dna, b'V') => b"ACG",
        (Alphabet::Protein, b'B') => b"DN",
        _ => &[wanted],
    };
    meanings.contains(&letter)
}

/// Record, start, strand and end of each hit, by a plain scan.
fn scan(sample: &Sample, pattern: &[u8], forward_only: bool) -> Vec<(usize, usize, Strand, usize)> {
    let mut strands = vec![(Strand::Forward, pattern.to_vec())];
    if sample.alphabet == Alphabet::Dna && !forward_only && reverse_complement(pattern) != pattern {
        strands.push((Strand::Reverse, reverse_complement(pattern)));
    }
    let mut hits = Vec::new();
    for segment in sample.segments() {
        for (start, window) in (segment.start + 1..).zip(segment.letters.windows(pattern.len())) {
            for (strand, pattern) in &strands {
                if pattern.iter().zip(window).all(|(&wanted, &letter)| matches(sample.alphabet, wanted, letter)) {
                    hits.push((segment.record, start, *strand, start + pattern.len() - 1));
                }
            }
        }
    }
    hits
}

pub fn draw_pattern(sample: &mut Sample, longest: usize) -> Vec<u8> {
    let mut pattern = sample.draw_word(longest);
    let codes: &[u8] = match sample.alphabet {
        Alphabet::Dna => b"NRYBV",
        Alphabet::Protein => b"XB",
        _ => return pattern,
    };
    while sample.random.u8(..3) == 0 {
        let place = sample.random.usize(..pattern.len());
        pattern[place] = codes[sample.random.usize(..codes.len())];
    }
    pattern
}

#[test]
fn hits_and_counts_equal_a_scan() {
    for mut sample in samples(120, 1500) {
        let index = sample.index_for_lookups();
        let tree = index.tree();
        let words: Vec<_> = (0..40).map(|round| draw_pattern(&mut sample, [4, 12, 70, 300][round % 4])).collect();

        let options = SearchOptions { forward_only: sample.seed % 3 == 0, ..SearchOptions::default() };
        let mut patterns = Patterns::new(sample.alphabet, &options).unwrap();
        words.iter().for_each(|word| patterns.push(word).unwrap());
        for (word, hits) in words.iter().zip(search_many(&tree, &patterns).unwrap()) {
            let expected = scan(&sample, word, options.forward_only);
            let found =
                hits.iter().map(|hit| (hit.region.record.index(), hit.region.start, hit.strand, hit.region.end));
            assert_eq!(found.collect::<Vec<_>>(), expected, "seed {}, {}", sample.seed, word.escape_ascii());
            assert_eq!(hits.count(), expected.len());
        }
    }
}
