//! Ranks the words of some lengths by their scores or their e-values.

use std::sync::atomic::AtomicI64;

use super::candidate_scorer::SharedRanking;
use super::candidates::{FlankedWords, WordLimits};
use super::distinct::DistinctWords;
use super::entry::{Entry, WordDecoder};
use super::models::{CountModel, TextSurprisals};
use super::significance_keys::SignificanceKeys;
use super::sorting::sort_until_cancelled;
use super::tasks::{self, Task, score_candidates};
use super::{Annotation, Lengths, Model, Rank, RankOptions, Ranking, Scorer};
use crate::bundle::{Bundle, BundleOptions, Labels, Plan, Variants};
use crate::error::{Error, Result};
use crate::progress::{Progress, check_cancelled};
use crate::scratch::Scratch;
use crate::sequence::{self, Alphabet};
use crate::tree::{self, Layout, Tree};
use crate::units;

/// The first walk for distinct words keeps this many candidates for each word that is wanted. The tests keep fewer, so
/// that small texts need several walks.
const CANDIDATES_PER_WORD: usize = if cfg!(test) { 1 } else { 256 };

/// Structures that a store already has. Without them, a ranking builds them or takes a slower way.
#[derive(Clone, Copy, Default)]
pub(crate) struct StoredStructures<'a> {
    /// The tree of the text and its reverse complement.
    pub both_strands: Option<&'a Tree<'a>>,
    /// The bundle of the tree that is walked.
    pub bundle: Option<&'a Bundle<'a>>,
    pub annotation: Option<&'a Annotation<'a>>,
}

