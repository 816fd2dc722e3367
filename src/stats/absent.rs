//! Minimal absent words.

use super::candidate_scorer::{Candidate, CandidateScorer};
use super::candidates::{FlankedWords, WordLimits};
use super::entry::Source;
use super::tasks::{self, score_candidates};
use super::{Lengths, RankOptions, Ranking, Scorer};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::sequence::PackedWords;
use crate::tree::Tree;

impl Scorer<'_> {
    /// Finds the minimal absent words. Such a word does not occur, but every shorter part of it does. `take` receives
    /// them in batches, in an order that depends only on the text.
    ///
    /// The time is nearly linear in the text and in the total length of the words.
    ///
    /// ```
    /// use bustree::stats::{ScoreOptions, Scorer};
    /// use bustree::Silent;
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "AACC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds AACC.
    /// let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
    /// let mut words = Vec::new();
    /// scorer.absent(Some("2".parse()?), &Silent, |batch| {
    ///     words.extend(batch.iter(tree.text()).map(|(word, _)| word));
    ///     Ok::<_, bustree::Error>(())
    /// })?;
    /// assert_eq!(words, [b"CA"]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn absent<E: From<Error>>(
        &self,
        lengths: Option<Lengths>,
        progress: &dyn Progress,
        take: impl FnMut(Ranking) -> Result<(), E>,
    ) -> Result<(), E> {
        self.with_tree_to_walk(progress, |tree| Ok(self.absent_with(lengths, tree, progress, take)))?
    }

    pub(crate) fn absent_with<E: From<Error>>(
        &self,
        lengths: Option<Lengths>,
        tree: &Tree<'_>,
        progress: &dyn Progress,
        mut take: impl FnMut(Ranking) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(relation) = self.options.relation {
            return Err(
                Error::invalid("relation", relation.to_string(), "has no minimal absent words; leave it out").into()
            );
        }
        let options = RankOptions {
            lengths: lengths.or(Some(Lengths { shortest: 1, longest: None })),
            top: None,
            ..RankOptions::default()
        };
        let lengths = self.lengths(&options, progress)?;
        let limits = WordLimits {
            shortest: lengths.shortest,
            longest: lengths.end(tree.longest_repeat() + 1),
            min_count: 0,
            redundant: false,
        };
        let searched = lengths.end(tree.longest_repeat()) - lengths.shortest + 1;
        self.count_model.tabulate();
        let shared = self.shared_ranking(tree, limits.longest, &options, false, progress);

        let mut candidate_scorer = CandidateScorer::new(&shared);
        for (number, &code) in self
            .letters
            .iter()
            .enumerate()
            .filter(|&(_, &code)| limits.shortest == 1 && tree.root().branch(code).is_none())
        {
            let letter = PackedWords::of_codes(tree.text().alphabet(), [code]);
            candidate_scorer
                .offer(Candidate { letters: letter.whole(), source: Source::Numbered, number, count: 0 }, || true);
        }
        take(Ranking::new(&shared, candidate_scorer.entries, searched))?;
        let tasks: Vec<_> = tasks::contexts(tree, limits, FlankedWords::Absent).collect();
        progress.begin("finding absent words", Some(tasks.len() as u64));
        tasks
            .chunks(4 * rayon::current_num_threads())
            .try_for_each(|wave| take(Ranking::new(&shared, score_candidates(&shared, wave)?, searched)))
    }
}
