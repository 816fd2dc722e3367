//! Scores words against a model of one text.

use std::fmt;

use super::models::{CountModel, Windows};
use super::moments::Moments;
use super::{Number, Parameters, ScoreOptions, WordScore};
use crate::bundle::{Bundle, Variants};
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, PackedWords, Position, Word};
use crate::tree::{Node, Tree};

/// Scores the words of a tree.
pub struct Scorer<'t> {
    pub(super) tree: &'t Tree<'t>,
    pub(super) options: ScoreOptions<'t>,
    pub(super) count_model: CountModel<'t>,
    pub(super) windows: Windows,
    /// The codes that words can be made of.
    pub(super) letters: Vec<u8>,
    pub(super) bundle: Option<&'t Bundle<'t>>,
}

impl<'t> Scorer<'t> {
    /// Fails if the options have no sound statistic, and says why.
    pub fn new(tree: &'t Tree<'t>, options: &ScoreOptions<'t>) -> Result<Self> {
        let (text, alphabet) = (tree.text(), tree.text().alphabet());
        if options.both_strands && alphabet != Alphabet::Dna {
            return Err(Error::invalid("strand", "both", format!("has no meaning for {alphabet}")));
        }
        if let Some(relation) = options.relation {
            relation.check_alphabet(alphabet)?;
            if options.both_strands {
                relation.check_strands()?;
            }
        }
        let counts = text.letter_counts();
        let background = if let Parameters::Background(other) = options.parameters {
            other.text().letter_counts()
        } else {
            Vec::new()
        };
        let occurs = |code: usize| counts[code] > 0 || background.get(code).is_some_and(|&count| count > 0);
        let in_use = (0..alphabet.size()).filter(|&code| occurs(code) || alphabet.is_standard(code as u8));
        let mut letters: Vec<u8> = in_use.map(|code| code as u8).collect();
        letters.resize(letters.len().max(1), 0);
        let (count_model, windows) = (CountModel::new(tree, options, &letters)?, Windows::new(text.segment_lengths()));
        Ok(Self { tree, options: *options, count_model, windows, letters, bundle: None })
    }

    /// Uses a bundle of this tree to look up approximate counts faster. The results stay the same. A bundle of another
    /// relation is ignored.
    pub fn with_bundle(self, bundle: &'t Bundle<'t>) -> Self {
        let fits = self.options.relation.is_some_and(|relation| relation.identity() == bundle.relation().identity());
        Self { bundle: fits.then_some(bundle), ..self }
    }