impl Scorer<'_> {
    /// Ranks words by their scores or their e-values, on the threads of the current rayon pool.
    ///
    /// Under independent letters and under the maximal model, the time is nearly linear in the text, except that the
    /// number of `redundant` words can be quadratic. Under other models each candidate costs its length.
    ///
    /// Ranking both strands needs a tree of both, and a relation needs a bundle. This method builds them in memory
    /// each time, and [`Store::rank`](crate::Store::rank) keeps them.
    ///
    /// ```
    /// use bustree::Silent;
    /// use bustree::stats::{RankOptions, ScoreOptions, Scorer};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACGTACGT")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACGTACGT.
    /// let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
    /// let ranking = scorer.rank(&RankOptions::default().top(1), &Silent)?;
    /// assert_eq!(ranking.word(tree.text(), 0, usize::MAX), Some(b"ACGT".to_vec()));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn rank(&self, options: &RankOptions, progress: &dyn Progress) -> Result<Ranking> {
        let lengths = self.lengths(options, progress)?;
        self.with_tree_to_walk(progress, |tree| {
            let reaches = |bundle: &&Bundle<'_>| {
                bundle.max_length().zip(lengths.longest).is_none_or(|(cap, needed)| cap >= needed)
            };
            let bundle = self.bundle.filter(|bundle| !self.options.both_strands && reaches(bundle));
            let stored = StoredStructures { both_strands: Some(tree), bundle, annotation: None };
            let (Some(relation), None) = (self.options.relation, bundle) else {
                return self.rank_with(lengths, options, stored, progress);
            };
            let (variants, max_length) = (Variants { tree, relation }, lengths.longest);
            let bundling = BundleOptions { max_length, labels: Labels::Derived, ..BundleOptions::default() };
            let (columns, totals) = Plan::new(variants, &bundling, progress)?.build(variants, progress)?;
            self.rank_with(
                lengths,
                options,
                StoredStructures { bundle: Some(&Bundle::new(tree, relation, totals, &columns)), ..stored },
                progress,
            )
        })
    }

    pub(super) fn with_tree_to_walk<T>(
        &self,
        progress: &dyn Progress,
        work: impl FnOnce(&Tree<'_>) -> Result<T>,
    ) -> Result<T> {
        if !self.options.both_strands {
            return work(self.tree);
        }
        let mut columns = sequence::pack(self.tree.text().both_strands());
        let totals = tree::build(Alphabet::Dna, &mut columns, Layout::default(), &Scratch::unused(), progress)?;
        work(&Tree::new(Alphabet::Dna, &columns, totals))
    }

    /// The lengths that were asked for, without those that the model or the relation cannot score.
    pub(crate) fn lengths(&self, options: &RankOptions, progress: &dyn Progress) -> Result<Lengths> {
        let asked = options.lengths.unwrap_or(Lengths::default_for(self.tree.text().alphabet()));
        let (min_length, step) = (self.count_model.shortest_word(), self.step());
        let mut lengths = Lengths {
            shortest: asked.shortest.max(min_length).next_multiple_of(step),
            longest: asked.longest.map(|longest| longest / step * step),
        };
        if lengths.longest.is_some_and(|longest| longest < lengths.shortest) {
            if options.lengths.is_some() {
                if let Some(relation) = self.options.relation {
                    relation.check_length("length", asked.to_string(), asked.shortest)?;
                }
                return Err(self.too_short("length", asked.to_string()));
            }
            lengths.longest = Some(lengths.shortest);
        }
        if asked.shortest < min_length {
            progress.note(&format!(
                "taking lengths {lengths}: the model fixes the counts of words of under {min_length} letters"
            ));
        }
        Ok(lengths)
    }

    pub(crate) fn rank_with(
        &self,
        lengths: Lengths,
        options: &RankOptions,
        stored: StoredStructures<'_>,
        progress: &dyn Progress,
    ) -> Result<Ranking> {
        let tree = stored.both_strands.unwrap_or(self.tree);
        let is_range = !options.lengths.map_or(lengths.is_single(), Lengths::is_single);
        let defined_only = is_range && self.options.model == Model::Maximal;
        let mut limits = WordLimits {
            shortest: lengths.shortest,
            longest: match stored.bundle {
                Some(bundle) => self.longest_in_bundle(lengths, bundle, progress)?,
                None => lengths.end(tree.longest_repeat()),
            },
            min_count: options.min_count.unwrap_or(if is_range && !defined_only && !options.under { 2 } else { 0 }),
            redundant: options.redundant,
        };
        let searched = (limits.longest - limits.shortest) / self.step() + 1;
        if !options.under {
            limits.min_count = limits.min_count.max(1);
        }
        // The longest repeat with a letter on each side can still be absent or rare.
        let flanked = WordLimits { longest: limits.longest + usize::from(lengths.longest.is_none()), ..limits };

        self.count_model.tabulate();
        let mut shared = self.shared_ranking(tree, flanked.longest, options, defined_only, progress);
        if options.rank == Rank::Significance {
            shared.significance = Some(SignificanceKeys::new(options.under, self.ln_letters(), searched));
        }
        let best = |shared: &SharedRanking<'_>| {
            let mut entries = match stored.annotation.filter(|_| Annotation::can_rank(self, limits, options)) {
                Some(annotation) => annotation.best(shared, limits),
                None => {
                    let tasks = if defined_only {
                        tasks::contexts(tree, flanked, FlankedWords::All).collect()
                    } else {
                        tasks::for_ranking(self.letters.len(), tree, stored.bundle, flanked, limits, options.under)
                    };
                    self.note_long_enumeration(&tasks, progress);
                    progress.begin("ranking words", Some(tasks.len() as u64));
                    score_candidates(shared, &tasks)?
                }
            };
            // The first check of the sort also catches a cancellation that cut the use of an annotation short.
            sort_until_cancelled(&mut entries, |one, other| shared.decoder.compare(one, other), progress)?;
            entries.truncate(shared.max_entries);
            Ok(entries)
        };
        let entries =
            if options.distinct { best_distinct(&mut shared, flanked.longest, best)? } else { best(&shared)? };
        Ok(Ranking::new(&shared, entries, searched))
    }

    /// Only under independent letters can most absent words be passed over.
    fn note_long_enumeration(&self, tasks: &[Task<'_>], progress: &dyn Progress) {
        const WORDS_PER_MINUTE: usize = 100_000_000;
        let words: usize =
            tasks.iter().map(|task| if let Task::Numbered(_, numbers) = task { numbers.len() } else { 0 }).sum();
        if words > WORDS_PER_MINUTE / 2 && !matches!(self.count_model, CountModel::Independent(_)) {
            let (words, minutes) = (units::count(words), words.div_ceil(WORDS_PER_MINUTE));
            progress.note(&format!("under this model each of {words} words must be scored, which takes about {minutes} min of one core; `absent` lists the shortest absent words at once"));
        }
    }

    /// An open range ends one block past the longest approximate repeat, or at the bundle's cap.
    fn longest_in_bundle(&self, lengths: Lengths, bundle: &Bundle<'_>, progress: &dyn Progress) -> Result<usize> {
        if let Some(longest) = lengths.longest {
            return Ok(longest);
        }
        let end = lengths.shortest.max(bundle.deepest_repeat() + self.step());
        match bundle.max_length().filter(|&cap| cap < end) {
            Some(cap) if cap < lengths.shortest => Err(Error::invalid(
                "length",
                lengths.to_string(),
                format!("starts past the bundle's cap of {cap}; give it an end"),
            )),
            Some(cap) => {
                progress.note(&format!("words end at the bundle's cap of {cap} letters"));
                Ok(cap)
            }
            None => Ok(end),
        }
    }

    pub(super) fn shared_ranking<'a>(
        &'a self,
        tree: &'a Tree<'a>,
        longest: usize,
        options: &RankOptions,
        defined_only: bool,
        progress: &'a dyn Progress,
    ) -> SharedRanking<'a> {
        let surprisals = match &self.count_model {
            CountModel::Independent(model) if !self.options.both_strands => {
                Some(TextSurprisals::new(tree.text(), &model.letters, longest))
            }
            _ => None,
        };
        let (decoder, max_entries) = (WordDecoder { tree, letters: &self.letters }, options.top.unwrap_or(usize::MAX));
        SharedRanking {
            scorer: self,
            decoder,
            surprisals,
            under: options.under,
            significance: None,
            distinct: None,
            max_entries,
            defined_only,
            min_key: AtomicI64::new(i64::MIN),
            progress,
        }
    }
}

