//! Scores the candidates of one thread, and keeps the best.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::distinct::DistinctWords;
use super::entry::{Entry, Source, WordDecoder, leading};
use super::models::{CountModel, Periods, TextSurprisals, maximal};
use super::moments::Moments;
use super::significance_keys::SignificanceKeys;
use super::{Number, Score, Scorer};
use crate::column::WINDOW_BITS;
use crate::progress::Progress;
use crate::sequence::{Alphabet, PackedWords, Word};

/// The settings and the state that all the threads of one ranking share.
pub(super) struct SharedRanking<'a> {
    pub scorer: &'a Scorer<'a>,
    /// Decodes words of the tree that is walked. For both strands, that tree holds the text and its reverse complement.
    pub decoder: WordDecoder<'a>,
    pub surprisals: Option<TextSurprisals<'a>>,
    pub under: bool,
    /// The keys of a ranking by e-value. Without them, the keys come from the scores.
    pub significance: Option<SignificanceKeys>,
    /// The distinct words that earlier walks found. A word that folds into one of them is left out.
    pub distinct: Option<DistinctWords<'a>>,
    pub max_entries: usize,
    /// Whether words whose scores are undefined are left out.
    pub defined_only: bool,
    /// A word with a lower key than this cannot be among the best.
    pub min_key: AtomicI64,
    pub progress: &'a dyn Progress,
}

/// A word of the tree that is walked, with its count there.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'w> {
    /// The letters of the word. For [`Source::AbsentExtension`], those of its longest prefix that occurs.
    pub letters: Word<'w>,
    pub source: Source,
    pub number: usize,
    pub count: usize,
}

impl<'w> Candidate<'w> {
    #[inline]
    pub fn present(letters: Word<'w>, first_leaf: usize, count: usize) -> Self {
        Self { letters, source: Source::Leaf, number: first_leaf, count }
    }

    fn last(&self) -> Option<u8> {
        if let Source::AbsentExtension(last) = self.source { Some(last) } else { None }
    }

    fn code(&self, index: usize) -> u8 {
        self.letters.get(index).or(self.last()).unwrap_or(0)
    }

    fn length(&self) -> usize {
        self.letters.len() + usize::from(self.last().is_some())
    }
}

pub(super) struct CandidateScorer<'a> {
    pub shared: &'a SharedRanking<'a>,
    pub entries: Vec<Entry>,
    /// The periods of the previous word. The next word has the same first `shared_letters`.
    periods: Option<Periods<'a>>,
    shared_letters: usize,
    /// The calls of [`should_stop`](Self::should_stop) so far, and whether one has seen a cancellation.
    steps: usize,
    is_cancelled: bool,
}

impl SharedRanking<'_> {
    #[inline]
    pub fn key(&self, score: Option<Number>) -> i64 {
        score.map_or(i64::MIN, |score| if self.under { -score.key() } else { score.key() })
    }

    /// Whether a word cannot be among the best, judging by `bound`: its true mean and a lower bound on its variance. A
    /// greater variance would only move the score towards zero.
    #[inline]
    pub fn rules_out(&self, bound: Moments, count: usize, length: usize) -> bool {
        let min_key = self.min_key.load(Relaxed);
        if let Some(keys) = &self.significance {
            return keys.rules_out(bound, count, length, min_key);
        }
        min_key > i64::MIN
            && self.scorer.score_of(bound, count, length).is_some_and(|score| self.key(Some(score)).max(0) < min_key)
    }

    /// Whether no word made of a repeat with this `count` and one letter on each side can be among the best. Under the
    /// maximal model, z is at most about the square root of that count. The words have at least `length` letters.
    #[inline]
    pub fn rules_out_flanked(&self, count: usize, length: usize) -> bool {
        let options = &self.scorer.options;
        if !self.defined_only || options.both_strands {
            return false;
        }
        let min_key = self.min_key.load(Relaxed);
        match &self.significance {
            Some(keys) => keys.rules_out_flanked(count, length, min_key),
            None => {
                matches!(options.score, Score::Z | Score::Poisson)
                    && Number::new((count as f64 + 1.0).sqrt()).key() < min_key
            }
        }
    }
}

impl<'a> CandidateScorer<'a> {
    pub fn new(shared: &'a SharedRanking<'a>) -> Self {
        let periods =
            if let CountModel::Independent(model) = &shared.scorer.count_model { Some(model.periods()) } else { None };
        Self { shared, entries: Vec::new(), periods, shared_letters: 0, steps: 0, is_cancelled: false }
    }

    /// Whether the ranking has been cancelled. A walk asks at every step, and its caller then discards what it found.
    #[inline]
    pub fn should_stop(&mut self) -> bool {
        self.steps += 1;
        if self.steps.is_multiple_of(128) {
            self.is_cancelled = self.shared.progress.is_cancelled();
        }
        self.is_cancelled
    }

