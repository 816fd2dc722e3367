//! The words that a report is about.

use bustree::bundle::Relation;
use bustree::sequence::{Alphabet, Text};
use bustree::stats::{Lengths, RankOptions, WordScore};
use bustree::store::Dataset;

use super::Report;
use crate::cli::failure::Outcome;

pub type Scored = (Vec<u8>, WordScore);

impl Report<'_> {
    /// The length that was asked for, or the greatest up to `most_bases` at which a word is expected
    /// about ten times.
    pub(super) fn word_length(&self, text: &Text<'_>, most_bases: usize) -> usize {
        let (letters, most) = if text.alphabet() == Alphabet::Dna { (4, most_bases) } else { (20, 3) };
        let fitting = ((text.length() / 10).max(1).ilog(letters) as usize).clamp(2, most);
        self.length.unwrap_or(fitting.max(self.statistics.shortest_word()))
    }

    /// Up to `top` words that occur more often than expected, and as many that occur less.
    pub(super) fn extremes(
        &self,
        dataset: &Dataset,
        relation: Option<&Relation>,
        length: usize,
        top: usize,
    ) -> Outcome<[Vec<Scored>; 2]> {
        let (context, text) = (self.context, *dataset.index().tree().text());
        self.statistics.with_options(context, dataset, relation, |scoring| {
            let rank = |under: bool| -> Outcome<Vec<Scored>> {
                let mut options = RankOptions::default();
                (options.lengths, options.top, options.under) =
                    (Some(Lengths::new(length, Some(length))?), Some(top), under);
                let ranking = context.store.rank(dataset, scoring, &options, &context.terminal)?;
                let is_on_side = |(_, word): &Scored| word.score().is_some_and(|score| score.is_negative() == under);
                Ok(ranking.iter(&text).filter(is_on_side).collect())
            };
            Ok([rank(false)?, rank(true)?])
        })
    }
}

pub fn first(words: &[Scored], most: usize) -> &[Scored] {
    &words[..words.len().min(most)]
}
