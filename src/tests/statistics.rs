use super::sample::{Sample, assert_close, samples};
use crate::sequence::{Alphabet, ReadOptions, Sequences};
use crate::stats::{Scorer, WordScore};
use crate::{Index, Silent};

/// Every word of `length` over `letters`.
pub fn all_words(letters: &[u8], length: usize) -> Vec<Vec<u8>> {
    (0..length).fold(vec![Vec::new()], |words, _| {
        words.iter().flat_map(|word| letters.iter().map(move |&letter| [word, &[letter][..]].concat())).collect()
    })
}

/// The mean and variance of a count over all texts with the segment lengths of `sample`.
pub fn enumerate(
    sample: &Sample,
    letters: &[u8],
    probability: impl Fn(&[u8]) -> f64,
    count: impl Fn(&[u8]) -> usize,
) -> (f64, f64) {
    let (mut mean, mut variance) = (0.0, 0.0);
    for segment in sample.segments() {
        let (mut first, mut second) = (0.0, 0.0);
        for text in all_words(letters, segment.letters.len()) {
            let (probability, count) = (probability(&text), count(&text) as f64);
            first += probability * count;
            second += probability * count * count;
        }
        mean += first;
        variance += second - first * first;
    }
    (mean, variance)
}

pub fn product(frequencies: &[f64; 256], word: &[u8]) -> f64 {
    word.iter().map(|&letter| frequencies[usize::from(letter)]).product()
}

/// The mean and variance as sums over pairs of windows, term by term.
pub fn by_formula(sample: &Sample, word: &[u8]) -> (f64, f64) {
    let (frequencies, length) = (sample.frequencies(), word.len());
    let p = product(&frequencies, word);
    let (mut mean, mut variance) = (0.0, 0.0);
    for segment in sample.segments() {
        let windows = (segment.letters.len() + 1).saturating_sub(length);
        mean += windows as f64 * p;
        variance += windows as f64 * p * (1.0 - p);
        for shift in 1..length.min(windows) {
            let is_period = word[shift..] == word[..length - shift];
            let both = if is_period { p * product(&frequencies, &word[length - shift..]) } else { 0.0 };
            variance += 2.0 * (windows - shift) as f64 * (both - p * p);
        }
    }
    (mean, variance)
}

#[test]
fn mean_and_variance_equal_the_enumeration_of_all_texts() {
    for records in [&["AACAACAAAC"][..], &["ACGA", "AANACAGA", "C"], &["AAAAAAC", "AAAAA"], &["AAAAAA"]] {
        let sample = Sample::of(Alphabet::Dna, records);
        let (index, frequencies) = (sample.index(), sample.frequencies());
        let tree = index.tree();
        let scorer = Scorer::new(&tree, &Default::default()).unwrap();
        for word in (1..=7).flat_map(|length| all_words(b"AC", length)) {
            let count = |text: &[u8]| text.windows(word.len()).filter(|window| *window == word).count();
            let (mean, variance) = enumerate(&sample, &sample.letters, |text| product(&frequencies, text), count);
            let score = scorer.score(&word).unwrap();
            assert_close(score.expected().to_f64(), mean, 1e-10, (records, &word));
            assert_close(score.variance().to_f64(), variance, 1e-10, (records, &word));
            assert_eq!(score.score().is_some(), variance > 1e-12);
        }
    }
}

#[test]
fn long_words_and_all_their_prefixes_follow_the_formula() {
    for mut sample in samples(80, 400) {
        let index = sample.index();
        let tree = index.tree();
        let scorer = Scorer::new(&tree, &Default::default()).unwrap();
        let word = sample.draw_word(300);
        let prefixes = scorer.score_prefixes(&word).unwrap();
        assert_eq!(prefixes.len(), word.len());
        for (length, score) in (1..).zip(prefixes).filter(|(length, _)| *length < 20 || length % 7 == 0) {
            let prefix = &word[..length];
            assert_eq!(score, scorer.score(prefix).unwrap(), "seed {}", sample.seed);
            assert_eq!(score.count, sample.occurrences(prefix).len());
            let (mean, variance) = by_formula(&sample, prefix);
            if mean > 1e-250 {
                assert_close(score.expected().to_f64() / mean, 1.0, 1e-9, (sample.seed, length));
                assert_close(score.variance().to_f64() / mean, variance / mean, 1e-9, (sample.seed, length));
            }
        }
    }
}

pub fn lambda() -> Index {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/lambda.fa");
    Index::build(Sequences::read(&[path], &ReadOptions::default(), &Silent).unwrap(), &Silent).unwrap()
}

#[test]
fn lambda_gives_the_worked_values() {
    let index = lambda();
    let tree = index.tree();
    for (word, count, worked) in [
        ("GATC", 116, [188.7188, 183.5786, -5.3671]),
        ("AAAAAA", 48, [13.1154, 22.0118, 7.4354]),
        ("GCTGGTGG", 0, [0.8951, 0.8950, -0.9462]),
    ] {
        assert_worked(Scorer::new(&tree, &Default::default()).unwrap().score(word).unwrap(), count, worked);
    }
}

/// `worked` is the mean, the variance and the score, to four decimals.
pub fn assert_worked(score: WordScore, count: usize, worked: [f64; 3]) {
    assert_eq!(score.count, count);
    for (found, worked) in [score.expected(), score.variance(), score.score().unwrap()].into_iter().zip(worked) {
        assert!((found.to_f64() - worked).abs() < 5.1e-5, "{found} is not {worked}");
    }
}
