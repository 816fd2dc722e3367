//! The parts of the search, held against plain definitions.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::kernel::{self, ColumnPenalties, LANES};
use super::matrix::Matrix;
use super::sample::{Sample, UNKNOWN, Window};
use super::scanner::{NO_SITE, Scanner};
use super::shuffle::{Scramble, scrambled};
use super::significance::{Gumbel, Table, ln_fisher};
use crate::random::Random;

fn random_code(random: &mut Rng, letters: u8) -> u8 {
    if random.u8(..60) == 0 { UNKNOWN } else { random.u8(..letters) }
}

fn sample_of(records: &[Vec<u8>]) -> Sample {
    let shapes = Vec::from_iter(records.iter().map(|record| Window { letters: 0..record.len(), starts: record.len() }));
    let mut sample = Sample::blank(shapes.iter());
    for (window, record) in sample.windows.iter().zip(records) {
        sample.codes[window.letters.clone()].copy_from_slice(record);
    }
    sample
}

fn random_sample(random: &mut Rng, letters: u8) -> Sample {
    let record = |_| Vec::from_iter((0..random.usize(1..400)).map(|_| random_code(random, letters)));
    sample_of(&Vec::from_iter((0..60).map(record)))
}

#[test]
fn both_kernels_add_up_penalties() {
    let mut random = Rng::with_seed(1);
    for letters in [4, 22].repeat(20) {
        let mut columns = vec![ColumnPenalties([[NO_SITE; 32]; 2]); random.usize(1..40)];
        for strand in columns.iter_mut().flat_map(|column| column.0.iter_mut().take(if letters == 4 { 2 } else { 1 })) {
            strand[..usize::from(letters)].fill_with(|| random.u8(..20));
        }
        let codes = Vec::from_iter((0..3 * LANES).map(|_| random_code(&mut random, letters)));
        let sum = |start: usize, strand: usize| {
            let terms = columns.iter().zip(&codes[start..]).map(|(column, &code)| column.0[strand][usize::from(code)]);
            terms.map(usize::from).sum::<usize>().min(255) as u8
        };
        let [mut forward, mut least, mut portable_forward, mut portable_least] = [[[0; LANES]; 2]; 4];
        kernel::add_up(&columns, letters == 4, &codes, &mut forward, &mut least);
        kernel::add_up_portably(&columns, &codes, &mut portable_forward, &mut portable_least);
        assert_eq!(forward.concat(), Vec::from_iter((0..2 * LANES).map(|start| sum(start, 0))));
        assert_eq!(least.concat(), Vec::from_iter((0..2 * LANES).map(|start| sum(start, 0).min(sum(start, 1)))));
        assert_eq!((portable_forward, portable_least), (forward, least));
    }
}

#[test]
fn a_scanner_finds_what_a_plain_scan_does() {
    let mut random = Rng::with_seed(2);
    for (letters, both_strands) in [(4, true), (4, false), (22, false)].repeat(5) {
        let sample = random_sample(&mut random, letters);
        let mut weights = Matrix::zeros(random.usize(3..9), letters.into());
        weights.columns_mut().flatten().for_each(|weight| *weight = 3.0 * random.f32() - 1.5);
        let columns = Vec::from_iter(weights.columns());
        let plain = |start: usize| {
            let site = &sample.codes[start..start + columns.len()];
            let sum =
                |codes: Vec<u8>| columns.iter().zip(codes).map(|(column, code)| column[usize::from(code)]).sum::<f32>();
            let reverse =
                || if both_strands { sum(site.iter().rev().map(|code| 3 - code).collect()) } else { f32::MIN };
            if site.contains(&UNKNOWN) { f32::MIN } else { sum(site.to_vec()).max(reverse()) }
        };
        let (scanner, starts) = (Scanner::new(weights.clone(), both_strands), 0..sample.windows[59].letters.end);
        let found = scanner.sites_above(&sample.codes, starts.clone(), 1.0);
        let expected = Vec::from_iter(starts.filter(|&start| plain(start) >= 1.0));
        assert_eq!(Vec::from_iter(found.iter().map(|(site, _)| site.start)), expected);

        for (window, best) in sample.windows.iter().zip(scanner.best_sites(&sample, &sample.windows)) {
            let highest = window.start_offsets().map(plain).fold(f32::MIN, f32::max);
            let score = weights.score(&sample.codes[best.placement.start..], best.placement.is_reverse);
            assert!(highest < -4.0 || score >= highest - scanner.step * columns.len() as f32);
        }
    }
}

#[test]
fn a_shuffle_keeps_the_words_of_each_window() {
    let sample = random_sample(&mut Rng::with_seed(3), 4);
    for order in 0..=2 {
        let shuffled = scrambled(&sample, Scramble::Shuffle { order }, 1, Random::new(0));
        let words = |sample: &Sample, window| {
            let known = sample.letters(window).windows(order + 1).filter(|word| !word.contains(&UNKNOWN));
            let mut words = Vec::from_iter(known.map(<[u8]>::to_vec));
            words.sort();
            words
        };
        assert_ne!(shuffled.codes, sample.codes);
        sample.windows.iter().for_each(|window| assert_eq!(words(&shuffled, window), words(&sample, window)));
    }
}

#[test]
fn a_shuffle_is_uniform() {
    let record = vec![0, 1, 0, 2, 1, 0, 0, 1, 2];
    let pairs = |codes: &[u8]| {
        let mut pairs = Vec::from_iter(codes.windows(2).map(<[u8]>::to_vec));
        pairs.sort();
        pairs
    };
    let all = (0..3u32.pow(9)).map(|rank| Vec::from_iter((0..9).map(|place| (rank / 3u32.pow(place) % 3) as u8)));
    let possible = BTreeSet::from_iter(all.filter(|codes| codes[0] == 0 && pairs(codes) == pairs(&record)));
    let shuffled =
        scrambled(&sample_of(&[record]), Scramble::Shuffle { order: 1 }, 1000 * possible.len(), Random::new(0));
    let mut counts = BTreeMap::new();
    shuffled.windows.iter().for_each(|window| *counts.entry(shuffled.letters(window).to_vec()).or_insert(0) += 1);
    assert!(counts.keys().eq(&possible));
    assert!(counts.values().all(|count| (870..1130).contains(count)), "{counts:?}");
}

#[test]
fn fishers_test_gives_the_odds_of_the_tea_tasting() {
    // Of the 70 ways to pick four cups of eight, one has four right and sixteen have three.
    let p_value =
        |right: f64| ln_fisher(Table { set_hits: right, set: 4.0, control_hits: 4.0 - right, control: 4.0 }).exp();
    for (right, ways) in [(4.0, 1.0), (3.0, 17.0), (2.0, 53.0), (0.0, 70.0)] {
        assert!((p_value(right) - ways / 70.0).abs() < 1e-12);
    }
}

#[test]
fn a_gumbel_fit_recovers_its_tail() {
    let quantiles = (0..5000).map(|rank| 10.0 - 2.0 * (-((f64::from(rank) + 0.5) / 5000.0).ln()).ln());
    let ln_p_value = Gumbel::fit(&Vec::from_iter(quantiles)).ln_p_value(30.0);
    assert!((-10.0..-9.7).contains(&ln_p_value), "{ln_p_value}");
}
