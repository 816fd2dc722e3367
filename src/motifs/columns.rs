//! What a column of a few aligned letters says: how likely it is to be conserved, and which letter may come next.

use super::settings::Settings;
use crate::bundle::POSITIVE_PAIRS;
use crate::sequence::Alphabet;

/// The prior probability that a column inside a motif is not conserved, as in the spacer between two half sites.
const SPACER_SHARE: f64 = 0.3;

/// The total weight of the Dirichlet prior of a conserved column.
const CONCENTRATION: f64 = 2.0;

pub(super) struct ColumnModel {
    background: Vec<f32>,
    /// For protein, the probability of each amino acid in place of each, which favours those that BLOSUM62 does.
    substitutions: Vec<Vec<f32>>,
    /// For protein, the kinds of conserved column: the logarithm of each one's share, and of each letter's odds in it.
    kinds: Vec<(f64, Vec<f64>)>,
}

impl ColumnModel {
    pub fn new(background: &[f32], settings: &Settings) -> Self {
        let alphabet = settings.alphabet;
        let mut model = Self { background: background.to_vec(), substitutions: Vec::new(), kinds: Vec::new() };
        if alphabet != Alphabet::Protein {
            return model;
        }
        for own in 0..background.len() {
            let affinity = |other: usize| {
                let pair = [own, other].map(|code| alphabet.letter(code as u8));
                let is_similar = POSITIVE_PAIRS.iter().any(|&&listed| listed == pair || listed == [pair[1], pair[0]]);
                background[other]
                    * if own == other {
                        8.0
                    } else if is_similar {
                        4.0
                    } else {
                        1.0
                    }
            };
            let total: f32 = (0..background.len()).map(affinity).sum();
            let substitutions: Vec<f32> = (0..background.len()).map(|other| affinity(other) / total).collect();
            for identity in [0.15, 0.8] {
                let probability =
                    |other: usize| identity * f32::from(own == other) + (1.0 - identity) * substitutions[other];
                let odds = (0..background.len()).map(|other| f64::from(probability(other) / background[other]).ln());
                model.kinds.push((f64::from(background[own] / 2.0).ln(), odds.collect()));
            }
            model.substitutions.push(substitutions);
        }
        model
    }

    /// The logarithm of how much likelier `counts` are in a motif than in the background.
    pub fn evidence(&self, counts: &[f32]) -> f64 {
        let seen = || {
            counts.iter().enumerate().filter(|&(_, &count)| count > 0.0).map(|(code, &count)| (code, f64::from(count)))
        };
        let total: f64 = seen().map(|(_, count)| count).sum();
        let of_letter = |(code, count): (usize, f64)| {
            let frequency = f64::from(self.background[code]);
            libm::lgamma(CONCENTRATION * frequency + count)
                - libm::lgamma(CONCENTRATION * frequency)
                - count * frequency.ln()
        };
        let mut conserved =
            libm::lgamma(CONCENTRATION) - libm::lgamma(CONCENTRATION + total) + seen().map(of_letter).sum::<f64>();
        if !self.kinds.is_empty() {
            let seen: Vec<_> = seen().collect();
            let of_kind = |(share, odds): &(f64, Vec<f64>)| {
                share + seen.iter().map(|&(code, count)| count * odds[code]).sum::<f64>()
            };
            let of_kinds = self.kinds.iter().map(of_kind).fold(f64::NEG_INFINITY, ln_sum);
            conserved = ln_sum(conserved + 0.2f64.ln(), of_kinds + 0.8f64.ln());
        }
        ln_sum(conserved + (1.0 - SPACER_SHARE).ln(), SPACER_SHARE.ln())
    }

    /// The probability that a column with this `evidence` is conserved.
    pub fn conservation(evidence: f64) -> f32 {
        (1.0 - SPACER_SHARE * (-evidence).exp()).max(0.0) as f32
    }

    /// Replaces `counts` by the logarithm of the odds of each letter in one more site.
    #[inline]
    pub fn predict(&self, counts: &mut [f32], conservation: f32) {
        let total: f32 = counts.iter().sum();
        let mut prior = [0.0; 32];
        prior[..counts.len()].copy_from_slice(&self.background);
        let mut weight = CONCENTRATION as f32;
        if !self.substitutions.is_empty() && total > 0.0 {
            (prior, weight) = ([0.0; 32], 5.0);
            for (count, substitutions) in counts.iter().zip(&self.substitutions).filter(|&(&count, _)| count > 0.0) {
                prior
                    .iter_mut()
                    .zip(substitutions)
                    .for_each(|(prior, probability)| *prior += probability * count / total);
            }
        }
        for ((count, prior), frequency) in counts.iter_mut().zip(prior).zip(&self.background) {
            *count =
                (conservation * (*count + weight * prior) / (total + weight) / frequency + 1.0 - conservation).ln();
        }
    }
}

/// The logarithm of a sum, from those of its terms.
pub(super) fn ln_sum(one: f64, other: f64) -> f64 {
    let (greater, lesser) = (one.max(other), one.min(other));
    if greater - lesser > 30.0 { greater } else { greater + (lesser - greater).exp().ln_1p() }
}
