//! A table with a number for each letter in each column of a motif: counts, probabilities or weights.

use std::ops::Range;

use super::sample::{Placement, Sample};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Matrix {
    letters: usize,
    values: Vec<f32>,
}

impl Matrix {
    pub fn zeros(length: usize, letters: usize) -> Self {
        Self { letters, values: vec![0.0; length * letters] }
    }

    /// The letters of `sites` of `length` letters, with `margin` more columns on each side.
    pub fn count(
        sample: &Sample,
        sites: impl Iterator<Item = Placement>,
        length: usize,
        margin: usize,
        letters: usize,
    ) -> Self {
        let mut counts = Self::zeros(length + 2 * margin, letters);
        sites.for_each(|site| counts.add_site(sample, site, margin, 1.0));
        counts
    }

    /// Adds `weight` for each letter of a site. The matrix has `margin` columns on each side of it.
    #[inline]
    pub fn add_site(&mut self, sample: &Sample, site: Placement, margin: usize, weight: f32) {
        let (length, letters) = (self.len() - 2 * margin, self.letters);
        sample.for_each_column(site, length, margin, |column, code| self.values[column * letters + code] += weight);
    }

    /// The number of columns.
    pub fn len(&self) -> usize {
        self.values.len() / self.letters
    }

    pub fn letters(&self) -> usize {
        self.letters
    }

    pub fn columns(&self) -> std::slice::ChunksExact<'_, f32> {
        self.values.chunks_exact(self.letters)
    }

    pub fn columns_mut(&mut self) -> std::slice::ChunksExactMut<'_, f32> {
        self.values.chunks_exact_mut(self.letters)
    }

    pub fn slice(&self, columns: Range<usize>) -> Self {
        Self {
            letters: self.letters,
            values: self.values[columns.start * self.letters..columns.end * self.letters].to_vec(),
        }
    }

    /// Adds the reverse complement to counts of DNA, whose codes are in the reverse order of their complements.
    pub fn with_both_strands(&self) -> Self {
        let sums = self.values.iter().zip(self.values.iter().rev()).map(|(forward, reverse)| forward + reverse);
        Self { letters: self.letters, values: sums.collect() }
    }

    /// Turns counts into probabilities, with `pseudocount` more letters in each column that follow the `background`.
    pub fn into_probabilities(mut self, background: &[f32], pseudocount: f32) -> Self {
        for column in self.columns_mut() {
            let total = column.iter().sum::<f32>() + pseudocount;
            column
                .iter_mut()
                .zip(background)
                .for_each(|(count, frequency)| *count = (*count + pseudocount * frequency) / total);
        }
        self
    }

    /// Turns probabilities into natural logarithms of their ratios to the `background`.
    pub fn to_weights(&self, background: &[f32]) -> Self {
        let ratios = self.values.iter().zip(background.iter().cycle());
        Self {
            letters: self.letters,
            values: ratios.map(|(probability, frequency)| (probability / frequency).ln()).collect(),
        }
    }

    /// The sum of the weights of the known letters that `codes` starts with.
    #[inline]
    pub fn score(&self, codes: &[u8], is_reverse: bool) -> f32 {
        let (codes, columns) = (codes[..self.len()].iter(), self.columns());
        let weight = |column: &[f32], code: u8| column.get(usize::from(code)).copied().unwrap_or(f32::NEG_INFINITY);
        if is_reverse {
            columns.zip(codes.rev()).map(|(column, code)| weight(column, code ^ 3)).sum()
        } else {
            columns.zip(codes).map(|(column, &code)| weight(column, code)).sum()
        }
    }
}

/// A motif as the search has it.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub probabilities: Matrix,
    /// The least score of a site, as a natural logarithm of odds.
    pub threshold: f32,
}

/// The run of columns with the greatest total gain, among those of an allowed length.
pub(super) fn best_run(gains: &[f64], lengths: &std::ops::RangeInclusive<usize>) -> Range<usize> {
    let (mut best, mut best_total) = (0..gains.len().min(*lengths.start()), f64::NEG_INFINITY);
    for start in 0..gains.len() {
        let mut total = 0.0;
        for (length, gain) in (1..=*lengths.end()).zip(&gains[start..]) {
            total += gain;
            if length >= *lengths.start() && total > best_total {
                (best, best_total) = (start..start + length, total);
            }
        }
    }
    best
}

/// The information in a column of counts, in nats a letter, beyond what a sample of its size shows by chance.
pub(super) fn information(counts: &[f32], background: &[f32]) -> f64 {
    let total = f64::from(counts.iter().sum::<f32>()).max(1.0);
    let term = |(&count, &frequency): (&f32, &f32)| {
        let share = f64::from(count) / total;
        if share > 0.0 { share * (share / f64::from(frequency)).ln() } else { 0.0 }
    };
    counts.iter().zip(background).map(term).sum::<f64>() - (counts.len() - 1) as f64 / total
}
