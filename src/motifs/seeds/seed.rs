//! A seed, and how the best are chosen among many.

use crate::motifs::chain::Chain;
use crate::motifs::matrix::Matrix;
use crate::motifs::sample::UNKNOWN;
use crate::motifs::settings::Settings;
use crate::sequence::Alphabet;

/// Letter codes, among which [`UNKNOWN`] stands for any letter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::motifs) struct Seed(pub Vec<u8>);

impl Seed {
    /// Probabilities that favour the seed's letters but allow others, over at least `min_length` columns.
    pub fn to_matrix(&self, background: &[f32], min_length: usize) -> Matrix {
        let mut counts = Matrix::zeros(self.0.len().max(min_length), background.len());
        let padding = (counts.len() - self.0.len()) / 2;
        for (column, &code) in counts.columns_mut().skip(padding).zip(&self.0).filter(|&(_, &code)| code != UNKNOWN) {
            column[usize::from(code)] = 3.0;
        }
        counts.into_probabilities(background, 1.0)
    }

    pub(super) fn reverse_complement(&self) -> Self {
        Self(self.0.iter().rev().map(|&code| if code == UNKNOWN { code } else { code ^ 3 }).collect())
    }

    /// Whether `other`, at some shift, has all of this seed's letters but one. It would then grow into the same motif.
    fn resembles(&self, other: &Self) -> bool {
        let needed = self.0.iter().filter(|&&code| code != UNKNOWN).count().saturating_sub(1).max(2);
        let agree = |one: &[u8], other: &[u8]| {
            one.iter().zip(other).filter(|&(one, other)| one == other && *one != UNKNOWN).count()
        };
        (0..=2).any(|shift| {
            agree(&self.0[shift.min(self.0.len())..], &other.0)
                .max(agree(&self.0, &other.0[shift.min(other.0.len())..]))
                >= needed
        })
    }
}

/// What the counts of words are compared with.
#[derive(Clone, Copy)]
pub(in crate::motifs) struct Expectation<'a> {
    pub chain: &'a Chain,
    /// The enrichment below which a word is of no interest.
    pub min_enrichment: f64,
    pub settings: &'a Settings,
}

impl Expectation<'_> {
    /// The logarithm of the likelihood ratio of a Poisson count.
    #[inline]
    pub(super) fn surprise(&self, count: usize, expected: f64) -> f64 {
        let (count, expected) = (count as f64, expected * self.min_enrichment);
        if count > expected { count * (count / expected).ln() - (count - expected) } else { 0.0 }
    }

    /// The `count` most surprising seeds that do not resemble each other.
    pub(super) fn choose(&self, mut scored: Vec<(f64, Seed)>, count: usize) -> Vec<Seed> {
        scored.sort_unstable_by(|one, other| other.0.total_cmp(&one.0).then_with(|| one.1.cmp(&other.1)));
        let mut chosen: Vec<Seed> = Vec::new();
        for (_, seed) in scored.into_iter().filter(|&(surprise, _)| surprise > 0.0) {
            let reverse = self.settings.both_strands.then(|| seed.reverse_complement());
            if !chosen
                .iter()
                .any(|other| seed.resembles(other) || reverse.as_ref().is_some_and(|reverse| reverse.resembles(other)))
            {
                chosen.push(seed);
            }
            if chosen.len() == count {
                break;
            }
        }
        chosen
    }

    /// The lengths of exact words that so many `positions` can show to be enriched.
    pub fn word_lengths(&self, positions: usize) -> Vec<usize> {
        let lengths: &[(usize, usize)] = if self.settings.alphabet == Alphabet::Dna {
            &[(6, 0), (8, 0), (10, 20_000), (12, 500_000)]
        } else {
            &[(3, 0), (4, 0), (6, 100_000)]
        };
        let usable = lengths.iter().filter(|&&(_, needed)| positions >= needed);
        let mut lengths: Vec<_> = usable.map(|&(length, _)| length.min(*self.settings.lengths.end())).collect();
        lengths.dedup();
        lengths
    }
}

/// Keeps the `count` items with the highest scores, in no order.
pub(super) fn keep_best<T>(scored: &mut Vec<(f64, T)>, count: usize) {
    if scored.len() > count {
        scored.select_nth_unstable_by(count, |one, other| other.0.total_cmp(&one.0));
        scored.truncate(count);
    }
}

/// The candidates that are looked at more closely, for each seed that is wanted.
pub(super) const SHORTLIST: usize = 40;
