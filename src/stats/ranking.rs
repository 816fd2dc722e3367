//! The words of a text in the order of their scores.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::moments::Moments;
use super::surprisal::TextSurprisals;
use super::walk::{Candidates, Walk};
use super::{Lengths, Number, Scorer, WordScore};
use crate::progress::Progress;
use crate::sequence::Position;
use crate::tree::Tree;

/// Which words [`Scorer::rank`] takes, and how many it keeps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RankOptions {
    /// By default 4 to 12 letters for DNA, and 2 to 5 otherwise.
    pub lengths: Option<Lengths>,
    /// How many words are kept: 50 by default, and all of them for `None`.
    pub top: Option<usize>,
    /// The least count: by default 1 at a single length, and 2 over a range.
    pub min_count: Option<usize>,
    /// Whether to keep words that add nothing: those whose count stays the same with one more
    /// letter on either side, within the range.
    pub redundant: bool,
}

impl Default for RankOptions {
    fn default() -> Self {
        Self { lengths: None, top: Some(50), min_count: None, redundant: false }
    }
}

/// A word in the running.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub key: i64,
    pub first_leaf: usize,
    pub length: usize,
    pub count: usize,
    pub moments: Moments,
}

impl Entry {
    /// The key of a score. One that is undefined ranks last.
    #[inline]
    pub fn key_of(score: Option<Number>) -> i64 {
        score.map_or(i64::MIN, Number::key)
    }

    /// Leaves are in the order of their words, so this breaks ties by word.
    fn place(&self) -> (Reverse<i64>, usize, usize) {
        (Reverse(self.key), self.first_leaf, self.length)
    }
}

/// The best entries so far.
pub(super) struct Best {
    entries: Vec<Entry>,
    kept: usize,
    /// No entry with a lower key can make the list.
    pub least_key: i64,
}

impl Best {
    fn new(kept: usize) -> Self {
        Self { entries: Vec::new(), kept, least_key: i64::MIN }
    }

    #[inline]
    pub fn offer(&mut self, entry: Entry) {
        if entry.key < self.least_key {
            return;
        }
        self.entries.push(entry);
        // Selecting from twice the list now and then costs constant time per entry.
        if self.entries.len() / 2 > self.kept {
            self.least_key = self.entries.select_nth_unstable_by_key(self.kept, Entry::place).1.key;
            self.entries.truncate(self.kept);
        }
    }
}

/// Words from the highest score down, with ties in the order of the words.
#[derive(Debug)]
pub struct Ranking<'t> {
    tree: &'t Tree<'t>,
    entries: Vec<Entry>,
    ln_letters: f64,
    ln_lengths: f64,
}

impl<'t> Scorer<'t> {
    /// Ranks words by score, on the threads of the current rayon pool.
    ///
    /// The time is near linear in the text, except that `redundant` words can be quadratically
    /// many. The memory is that of the words kept.
    pub fn rank(&self, options: &RankOptions, progress: &dyn Progress) -> Ranking<'t> {
        let tree = self.tree;
        let lengths = options.lengths.unwrap_or(Lengths::default_for(tree.text().alphabet()));
        let candidates = Candidates {
            shortest: lengths.shortest,
            longest: lengths.end(tree.longest_repeat()),
            min_count: options.min_count.unwrap_or(if lengths.is_single() { 1 } else { 2 }),
            redundant: options.redundant,
        };
        let kept = options.top.unwrap_or(usize::MAX);

        progress.begin("ranking words", Some(tree.leaf_count() as u64));
        let surprisals = TextSurprisals::new(tree.text(), &self.model.letters, candidates.longest);
        let shares = tree.shares(candidates.longest).into_par_iter();
        let lists = shares.fold(
            || Best::new(kept),
            |mut best, share| {
                Walk::new(self, &surprisals, candidates, &mut best).run(share);
                progress.advance(if share.with_subtree { share.node.count() as u64 } else { 0 });
                best
            },
        );
        let mut entries: Vec<Entry> = lists.flat_map_iter(|best| best.entries).collect();
        entries.par_sort_unstable_by_key(Entry::place);
        entries.truncate(kept);
        let ln_lengths = ((candidates.longest - candidates.shortest + 1) as f64).ln();
        Ranking { tree, entries, ln_letters: self.ln_letters, ln_lengths }
    }
}

impl Ranking<'_> {
    /// The number of words.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether no word qualified.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The statistics of the word at `place`, counted from 0.
    pub fn score(&self, place: usize) -> Option<WordScore> {
        self.entries.get(place).map(|&Entry { first_leaf, length, count, moments, .. }| WordScore {
            length,
            count,
            position: Some(Position(self.tree.leaf_start(first_leaf))),
            moments,
            ln_trials: length as f64 * self.ln_letters + self.ln_lengths,
        })
    }

    /// The word at `place`, cut to at most `letters`.
    pub fn word(&self, place: usize, letters: usize) -> Option<Vec<u8>> {
        let (entry, text) = (self.entries.get(place)?, self.tree.text());
        Some(text.word(self.tree.leaf_start(entry.first_leaf), entry.length.min(letters)).letters(text.alphabet()))
    }

    /// Each whole word with its statistics.
    pub fn iter(&self) -> impl Iterator<Item = (Vec<u8>, WordScore)> {
        (0..self.len()).filter_map(|place| self.word(place, usize::MAX).zip(self.score(place)))
    }
}
