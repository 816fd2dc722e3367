//! Scores words against a model of one text.

use std::fmt;

use super::WordScore;
use super::independent::Independent;
use super::moments::Moments;
use super::surprisal::Surprisal;
use super::windows::Windows;
use crate::error::Result;
use crate::sequence::{Alphabet, PackedWords, Position};
use crate::tree::{Node, Tree};

/// Scores the words of a tree under independent letters with the text's own frequencies.
pub struct Scorer<'t> {
    pub(super) tree: &'t Tree<'t>,
    pub(super) model: Independent,
    /// The logarithm of the number of letters that words could be made of.
    pub(super) ln_letters: f64,
}

impl<'t> Scorer<'t> {
    /// Takes time linear in the number of different segment lengths.
    pub fn new(tree: &'t Tree<'t>) -> Self {
        let text = tree.text();
        let counts = text.letter_counts();
        let total = counts.iter().map(|&count| count as f64).sum::<f64>().max(1.0);
        let present = counts.iter().filter(|&&count| count > 0).count();
        let letters = match text.alphabet() {
            Alphabet::Dna => 4,
            Alphabet::Protein => present.max(20),
            Alphabet::Text => present.max(1),
        };
        let probabilities = counts.iter().map(|&count| count as f64 / total).collect();
        let model = Independent::new(probabilities, Windows::new(text.segment_lengths()));
        Self { tree, model, ln_letters: (letters as f64).ln() }
    }

    /// Scores a word, present or not, in time linear in its length.
    ///
    /// Fails if the word is empty or has a letter that the alphabet lacks.
    pub fn score(&self, word: impl AsRef<[u8]>) -> Result<WordScore> {
        let codes = PackedWords::of_word(self.tree.text().alphabet(), word.as_ref())?;
        let word = codes.whole();
        let moments = if word.codes().all(|code| self.model.is_possible(code)) {
            self.model.moments(word, self.model.letters.of_word(word), &mut self.model.periods())
        } else {
            Moments::IMPOSSIBLE
        };
        Ok(self.word_score(word.len(), self.tree.locus(word), moments))
    }

    /// Scores every prefix of a word, shortest first, all in time linear in its length.
    pub fn score_prefixes(&self, word: impl AsRef<[u8]>) -> Result<Vec<WordScore>> {
        let codes = PackedWords::of_word(self.tree.text().alphabet(), word.as_ref())?;
        let word = codes.whole();
        let (mut surprisal, mut periods, mut possible) = (Surprisal::default(), self.model.periods(), true);
        let mut locus = Some(self.tree.root());
        let scores = word.codes().enumerate().map(|(index, code)| {
            possible &= self.model.is_possible(code);
            surprisal += self.model.letters.of_code(code);
            locus = locus.and_then(|node| node.step(index, code));
            let prefix = word.take(index + 1);
            let moments =
                if possible { self.model.moments(prefix, surprisal, &mut periods) } else { Moments::IMPOSSIBLE };
            self.word_score(prefix.len(), locus, moments)
        });
        Ok(scores.collect())
    }

    fn word_score(&self, length: usize, locus: Option<Node<'_>>, moments: Moments) -> WordScore {
        WordScore {
            length,
            count: locus.map_or(0, Node::count),
            position: locus.map(|node| Position(node.start())),
            moments,
            ln_trials: length as f64 * self.ln_letters,
        }
    }
}

impl fmt::Debug for Scorer<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Scorer").field("tree", self.tree).finish_non_exhaustive()
    }
}
