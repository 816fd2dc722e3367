use fastrand::Rng;

use super::matrix::reverse_complement;
use super::*;
use crate::sequence::{Alphabet, Strand};
use crate::tests::sample::{Sample, assert_close};

fn draw_matrix(random: &mut Rng, alphabet: Alphabet, length: usize) -> KnownMatrix {
    let letters = if alphabet == Alphabet::Dna { 4 } else { 20 };
    let counts = (0..length).map(|_| (0..letters).map(|_| (random.f64().powi(4) * 40.0).floor()).collect()).collect();
    KnownMatrix { identifier: "drawn".to_owned(), name: String::new(), alphabet, counts }
}

fn draw_background(random: &mut Rng, alphabet: Alphabet) -> Vec<f64> {
    let weights = Vec::from_iter(
        (0..alphabet.size() as u8).map(|code| if alphabet.is_standard(code) { 1.0 + random.f64() } else { 0.0 }),
    );
    weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
}

/// The score of a word by its definition, unless the matrix lacks one of its letters.
fn naive_score(matrix: &KnownMatrix, background: &[f64], word: &[u8]) -> Option<f64> {
    let standard: &[u8] = if matrix.alphabet == Alphabet::Dna { b"ACGT" } else { b"ACDEFGHIKLMNPQRSTVWY" };
    let score = |(counts, letter): (&Vec<f64>, &u8)| {
        let (count, share) = (
            counts[standard.iter().position(|other| other == letter)?],
            background[usize::from(matrix.alphabet.code(*letter)?)],
        );
        Some(((count + 0.1 * share) / (counts.iter().sum::<f64>() + 0.1) / share).log2())
    };
    matrix.counts.iter().zip(word).map(score).sum()
}

/// Every word's score and probability.
fn all_words(matrix: &KnownMatrix, background: &[f64]) -> Vec<(f64, f64)> {
    let (alphabet, length) = (matrix.alphabet, matrix.counts.len() as u32);
    let word = |number: usize| {
        let codes = Vec::from_iter((0..length).map(|place| number / alphabet.size().pow(place) % alphabet.size()));
        let letters = Vec::from_iter(codes.iter().map(|&code| alphabet.letter(code as u8)));
        Some((naive_score(matrix, background, &letters)?, codes.iter().map(|&code| background[code]).product()))
    };
    (0..alphabet.size().pow(length)).filter_map(word).collect()
}

#[test]
fn sites_and_p_values_equal_those_of_enumerating_every_word() {
    let mut compared = 0;
    for seed in 0..120 {
        let alphabet = if seed % 4 == 3 { Alphabet::Protein } else { Alphabet::Dna };
        let mut sample = Sample::new(seed, alphabet, 200);
        let length = sample.random.usize(1..if alphabet == Alphabet::Dna { 7 } else { 3 });
        let (matrix, background) =
            (draw_matrix(&mut sample.random, alphabet, length), draw_background(&mut sample.random, alphabet));
        let (max_p_value, words) = ([1.0, 0.3, 0.05][seed as usize % 3], all_words(&matrix, &background));
        // Scores are rounded to thousandths of a bit, so words this close may change places.
        let margin = 0.001 * length as f64;
        let tail = |score: f64| words.iter().filter(|word| word.0 >= score).map(|word| word.1).sum::<f64>();
        let (index, mut found) = (sample.index(), Vec::new());
        let (text, scanner) =
            (*index.tree().text(), Scanner::new(Weights::new(&matrix, &background, max_p_value, true), alphabet));
        scanner.scan(&text, 0..text.length(), &mut found);
        let mut unmatched = found.len();
        for segment in sample.segments() {
            for (start, window) in (segment.offset..).zip(segment.letters.windows(length)) {
                let reverse = (alphabet == Alphabet::Dna)
                    .then(|| (Strand::Reverse, crate::tests::sample::reverse_complement(window)));
                for (strand, word) in [(Strand::Forward, window.to_vec())].into_iter().chain(reverse) {
                    let Some(score) = naive_score(&matrix, &background, &word) else { continue };
                    let (least, most, site) = (tail(score + margin), tail(score - margin), SiteKey::new(start, strand));
                    if found.binary_search(&site).is_err() {
                        assert!(most > max_p_value * (1.0 + 1e-9), "seed {seed}: {site:?} is missing");
                        continue;
                    }
                    let (found_score, p_value, letters) = scanner.weights.describe(&text, site);
                    assert_close(found_score, score, 1e-9, seed);
                    assert!(
                        letters == word && least - 1e-9 <= p_value && p_value <= most.min(max_p_value) + 1e-9,
                        "seed {seed}"
                    );
                    (unmatched, compared) = (unmatched - 1, compared + 1);
                }
            }
        }
        assert_eq!(unmatched, 0, "seed {seed}");
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
fn the_vector_scan_and_the_walk_find_what_the_portable_scan_does() {
    let mut compared = 0;
    for seed in 0..200 {
        let alphabet = if seed % 5 == 4 { Alphabet::Protein } else { Alphabet::Dna };
        let mut sample = Sample::new(seed, alphabet, 1500);
        let (index, random) = (sample.index(), &mut sample.random);
        let length = random.usize(1..36);
        let (matrix, background) = (draw_matrix(random, alphabet, length), draw_background(random, alphabet));
        let weights = || Weights::new(&matrix, &background, [0.2, 0.02, 0.002][seed as usize % 3], seed % 2 == 0);
        let (tree, cut) = (index.tree(), random.usize(..=index.tree().text().length()));
        let sites = |scanner: Scanner| {
            let mut sites = Vec::new();
            [0..cut, cut..tree.text().length()]
                .into_iter()
                .for_each(|starts| scanner.scan(tree.text(), starts, &mut sites));
            sites
        };
        let expected = sites(Scanner::portable(weights()));
        assert_eq!(sites(Scanner::new(weights(), alphabet)), expected, "seed {seed}");
        assert_eq!(sites_in_tree(&tree, &weights(), f64::INFINITY).unwrap_or_default(), expected, "seed {seed}");
        compared += expected.len();
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
fn a_part_of_a_known_matrix_is_found_on_either_strand() {
    let mut random = Rng::with_seed(1);
    let known = Vec::from_iter((0..60).map(|index| draw_matrix(&mut random, Alphabet::Dna, 8 + index % 12)));
    let part = known[35].probabilities()[4..15].to_vec();
    let found = closest(&part, &known, true).unwrap();
    assert_eq!((found.index, found.strand, found.offset), (35, Strand::Forward, -4));
    assert!(found.p_value < 1e-10);
    let found = closest(&reverse_complement(&part), &known, true).unwrap();
    assert_eq!((found.index, found.strand, found.offset), (35, Strand::Reverse, 15 - 19));
    assert!(closest(&reverse_complement(&part), &known, false).unwrap().p_value > 1e-5);
}

#[test]
fn unrelated_matrices_seldom_match() {
    let mut random = Rng::with_seed(2);
    let known = Vec::from_iter((0..50).map(|_| draw_matrix(&mut random, Alphabet::Dna, 12)));
    let e_value =
        |_| 50.0 * closest(&draw_matrix(&mut random, Alphabet::Dna, 8).probabilities(), &known, true).unwrap().p_value;
    let e_values = Vec::from_iter((0..100).map(e_value));
    // The best of many p-values, times their number, is exponential with a mean of 1.
    let below = |limit: f64| e_values.iter().filter(|&&e_value| e_value <= limit).count();
    assert!(below(0.05) <= 12 && (45..=80).contains(&below(1.0)), "{} and {}", below(0.05), below(1.0));
}
