//! Words with their statistics, in order.

use std::sync::Arc;

use rayon::prelude::*;

use super::candidate_scorer::SharedRanking;
use super::entry::{Entry, Source, numbered_code};
use super::{Number, WordScore, tail};
use crate::column::WINDOW_BITS;
use crate::sequence::{Position, Text};

/// Words ordered from the best down, by score or by e-value. Ties are in alphabetical order.
#[derive(Debug)]
pub struct Ranking {
    /// For an entry that came from a leaf, `number` is now the start of its suffix in the text that was walked. For
    /// both strands, that is the text followed by its reverse complement.
    entries: Vec<Entry>,
    letters: Arc<[u8]>,
    text_length: usize,
    under: bool,
    ln_letters: f64,
    ln_lengths: f64,
}

impl Ranking {
    pub(super) fn new(shared: &SharedRanking<'_>, mut entries: Vec<Entry>, lengths_searched: usize) -> Self {
        let from_leaves = entries.par_iter_mut().with_min_len(1 << 12).filter(|entry| entry.source != Source::Numbered);
        from_leaves.for_each(|entry| entry.number = shared.decoder.tree.leaf_start(entry.number));
        // Now that the order is settled, every key stands for a score, which is how `score` reads it.
        if shared.significance.is_some() {
            entries.par_iter_mut().with_min_len(1 << 12).for_each(|entry| {
                entry.key = shared.key(shared.scorer.score_of(entry.moments, entry.count, entry.length));
            });
        }
        Self {
            entries,
            letters: shared.decoder.letters.into(),
            text_length: shared.scorer.tree.text().length(),
            under: shared.under,
            ln_letters: shared.scorer.ln_letters(),
            ln_lengths: (lengths_searched as f64).ln(),
        }
    }

    /// The number of words.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether no word qualified.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The statistics of the word at `rank`, counted from 0. On both strands its position may be
    /// that of its reverse complement.
    #[inline]
    pub fn score(&self, rank: usize) -> Option<WordScore> {
        let &Entry { key, number, source, length, count, moments, .. } = self.entries.get(rank)?;
        let start =
            if number < self.text_length { number } else { (2 * self.text_length).saturating_sub(number + length) };
        Some(WordScore {
            length,
            count,
            position: (source == Source::Leaf).then_some(Position(start)),
            moments,
            score: (key > i64::MIN).then(|| Number::of_key(if self.under { -key } else { key })),
            ln_trials: length as f64 * self.ln_letters + self.ln_lengths,
        })
    }

    /// Whether some word has an e-value of at most `max_e_value`.
    pub(crate) fn has_e_value_up_to(&self, max_e_value: f64) -> bool {
        let limit = max_e_value.ln();
        let reaches = |WordScore { moments, count, ln_trials, .. }| {
            moments.varies()
                && tail::min_ln_p_value(moments, count, tail::side(moments, count)) + ln_trials <= limit
                && tail::ln_p_value(moments, count).is_some_and(|ln_p_value| ln_p_value + ln_trials <= limit)
        };
        (0..self.len()).into_par_iter().with_min_len(1 << 12).filter_map(|rank| self.score(rank)).any(reaches)
    }

    /// The word at `rank`, cut to at most `letters`. `text` must be that of the tree that was ranked.
    pub fn word(&self, text: &Text<'_>, rank: usize, letters: usize) -> Option<Vec<u8>> {
        let entry = self.entries.get(rank)?;
        let (alphabet, width) = (text.alphabet(), text.alphabet().width());
        let code = |index: usize| match entry.source {
            _ if (index + 1) * width <= WINDOW_BITS => (entry.leading << (index * width) >> (64 - width)) as u8,
            Source::Numbered => numbered_code(&self.letters, entry.number, entry.length, index),
            Source::AbsentExtension(last) if index + 1 == entry.length => last,
            _ if entry.number < self.text_length => text.word(entry.number, entry.length).code(index),
            _ => 3 & !text.word((2 * self.text_length).saturating_sub(entry.number + index + 1), 1).code(0),
        };
        Some((0..entry.length.min(letters)).map(|index| alphabet.letter(code(index))).collect())
    }

    /// Each whole word with its statistics.
    pub fn iter(&self, text: &Text<'_>) -> impl Iterator<Item = (Vec<u8>, WordScore)> {
        (0..self.len()).filter_map(|rank| self.word(text, rank, usize::MAX).zip(self.score(rank)))
    }
}