/// The best words that do not fold into better ones. `best` walks the tree, and returns its best candidates in order.
///
/// The copies of one repeat can fill a list of any size. Each further walk therefore leaves out all that folds into the
/// words found so far, which includes every candidate that was already seen.
fn best_distinct(
    shared: &mut SharedRanking<'_>,
    longest: usize,
    best: impl Fn(&SharedRanking<'_>) -> Result<Vec<Entry>>,
) -> Result<Vec<Entry>> {
    let (wanted, decoder, progress) = (shared.max_entries, shared.decoder, shared.progress);
    let mut found = Vec::new();
    shared.max_entries = wanted.saturating_mul(CANDIDATES_PER_WORD);
    loop {
        let entries = best(shared)?;
        let kept = shared.distinct.get_or_insert_with(|| DistinctWords::new(decoder.tree, decoder.letters, longest));
        let found_before = found.len();
        progress.begin("folding words", Some(entries.len() as u64));
        for chunk in entries.chunks(1 << 10) {
            check_cancelled(progress)?;
            for entry in chunk {
                let code = |index| decoder.code(entry, index);
                if found.len() < wanted && !kept.folds(entry.length, code) {
                    kept.keep(&Vec::from_iter((0..entry.length).map(code)), progress)?;
                    found.push(*entry);
                }
            }
            progress.advance(chunk.len() as u64);
        }
        if found.len() == wanted || found.len() == found_before || entries.len() < shared.max_entries {
            return Ok(found);
        }
        shared.max_entries = shared.max_entries.saturating_mul(4);
        shared.min_key = AtomicI64::new(i64::MIN);
    }
}
