//! The words that a report is about.

use crate::bundle::Relation;
use crate::error::Result;
use crate::progress::Progress;
use crate::query::OpenScoring;
use crate::sequence::{Alphabet, Text};
use crate::stats::{Lengths, Model, RankOptions, WordScore};
use crate::store::{Dataset, Store};

pub(super) type Scored = (Vec<u8>, WordScore);

pub(super) struct WordRanker<'a> {
    pub store: &'a Store,
    pub progress: &'a dyn Progress,
    pub scoring: OpenScoring<'a>,
    /// The length of word that was asked for, if any.
    pub length: Option<usize>,
}

impl WordRanker<'_> {
    /// The length that was asked for, or else the greatest up to `max_bases` at which a word is expected about ten times.
    pub fn word_length(&self, text: &Text<'_>, max_bases: usize) -> usize {
        let (letters, longest) = if text.alphabet() == Alphabet::Dna { (4, max_bases) } else { (20, 3) };
        let fitting = ((text.length() / 10).max(1).ilog(letters) as usize).clamp(2, longest);
        // A shorter word is a parameter of the model, and cannot surprise it.
        let shortest = if let Model::Markov(order) = self.scoring.scoring.model { order + 2 } else { 2 };
        self.length.unwrap_or(fitting.max(shortest))
    }

    /// Up to `top` words that occur more often than expected, and as many that occur less often.
    pub fn extremes(
        &mut self,
        dataset: &Dataset,
        relation: Option<&Relation>,
        length: usize,
        top: usize,
    ) -> Result<[Vec<Scored>; 2]> {
        let (store, progress, text) = (self.store, self.progress, *dataset.index().tree().text());
        self.scoring.with_options(dataset, relation, progress, |scoring| {
            let rank = |under: bool| -> Result<Vec<Scored>> {
                let options = RankOptions {
                    lengths: Some(Lengths::exactly(length)?),
                    top: Some(top),
                    under,
                    ..RankOptions::default()
                };
                let is_on_side = |(_, word): &Scored| word.score().is_some_and(|score| score.is_negative() == under);
                Ok(store.rank(dataset, scoring, &options, progress)?.iter(&text).filter(is_on_side).collect())
            };
            Ok([rank(false)?, rank(true)?])
        })
    }
}

pub(super) fn first(words: &[Scored], count: usize) -> &[Scored] {
    &words[..words.len().min(count)]
}
