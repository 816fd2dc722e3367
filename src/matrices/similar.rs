//! Finds the known matrix that a motif most resembles, by the statistic of Gupta and others (2007) with the complete
//! scores of Tanaka and others (2011).
//!
//! Two columns score minus their Euclidean distance. Each column of the motif is held against all the known columns,
//! which gives its distribution by chance, and a column that overhangs scores its median. The distribution of an
//! alignment's score follows by convolution.

use rayon::prelude::*;

use super::matrix::{KnownMatrix, reverse_complement};
use crate::random::Random;
use crate::sequence::Strand;

/// The scores of columns are rounded to this many steps, or to fewer for a long motif.
const MAX_STEPS: usize = 100;
const MAX_TOTAL_STEPS: usize = 3000;

/// A small file says too little of what chance gives, so random columns make up this number.
const MIN_NULL_COLUMNS: usize = 1000;

pub(crate) struct Closest {
    pub index: usize,
    /// The strand of the known matrix that matches.
    pub strand: Strand,
    /// Its probabilities on that strand.
    pub matrix: Vec<Vec<f64>>,
    /// The column of the motif at which it starts. It is negative if the known matrix starts first.
    pub offset: isize,
    /// The probability that a matrix of as many unrelated columns would match as well, at any offset and strand.
    pub p_value: f64,
}

/// `motif` has probabilities, in the alphabet of the `known` matrices.
pub(crate) fn closest(motif: &[Vec<f64>], known: &[KnownMatrix], both_strands: bool) -> Option<Closest> {
    let mut targets = Vec::new();
    for (index, forward) in known.iter().map(KnownMatrix::probabilities).enumerate() {
        let reverse = both_strands.then(|| (index, Strand::Reverse, reverse_complement(&forward)));
        targets.extend([(index, Strand::Forward, forward)].into_iter().chain(reverse));
    }
    let known_columns = Vec::from_iter(targets.iter().flat_map(|(.., columns)| columns));
    let random = random_columns(MIN_NULL_COLUMNS.saturating_sub(known_columns.len()), motif.first()?.len());
    let longest = targets.iter().map(|(.., columns)| columns.len()).max()?;
    let chance = Chance::new(motif, &Vec::from_iter(known_columns.into_iter().chain(&random)), longest);
    let strands = if both_strands { 2.0 } else { 1.0 };
    let aligned: Vec<_> = targets.par_iter().map(|(.., columns)| chance.align(columns, strands)).collect();
    let best = targets.into_iter().zip(aligned).min_by(|one, other| one.1.1.total_cmp(&other.1.1));
    best.map(|((index, strand, matrix), (offset, p_value))| Closest { index, strand, matrix, offset, p_value })
}

/// Columns in which one or two letters mostly lead, as in real motifs.
fn random_columns(count: usize, letters: usize) -> Vec<Vec<f64>> {
    let mut random = Random::new(0);
    let mut column = |sharpness: i32| {
        let weights = Vec::from_iter((0..letters).map(|_| ((random.below(1000) + 1) as f64).powi(sharpness)));
        Vec::from_iter(weights.iter().map(|weight| weight / weights.iter().sum::<f64>()))
    };
    (0..count).map(|index| column([1, 2, 4, 16][index % 4] * letters as i32 / 4)).collect()
}

struct Chance<'a> {
    motif: &'a [Vec<f64>],
    steps: usize,
    /// The median score of each column of the motif.
    medians: Vec<usize>,
    /// For each first column and each number of columns less one, the probability of each score or more.
    tails: Vec<Vec<Vec<f64>>>,
}

impl<'a> Chance<'a> {
    fn new(motif: &'a [Vec<f64>], columns: &[&Vec<f64>], longest: usize) -> Self {
        let steps = (MAX_TOTAL_STEPS / motif.len()).min(MAX_STEPS);
        let histogram = |own: &Vec<f64>| {
            let mut shares = vec![0.0; steps + 1];
            columns.iter().for_each(|other| shares[score(own, other, steps)] += 1.0 / columns.len() as f64);
            shares
        };
        let histograms: Vec<_> = motif.par_iter().map(histogram).collect();
        let tails_from = |first: usize| {
            let add = |sums: &mut Vec<f64>, histogram: &Vec<f64>| {
                let mut next = vec![0.0; sums.len() + steps];
                for (score, share) in histogram.iter().enumerate() {
                    next[score..].iter_mut().zip(&*sums).for_each(|(total, sum)| *total += share * sum);
                }
                *sums = next;
                Some(tail(sums))
            };
            Vec::from_iter(histograms[first..].iter().take(longest).scan(vec![1.0], add))
        };
        let medians = histograms.iter().map(|shares| tail(shares).partition_point(|&tail| tail > 0.5) - 1).collect();
        Self { motif, steps, medians, tails: (0..motif.len()).into_par_iter().map(tails_from).collect() }
    }

    /// The best offset of a known matrix, and the p-value of the best of so many offsets on so many strands.
    fn align(&self, known: &[Vec<f64>], strands: f64) -> (isize, f64) {
        let (length, known_length) = (self.motif.len() as isize, known.len() as isize);
        let offsets = 1 - known_length..length;
        let overlap = |offset: isize| offset.max(0) as usize..(offset + known_length).min(length) as usize;
        let by_chance = |offset| self.medians[overlap(offset)].iter().sum::<usize>() as isize;
        let gain = |offset| {
            let scores = overlap(offset)
                .map(|column| score(&self.motif[column], &known[(column as isize - offset) as usize], self.steps));
            scores.sum::<usize>() as isize - by_chance(offset)
        };
        let (best, offset) = offsets.clone().map(|offset| (gain(offset), offset)).max().unwrap_or_default();
        let ln_all_worse = |offset| {
            let tail = &self.tails[overlap(offset).start][overlap(offset).len() - 1];
            tail.get((best + by_chance(offset)).max(0) as usize).map_or(0.0, |tail| (-tail.min(1.0)).ln_1p())
        };
        (offset, (-(strands * offsets.map(ln_all_worse).sum::<f64>()).exp_m1()).max(f64::MIN_POSITIVE))
    }
}

/// From 0 for the most distant columns to `steps` for equal ones.
fn score(one: &[f64], other: &[f64], steps: usize) -> usize {
    let squares: f64 = one.iter().zip(other).map(|(one, other)| (one - other).powi(2)).sum();
    ((1.0 - (squares / 2.0).sqrt()) * steps as f64).round() as usize
}

/// The probability of each score or more. It is added up from the top, so that tiny ones stay exact.
fn tail(shares: &[f64]) -> Vec<f64> {
    let mut tail = shares.to_vec();
    (1..tail.len()).rev().for_each(|score| tail[score - 1] += tail[score]);
    tail
}
