//! A stationary Markov chain whose parameters are known, from the counts of a background text.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use smallvec::SmallVec;

use super::{Windows, sets};
use crate::error::{Error, Result};
use crate::sequence::Word;
use crate::stats::moments::Moments;
use crate::tree::Tree;

/// Powers of the transition matrix take time quadratic in the states.
const MAX_STATES: usize = 1 << 13;
const MAX_STEPS: usize = 1 << 14;
const MAX_REMEMBERED: usize = 1 << 25;

type Recurrence = Arc<[f64]>;

pub(in crate::stats) struct Chain {
    pub order: usize,
    /// The rank of each code among the letters in use, and their number.
    ranks: [Option<u8>; 256],
    letters: usize,
    /// By state and next letter. A state is the last `order` letters, read as a number.
    transitions: Vec<f64>,
    stationary: Vec<f64>,
    /// [`Self::recurrence`] by state and length.
    recurrences: Mutex<HashMap<(usize, usize), Recurrence>>,
}

impl Chain {
    pub fn new(background: &Tree<'_>, order: usize, codes: &[u8]) -> Result<Self> {
        let letters = codes.len();
        let Some(states) = letters.checked_pow(order as u32).filter(|&states| states <= MAX_STATES) else {
            let problem =
                format!("has over {MAX_STATES} states, too many to estimate from a background; use a lower order");
            return Err(
                Error::invalid("model", format!("markov:{order}"), problem).settled_by(&["model", "background"])
            );
        };
        let mut loci = vec![Some(background.root())];
        for depth in 0..=order {
            loci = loci.iter().flat_map(|locus| codes.iter().map(move |&code| (*locus)?.step(depth, code))).collect();
        }
        let mut transitions: Vec<f64> =
            loci.iter().map(|locus| locus.map_or(0, |node| node.count()) as f64 + 1.0).collect();
        let mut stationary: Vec<f64> = transitions.chunks(letters).map(|row| row.iter().sum()).collect();
        transitions.chunks_mut(letters).for_each(normalize);
        normalize(&mut stationary);

        let mut ranks = [None; 256];
        (0..=u8::MAX).zip(codes).for_each(|(rank, &code)| ranks[usize::from(code)] = Some(rank));
        let mut chain =
            Self { order, ranks, letters, transitions, stationary: vec![0.0; states], recurrences: Mutex::default() };
        for _ in 0..MAX_STEPS {
            // Staying put half the time keeps a nearly periodic chain from oscillating.
            let next: Vec<f64> =
                chain.advance(&stationary).iter().zip(&stationary).map(|(next, now)| 0.5 * (next + now)).collect();
            if has_converged(&std::mem::replace(&mut stationary, next), &stationary, 1e-14) {
                break;
            }
        }
        chain.stationary = stationary;
        Ok(chain)
    }

    fn advance(&self, masses: &[f64]) -> Vec<f64> {
        let mut next = vec![0.0; masses.len()];
        for (state, (mass, row)) in masses.iter().zip(self.transitions.chunks(self.letters)).enumerate() {
            let first = state * self.letters % masses.len();
            next[first..].iter_mut().zip(row).for_each(|(next, transition)| *next += mass * transition);
        }
        next
    }

    /// The state after `state` and `ranks`, and the logarithm of their probability.
    fn follow(&self, state: usize, ranks: &[usize]) -> (usize, f64) {
        ranks.iter().fold((state, 0.0), |(state, ln), rank| {
            let step = state * self.letters + rank;
            (step % self.stationary.len(), ln + self.transitions[step].ln())
        })
    }

    /// For each state, how much more often than by chance a word of `length` starts with it after
    /// one that ends in `last`, summed over the windows of every gap.
    fn recurrence(&self, last: usize, length: usize, windows: &Windows) -> Recurrence {
        let remembered = || self.recurrences.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(recurrence) = remembered().get(&(last, length)) {
            return Arc::clone(recurrence);
        }
        let (mut masses, mut recurrence) = (vec![0.0; self.stationary.len()], vec![0.0; self.stationary.len()]);
        masses[last] = 1.0;
        (0..self.order).for_each(|_| masses = self.advance(&masses));
        for pairs in (0..MAX_STEPS).map(|gap| windows.count(2 * length + gap)) {
            if pairs == 0.0 || has_converged(&masses, &self.stationary, 1e-11) {
                break;
            }
            recurrence
                .iter_mut()
                .zip(masses.iter().zip(&self.stationary))
                .for_each(|(recurrence, (mass, usual))| *recurrence += pairs * (mass / usual - 1.0));
            masses = self.advance(&masses);
        }
        let mut remembered = remembered();
        if remembered.len() * recurrence.len() > MAX_REMEMBERED {
            remembered.clear();
        }
        Arc::clone(remembered.entry((last, length)).or_insert(recurrence.into()))
    }

    pub fn moments(&self, members: &[Word<'_>], windows: &Windows) -> Moments {
        let length = members[0].len();
        // Each member's letters, its first and last states, and the logarithm of its probability.
        let read = |word: &Word<'_>| {
            let ranks: Vec<usize> =
                word.codes().map(|code| self.ranks[usize::from(code)].map(usize::from)).collect::<Option<_>>()?;
            let (first, _) = self.follow(0, &ranks[..self.order]);
            let (last, ln_rest) = self.follow(first, &ranks[self.order..]);
            Some((ranks, first, last, self.stationary[first].ln() + ln_rest))
        };
        let read: SmallVec<[_; 2]> =
            members.iter().map(|word| read(word).unwrap_or((Vec::new(), 0, 0, f64::NEG_INFINITY))).collect();
        let ln_probabilities: SmallVec<[f64; 2]> = read.iter().map(|member| member.3).collect();
        sets::moments(&ln_probabilities, length, windows, |first, second| {
            let (last, (ranks, opening, _, ln_probability)) = (read[first].2, &read[second]);
            let overlapping = (1..length)
                .filter(|&shift| members[first].skip(shift).common_prefix(members[second]) == length - shift);
            let chances = overlapping.map(|shift| (shift, self.follow(last, &ranks[length - shift..]).1.exp()));
            let inside: f64 = chances
                .take_while(|&(_, chance)| chance > 1e-20)
                .map(|(shift, chance)| chance * windows.count(length + shift))
                .sum();
            inside
                + if *ln_probability > -60.0 {
                    ln_probability.exp() * self.recurrence(last, length, windows)[*opening]
                } else {
                    0.0
                }
        })
    }
}

fn normalize(masses: &mut [f64]) {
    let total: f64 = masses.iter().sum();
    masses.iter_mut().for_each(|mass| *mass /= total);
}

fn has_converged(masses: &[f64], limit: &[f64], tolerance: f64) -> bool {
    masses.iter().zip(limit).all(|(mass, limit)| (mass - limit).abs() <= tolerance * limit)
}