    /// Says that the next word is only known to share its first `letters` with the previous one. A walk in alphabetical
    /// order uses this to reuse the periods of shared prefixes.
    #[inline]
    pub fn rewind(&mut self, letters: usize) {
        self.shared_letters = self.shared_letters.min(letters);
    }

    /// Scores a candidate. `qualifies` is asked only if the score may be good enough.
    #[inline]
    pub fn offer(&mut self, candidate: Candidate<'_>, qualifies: impl FnOnce() -> bool) {
        let SharedRanking { scorer, surprisals, .. } = self.shared;
        let (length, count) = (candidate.length(), candidate.count);
        if let (CountModel::Independent(model), Some(surprisals), Some(periods)) =
            (&scorer.count_model, surprisals, &mut self.periods)
            && candidate.source != Source::Numbered
        {
            let last = candidate.last().map(|code| model.letters.of_code(code)).unwrap_or_default();
            let aperiodic = model.aperiodic(length, surprisals.of(candidate.letters) + last, &scorer.windows);
            if self.shared.rules_out(aperiodic, count, length) || !qualifies() {
                return;
            }
            if candidate.source == Source::Leaf {
                periods.truncate(std::mem::replace(&mut self.shared_letters, length));
                let moments = model.with_periods(aperiodic, candidate.letters, periods, &scorer.windows);
                return self.keep(candidate, moments);
            }
            return self.offer_general(candidate, || true);
        }
        self.offer_general(candidate, qualifies);
    }

    fn offer_general(&mut self, mut candidate: Candidate<'_>, qualifies: impl FnOnce() -> bool) {
        let scorer = self.shared.scorer;
        let completed = candidate
            .last()
            .map(|last| PackedWords::of_codes(scorer.tree.text().alphabet(), candidate.letters.codes().chain([last])));
        let word = completed.as_ref().map_or(candidate.letters, PackedWords::whole);
        let mut reverse = None;
        if scorer.options.both_strands {
            let complement = || word.codes().rev().map(|code| 3 - code);
            match word.codes().cmp(complement()) {
                std::cmp::Ordering::Less => reverse = Some(PackedWords::of_codes(Alphabet::Dna, complement())),
                // The word is a palindrome, so the tree of both strands has each of its sites twice.
                std::cmp::Ordering::Equal => candidate.count /= 2,
                std::cmp::Ordering::Greater => return,
            }
        }
        let members = [word, reverse.as_ref().map_or(word, PackedWords::whole)];
        let members = &members[..1 + usize::from(reverse.is_some())];
        if let CountModel::Approximate(model) = &scorer.count_model
            && self.shared.rules_out(model.without_overlaps(members, &scorer.windows), candidate.count, word.len())
        {
            return;
        }
        if qualifies() {
            self.keep(candidate, scorer.count_model.moments(members, &scorer.windows));
        }
    }

    /// Scores a candidate for which the walk already has the counts that the maximal model needs.
    #[inline]
    pub fn offer_with_parts(&mut self, candidate: Candidate<'_>, parts: [usize; 3]) {
        match &self.shared.scorer.count_model {
            CountModel::Fitted(model) if model.order.is_none() && !self.shared.scorer.options.both_strands => {
                let fits = self.shared.scorer.windows.count(candidate.length()) > 0.0;
                self.keep(candidate, if fits { maximal(parts) } else { Moments::IMPOSSIBLE });
            }
            _ => {
                self.rewind(0);
                self.offer(candidate, || true);
            }
        }
    }

    #[inline]
    pub fn keep(&mut self, candidate: Candidate<'_>, moments: Moments) {
        let SharedRanking { scorer, decoder, max_entries, defined_only, min_key, .. } = self.shared;
        let (Candidate { letters, source, number, count }, length) = (candidate, candidate.length());
        let key = match &self.shared.significance {
            None => self.shared.key(scorer.score_of(moments, count, length)),
            Some(keys) => match keys.key(moments, count, length, min_key.load(Relaxed)) {
                Some(key) => key,
                None => return,
            },
        };
        if key < min_key.load(Relaxed) || (*defined_only && scorer.score_of(moments, count, length).is_none()) {
            return;
        }
        if self.shared.distinct.as_ref().is_some_and(|kept| kept.folds(length, |index| candidate.code(index))) {
            return;
        }
        let width = scorer.tree.text().alphabet().width();
        let mut leading = leading(letters.window(0), letters.len(), width);
        if let Some(last) = candidate.last().filter(|_| length * width <= WINDOW_BITS) {
            leading |= u64::from(last) << (64 - length * width);
        }
        self.entries.push(Entry { key, leading, number, source, length, count, moments });
        // Cutting the list back only when it has doubled costs constant time for each entry.
        if self.entries.len() / 2 > *max_entries {
            let (_, first_out, _) =
                self.entries.select_nth_unstable_by(*max_entries, |one, other| decoder.compare(one, other));
            min_key.fetch_max(first_out.key, Relaxed);
            self.entries.truncate(*max_entries);
        }
    }
}
