//! A matrix as scores against a background, with the exact distribution of their sum.
//!
//! A letter's *penalty* is how far its score lies below the best of its column, in whole thousandths of a bit. A site
//! is a word whose penalties add up to no more than a limit.

use super::matrix::{KnownMatrix, reverse_complement};
use crate::sequence::{Alphabet, Strand, Text, Word};

/// The count that is added to each column, shared out by the background.
const PSEUDOCOUNT: f64 = 0.1;

const UNITS_PER_BIT: f64 = 1000.0;

/// The penalty of a letter that a matrix lacks. No limit reaches it, and no sum of them overflows.
const FORBIDDEN: u32 = 1 << 24;

/// A site as one integer, which sorts by position and then by strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SiteKey(usize);

impl SiteKey {
    pub(super) fn new(start: usize, strand: Strand) -> Self {
        Self(2 * start + usize::from(strand == Strand::Reverse))
    }

    pub fn start(self) -> usize {
        self.0 / 2
    }

    pub fn strand(self) -> Strand {
        if self.0.is_multiple_of(2) { Strand::Forward } else { Strand::Reverse }
    }
}

/// For each column, the penalty of each letter code, as the forward strand of the text shows a site on `strand`.
pub(super) struct StrandPenalties {
    pub strand: Strand,
    pub columns: Vec<Vec<u32>>,
}

pub(crate) struct Weights {
    /// For each column, the score of each letter code in bits.
    scores: Vec<Vec<f64>>,
    pub(super) background: Vec<f64>,
    pub(super) strands: Vec<StrandPenalties>,
    /// For each total penalty up to the limit, the probability of one that is no greater.
    p_values: Vec<f64>,
}

impl Weights {
    /// `background` has a probability for each letter code, which is above 0 for each standard letter.
    pub fn new(matrix: &KnownMatrix, background: &[f64], max_p_value: f64, both_strands: bool) -> Self {
        let alphabet = matrix.alphabet;
        let score_column = |counts: &Vec<f64>| {
            let (total, mut counts) = (counts.iter().sum::<f64>() + PSEUDOCOUNT, counts.iter());
            let score = |(code, &share): (u8, &f64)| match alphabet.is_standard(code).then(|| counts.next()).flatten() {
                Some(count) => ((count + PSEUDOCOUNT * share) / total / share).log2(),
                None => f64::NEG_INFINITY,
            };
            Vec::from_iter((0..).zip(background).map(score))
        };
        let scores = Vec::from_iter(matrix.counts.iter().map(score_column));
        let penalize = |scores: &Vec<f64>| {
            let best = scores.iter().copied().fold(f64::MIN, f64::max);
            Vec::from_iter(scores.iter().map(|score| (((best - score) * UNITS_PER_BIT).round() as u32).min(FORBIDDEN)))
        };
        let columns = Vec::from_iter(scores.iter().map(penalize));
        let p_values = p_values_up_to(&columns, background, max_p_value);
        let reverse = (both_strands && alphabet == Alphabet::Dna)
            .then(|| StrandPenalties { strand: Strand::Reverse, columns: reverse_complement(&columns) });
        let strands = [StrandPenalties { strand: Strand::Forward, columns }].into_iter().chain(reverse).collect();
        Self { scores, background: background.to_vec(), strands, p_values }
    }

    /// The number of columns.
    pub fn len(&self) -> usize {
        self.scores.len()
    }

    /// The greatest total penalty of a site. It is `None` if even the best word is too likely by chance.
    pub(super) fn limit(&self) -> Option<u32> {
        (self.p_values.len() as u32).checked_sub(1)
    }

    pub fn can_have_sites(&self) -> bool {
        self.limit().is_some()
    }

    /// Whether a site on the strand of `penalties` starts at `start`.
    #[inline]
    pub(super) fn is_site(&self, text: &Text<'_>, start: usize, penalties: &StrandPenalties) -> bool {
        let (word, mut total) = (text.word(start, self.len()), 0);
        let fits = |(column, code): (&Vec<u32>, u8)| {
            total += column.get(usize::from(code)).map_or(FORBIDDEN, |&penalty| penalty);
            (total as usize) < self.p_values.len()
        };
        penalties.columns.iter().zip(word.codes()).all(fits) && text.holds(start..start + self.len())
    }

    /// The score of a site in bits, its p-value, and its letters as they read on its strand.
    pub fn describe(&self, text: &Text<'_>, site: SiteKey) -> (f64, f64, Vec<u8>) {
        let word: Word<'_> = text.word(site.start(), self.len());
        let mut codes: Vec<u8> = match site.strand() {
            Strand::Forward => word.codes().collect(),
            Strand::Reverse => word.codes().rev().map(|code| code ^ 3).collect(),
        };
        let score = self.scores.iter().zip(&codes).filter_map(|(column, &code)| column.get(usize::from(code))).sum();
        let penalty: u32 = self.strands[0]
            .columns
            .iter()
            .zip(&codes)
            .filter_map(|(column, &code)| column.get(usize::from(code)))
            .sum();
        codes.iter_mut().for_each(|code| *code = text.alphabet().letter(*code));
        (score, self.p_values.get(penalty as usize).map_or(1.0, |p_value| p_value.min(1.0)), codes)
    }
}

/// The cumulative distribution of the total penalty, as far as it stays within `max_p_value`.
fn p_values_up_to(columns: &[Vec<u32>], background: &[f64], max_p_value: f64) -> Vec<f64> {
    const COARSE: u32 = 64;
    // Sums of probabilities may come out a hair above their true value, such as 1.
    let max_p_value = max_p_value * (1.0 + 1e-12);
    let worst = |column: &Vec<u32>| column.iter().copied().filter(|&penalty| penalty < FORBIDDEN).max().unwrap_or(0);
    let within = |mut distribution: Vec<f64>| {
        let mut total = 0.0;
        distribution.iter_mut().for_each(|share| (total, *share) = (total + *share, total + *share));
        distribution.truncate(distribution.partition_point(|&total| total <= max_p_value));
        distribution
    };
    // Penalties that are rounded up to coarse units give a bound on the limit, and only the sums below that matter.
    let coarse = Vec::from_iter(
        columns.iter().map(|column| Vec::from_iter(column.iter().map(|penalty| penalty.div_ceil(COARSE)))),
    );
    let highest: u32 = columns.iter().map(worst).sum();
    let bound = within(distribution(&coarse, background, (highest / COARSE) as usize + columns.len() + 1)).len();
    within(distribution(columns, background, (bound * COARSE as usize).min(highest as usize) + 1))
}

/// The probability of each total penalty below `totals`.
fn distribution(columns: &[Vec<u32>], background: &[f64], totals: usize) -> Vec<f64> {
    let (mut shares, mut next) = (vec![1.0], Vec::new());
    for column in columns {
        add_column(&shares, column, background, totals, &mut next);
        std::mem::swap(&mut shares, &mut next);
    }
    shares.resize(totals, 0.0);
    shares
}

/// Writes the distribution of a total with one more column.
pub(super) fn add_column(shares: &[f64], column: &[u32], background: &[f64], totals: usize, next: &mut Vec<f64>) {
    let reach = column.iter().copied().max().unwrap_or(0) as usize;
    next.clear();
    next.resize((shares.len() + reach).min(totals), 0.0);
    for (&penalty, probability) in column.iter().zip(background) {
        let shifted = next.get_mut(penalty as usize..).unwrap_or_default();
        shifted.iter_mut().zip(shares).for_each(|(sum, share)| *sum += probability * share);
    }
}