    /// Scores a word, whether or not it occurs. Under independent letters that takes time linear in its length.
    ///
    /// Fails if the word is empty, has a letter that the alphabet lacks, is too short for the model, or is not a
    /// whole number of the relation's blocks.
    ///
    /// ```
    /// use bustree::stats::{ScoreOptions, Scorer};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACGTACGT")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACGTACGT.
    /// let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
    /// let score = scorer.score("AC")?;
    /// assert_eq!(score.count, 2);
    /// // There are 7 windows of two letters, and each is AC with probability 1/16.
    /// assert!((score.expected().to_f64() - 7.0 / 16.0).abs() < 1e-9);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn score(&self, word: impl AsRef<[u8]>) -> Result<WordScore> {
        let letters = word.as_ref();
        let packed = PackedWords::of_word(self.tree.text().alphabet(), letters)?;
        if let Some(relation) = self.options.relation {
            relation.check_length("word", letters, letters.len())?;
        }
        if letters.len() < self.count_model.shortest_word() {
            return Err(self.too_short("word", letters));
        }
        Ok(self.score_packed(packed.whole()))
    }

    pub(super) fn too_short(&self, what: &'static str, shown: impl AsRef<[u8]>) -> Error {
        let min_length = self.count_model.shortest_word();
        Error::invalid(
            what,
            shown,
            format!("is too short for the model, which fixes the counts of words of under {min_length} letters"),
        )
    }

    fn score_packed(&self, word: Word<'_>) -> WordScore {
        let reverse = self
            .options
            .both_strands
            .then(|| PackedWords::of_codes(Alphabet::Dna, word.codes().rev().map(|code| 3 - code)));
        let members: Vec<_> = [word]
            .into_iter()
            .chain(reverse.iter().map(PackedWords::whole).filter(|reverse| *reverse != word))
            .collect();
        let found: Vec<_> = members.iter().map(|&member| self.occurrences(member)).collect();
        let (count, start) = (found.iter().map(|(count, _)| count).sum(), found.iter().find_map(|(_, start)| *start));
        self.word_score(word.len(), count, start, self.count_model.moments(&members, &self.windows))
    }

    /// The count of a word, and where one occurrence starts: an exact one if there is any.
    fn occurrences(&self, word: Word<'_>) -> (usize, Option<usize>) {
        let exact = self.tree.locus(word);
        let Some(relation) = self.options.relation else {
            return (exact.map_or(0, Node::count), exact.map(Node::start));
        };
        let stored = self.bundle.and_then(|bundle| bundle.stored_count(word));
        let (count, start) =
            stored.map_or_else(|| Variants { tree: self.tree, relation }.count(word), |count| (count, None));
        (count, exact.map(Node::start).or(start))
    }

    /// Scores every prefix of a word that [`score`](Self::score) would accept, shortest first.
    ///
    /// For exact words on one strand under independent letters, all the prefixes together take time linear in the
    /// length. Otherwise each costs one call of `score`.
    ///
    /// ```
    /// use bustree::stats::{ScoreOptions, Scorer};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
    /// let counts: Vec<_> = scorer.score_prefixes("TTA")?.iter().map(|score| score.count).collect();
    /// assert_eq!(counts, [4, 2, 1]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn score_prefixes(&self, word: impl AsRef<[u8]>) -> Result<Vec<WordScore>> {
        let packed = PackedWords::of_word(self.tree.text().alphabet(), word.as_ref())?;
        let word = packed.whole();
        let (CountModel::Independent(model), false) = (&self.count_model, self.options.both_strands) else {
            let lengths =
                (self.count_model.shortest_word()..=word.len()).filter(|length| length.is_multiple_of(self.step()));
            return Ok(lengths.map(|length| self.score_packed(word.take(length))).collect());
        };
        let (mut surprisal, mut periods, mut possible) = (Default::default(), model.periods(), true);
        let mut locus = Some(self.tree.root());
        let scores = word.codes().zip(1..).map(|(code, length)| {
            possible &= model.is_possible(code);
            surprisal += model.letters.of_code(code);
            locus = locus.and_then(|node| node.step(length - 1, code));
            let aperiodic =
                if possible { model.aperiodic(length, surprisal, &self.windows) } else { Moments::IMPOSSIBLE };
            let moments = model.with_periods(aperiodic, word.take(length), &mut periods, &self.windows);
            self.word_score(length, locus.map_or(0, Node::count), locus.map(Node::start), moments)
        });
        Ok(scores.collect())
    }

    /// Extends `word` for as long as all its occurrences continue alike, up to `letters` letters. Returns `None` if
    /// the word does not occur. Under a relation the word grows by whole blocks, for as long as every variant
    /// continues with it.
    ///
    /// The time is linear in the length of the result. Under a relation, that is spent on each occurrence of each
    /// variant.
    ///
    /// ```
    /// use bustree::stats::{ScoreOptions, Scorer};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
    /// assert_eq!(scorer.extension("GA", 10), Some(b"GATT".to_vec()));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn extension(&self, word: impl AsRef<[u8]>, letters: usize) -> Option<Vec<u8>> {
        let (word, alphabet) = (word.as_ref(), self.tree.text().alphabet());
        let own = self.tree.find(word)?.word().take(letters.max(word.len()).saturating_add(self.step()));
        let mut length = own.len() / self.step() * self.step();
        if let Some(relation) = self.options.relation {
            Variants { tree: self.tree, relation }.loci(own.take(word.len()), |locus| {
                self.tree.visit_leaves([(locus.ranks(), ())], |start, ()| {
                    let pairs = relation.blocks(own.take(length)).zip(relation.blocks(self.tree.text().suffix(start)));
                    length = pairs.take_while(|&(one, other)| relation.relates(one, other)).count() * self.step();
                });
            });
        }
        Some(own.take(length.min(letters)).letters(alphabet))
    }

    /// Lengths are multiples of this.
    pub(super) fn step(&self) -> usize {
        self.options.relation.map_or(1, |relation| relation.block_length())
    }

    pub(super) fn ln_letters(&self) -> f64 {
        (self.letters.len() as f64).ln()
    }

    #[inline]
    pub(super) fn score_of(&self, moments: Moments, count: usize, length: usize) -> Option<Number> {
        moments.score(self.options.score, count, || self.windows.room(length).ln_windows)
    }

    pub(super) fn word_score(&self, length: usize, count: usize, start: Option<usize>, moments: Moments) -> WordScore {
        let score = self.score_of(moments, count, length);
        WordScore {
            length,
            count,
            position: start.map(Position),
            moments,
            score,
            ln_trials: length as f64 * self.ln_letters(),
        }
    }
}

impl fmt::Debug for Scorer<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Scorer")
            .field("tree", self.tree)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
