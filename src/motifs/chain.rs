//! A Markov chain fitted to a sample. It says what chance would give, and can draw a control.

use super::sample::{Sample, UNKNOWN};
use super::settings::Settings;
use crate::random::Random;

pub(super) struct Chain {
    letters: usize,
    /// For each order from 0, the probability of each letter after each context, by the rank of the two together.
    steps: Vec<Vec<f32>>,
}

impl Chain {
    /// On both strands, a word and its reverse complement get the same probability.
    pub fn fit(sample: &Sample, order: usize, settings: &Settings) -> Self {
        let letters = settings.letters();
        let mut counts: Vec<Vec<f32>> = Vec::new();
        let mut longest = vec![0u32; letters.pow(order as u32 + 1)];
        let contexts = longest.len() / letters;
        for run in sample.known_runs(&sample.windows) {
            let mut rank = 0;
            for (known, &code) in run.iter().enumerate() {
                // The remainder is a mask for DNA, where the text may be long.
                rank = if letters == 4 { rank & (contexts - 1) } else { rank % contexts } * letters + usize::from(code);
                longest[rank] += u32::from(known >= order);
            }
        }
        let mirror = |rank: usize| (0..=order).fold(0, |mirrored, offset| mirrored << 2 | !rank >> (2 * offset) & 3);
        let count =
            |rank: usize| (longest[rank] + if settings.both_strands { longest[mirror(rank)] } else { 0 }) as f32;
        counts.push((0..longest.len()).map(count).collect());
        for _ in 0..order {
            let shorter = counts[0].chunks(letters).map(|extensions| extensions.iter().sum()).collect();
            counts.insert(0, shorter);
        }
        // Each order leans on the one below it where its own counts are few.
        let mut steps: Vec<Vec<f32>> = Vec::new();
        for counts in counts {
            let prior = |rank: usize| steps.last().map_or(1.0 / letters as f32, |below| below[rank % below.len()]);
            let totals: Vec<f32> = counts.chunks(letters).map(|context| context.iter().sum()).collect();
            let weight = letters as f32;
            let step =
                |(rank, count): (usize, &f32)| (count + weight * prior(rank)) / (totals[rank / letters] + weight);
            steps.push(counts.iter().enumerate().map(step).collect());
        }
        Self { letters, steps }
    }

    /// The frequency of each letter.
    pub fn frequencies(&self) -> &[f32] {
        &self.steps[0]
    }

    /// The probability of each letter of `codes` after those before it. An unknown letter gives 1, and ends the context.
    #[inline]
    pub fn steps_along(&self, codes: impl Iterator<Item = u8>) -> impl Iterator<Item = f32> {
        codes.scan((0, 0), |(context, known), code| {
            if code == UNKNOWN {
                (*context, *known) = (0, 0);
                return Some(1.0);
            }
            let rank = *context * self.letters + usize::from(code);
            let probability = self.steps[*known][rank];
            (*context, *known) = self.next_context(rank, *known);
            Some(probability)
        })
    }

    #[inline]
    fn next_context(&self, rank: usize, known: usize) -> (usize, usize) {
        let contexts = self.steps[known].len() / self.letters;
        match known + 1 < self.steps.len() {
            true => (rank, known + 1),
            false if self.letters == 4 => (rank & (contexts - 1), known),
            false => (rank % contexts, known),
        }
    }

    /// Replaces the known letters of `codes` with random ones.
    pub fn draw_over(&self, codes: &mut [u8], random: &mut Random) {
        let (mut context, mut known) = (0, 0);
        for code in codes.iter_mut().filter(|code| **code != UNKNOWN) {
            let choices = &self.steps[known][context * self.letters..][..self.letters - 1];
            let (drawn, mut total, mut chosen) = ((random.bits() >> 40) as f32 / (1 << 24) as f32, 0.0, 0);
            for probability in choices {
                total += probability;
                chosen += usize::from(total <= drawn);
            }
            *code = chosen as u8;
            (context, known) = self.next_context(context * self.letters + chosen, known);
        }
    }
}
