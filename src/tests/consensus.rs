//! Approximately common words, against the enumeration of all candidates.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::bundles::Naive;
use super::sample::{Sample, samples};
use crate::repeats::{Request, SharedWord, consensus_words, longest_common_variants};
use crate::sequence::Alphabet;
use crate::{Error, Silent};

/// A word, its number of records, and the offsets of its windows.
type Row = (Vec<u8>, usize, Vec<usize>);

fn rows(alphabet: Alphabet, words: Vec<SharedWord>) -> Vec<Row> {
    let letters = |codes: Vec<u8>| codes.into_iter().map(|code| alphabet.letter(code)).collect();
    words.into_iter().map(|word| (letters(word.codes), word.records, word.starts)).collect()
}

/// The record, the offset and the letters of each window.
fn windows(sample: &Sample, length: usize) -> Vec<(usize, usize, Vec<u8>)> {
    let mut all = Vec::new();
    for segment in sample.segments() {
        all.extend(
            (segment.offset..)
                .zip(segment.letters.windows(length))
                .map(|(start, letters)| (segment.record, start, letters.to_vec())),
        );
    }
    all
}

#[test]
fn consensus_words_are_all_that_enough_records_are_close_to() {
    let mut compared = 0;
    for mut sample in samples(200, 30) {
        let (seed, index, alphabet) = (sample.seed, sample.index(), sample.alphabet);
        let length = sample.random.usize(1..if alphabet == Alphabet::Dna { 7 } else { 3 });
        let (mismatches, min_records, all_windows) =
            (sample.random.usize(..length), sample.random.usize(1..5), sample.random.bool());
        let standard = (0..=u8::MAX)
            .take(alphabet.size())
            .filter(|&code| alphabet.is_standard(code))
            .map(|code| alphabet.letter(code));
        let letters =
            BTreeSet::from_iter(standard.chain(sample.segments().into_iter().flat_map(|segment| segment.letters)));
        let windows = windows(&sample, length);
        let row = |word: Vec<u8>| {
            let distance = |window: &[u8]| window.iter().zip(&word).filter(|(one, other)| one != other).count();
            let close = Vec::from_iter(windows.iter().filter(|window| distance(&window.2) <= mismatches));
            let closest = close.iter().min_by_key(|window| distance(&window.2))?.1;
            let starts = if all_windows { close.iter().map(|window| window.1).collect() } else { vec![closest] };
            let records = close.iter().map(|window| window.0).dedup().count();
            (records >= min_records).then_some((word, records, starts))
        };
        let expected =
            Vec::from_iter((0..length).map(|_| letters.iter().copied()).multi_cartesian_product().filter_map(row));
        let (request, mut found) = (Request { length, mismatches, min_records, all_windows }, Vec::new());
        consensus_words(index.tree().text(), &request, &Silent, &mut |words| {
            found.extend(rows(alphabet, words));
            Ok(())
        })
        .unwrap();
        assert_eq!(found, expected, "seed {seed}");
        compared += expected.len();
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
fn the_longest_words_with_variants_in_enough_records_are_found() {
    let mut compared = 0;
    for mut sample in samples(300, 50) {
        let (seed, index, naive) = (sample.seed, sample.index(), Naive::draw(&mut sample));
        let (min_records, all_windows) = (sample.random.usize(1..4), sample.random.bool());
        let of_length = |length: usize| {
            let windows = windows(&sample, length);
            let row = |(_, first, word): &(usize, usize, Vec<u8>)| {
                let variants = Vec::from_iter(windows.iter().filter(|window| naive.are_variants(&window.2, word)));
                let starts = if all_windows { variants.iter().map(|window| window.1).collect() } else { vec![*first] };
                let records = variants.iter().map(|window| window.0).dedup().count();
                (records >= min_records).then(|| (word.clone(), records, starts))
            };
            Vec::<Row>::from_iter(windows.iter().unique_by(|window| &window.2).filter_map(row).sorted())
        };
        let expected = (1..)
            .map(|blocks| of_length(blocks * naive.block))
            .take_while(|rows| !rows.is_empty())
            .last()
            .unwrap_or_default();
        let found = longest_common_variants(&index.tree(), &naive.relation, min_records, all_windows, &Silent).unwrap();
        assert_eq!(rows(sample.alphabet, found), expected, "seed {seed}");
        compared += expected.len();
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn a_planted_word_is_found_and_a_hopeless_request_is_refused() {
    const PLANTED: &[u8] = b"GATTACAGGCT";
    let mut random = fastrand::Rng::with_seed(1);
    let mut record = || {
        let mut letters = Vec::from_iter((0..300).map(|_| b"ACGT"[random.usize(..4)]));
        letters[100..111].copy_from_slice(PLANTED);
        for place in [random.usize(100..105), random.usize(105..111)] {
            letters[place] = if letters[place] == b'A' { b'C' } else { b'A' };
        }
        String::from_utf8(letters).unwrap()
    };
    let records = Vec::from_iter((0..20).map(|_| record()));
    let index = Sample::of(Alphabet::Dna, &Vec::from_iter(records.iter().map(String::as_str))).index();
    let search = |length, mismatches| {
        let (request, mut found) = (Request { length, mismatches, min_records: 20, all_windows: false }, Vec::new());
        let outcome = consensus_words(index.tree().text(), &request, &Silent, &mut |words| {
            found.extend(rows(Alphabet::Dna, words).into_iter().map(|row| row.0));
            Ok(())
        });
        outcome.map(|()| found)
    };
    assert_eq!(search(11, 2).unwrap(), [PLANTED]);
    assert!(matches!(search(30, 12), Err(Error::TooLarge { .. })));
}
