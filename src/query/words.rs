//! The queries `words`, `score` and `absent`: counts of words beside what chance would give.

use super::inputs::{Inputs, Portion, pattern_file_setters};
use super::intervals::{max_shown_letters, shown_word};
use super::regions::{Places, Subject, read_regions};
use super::relation::{RelationSource, bundle_setter};
use super::scope::Scope;
use super::scoring::Scoring;
use crate::error::Result;
use crate::output::{Row, Rows, Sink, map_chunks};
use crate::regions::Regions;
use crate::rows::{Word, WordFields};
use crate::sequence::{Query, Strand};
use crate::setters::setters;
use crate::stats::{Lengths, Number, Rank, RankOptions, Ranking, Scorer, WordScore};

/// Only `score` has the last column, `extension`.
const RANKING_COLUMNS: usize = Word::COLUMNS.len() - 1;

/// A word is significant if its e-value is at most this.
const MAX_E_VALUE: f64 = 0.05;

/// The longest words that are ranked without expanding a compressed file into the cache.
const MAX_IN_PLACE: usize = 12;

/// A ranking of unusual words, from [`Datasets::words`](crate::Datasets::words).
#[derive(Clone, Debug)]
pub struct Words {
    scope: Scope,
    scoring: Scoring,
    relation: RelationSource,
    length: Option<Lengths>,
    top: Option<usize>,
    under: bool,
    min_count: Option<usize>,
    redundant: bool,
    rank: Rank,
    distinct: bool,
    full_words: bool,
    regions: Option<Regions>,
}

impl Words {
    pub(crate) fn new(scope: Scope) -> Self {
        let RankOptions { lengths: length, top, min_count, redundant, under, rank, distinct } = RankOptions::default();
        let (scoring, relation) = Default::default();
        Self {
            scope,
            scoring,
            relation,
            length,
            top,
            under,
            min_count,
            redundant,
            rank,
            distinct,
            full_words: false,
            regions: None,
        }
    }

    bundle_setter!();
    setters! {
        /// The model and the score.
        scoring: Scoring,
        /// The lengths of the words, such as `Lengths::exactly(6)?` or `"4-8".parse::<Lengths>()?`: 4 to 12 by default for DNA, and otherwise 2 to 5.
        length: impl Into<Option<Lengths>>,
        /// How many words are given for each dataset: 50 by default, and all of them for `None`.
        top: impl Into<Option<usize>>,
        /// Gives the lowest scores first, and takes in absent words.
        under: bool,
        /// The least count: 1 by default at one length, and 2 over a range of lengths.
        min_count: impl Into<Option<usize>>,
        /// Keeps the words whose count stays the same with one more letter.
        redundant: bool,
        /// What the words are ranked by: their scores by default, or their e-values.
        rank: Rank,
        /// Folds a word's shifts, extensions and reverse complement into the best of them.
        distinct: bool,
        /// Counts only in these regions, each on its own strand, as if they were the dataset's records.
        regions: impl Into<Option<Regions>>,
        /// Gives words of over 200 letters whole.
        full_words: bool,
    }

    /// The words of each dataset, best first. If no word given has an e-value of at most 0.05, one note says so.
    pub fn rows(self) -> Rows<Word> {
        let Self {
            scope,
            scoring,
            mut relation,
            length,
            top,
            under,
            min_count,
            redundant,
            rank,
            distinct,
            full_words,
            regions,
        } = self;
        let options = RankOptions { lengths: length, top, min_count, redundant, under, rank, distinct };
        let are_short = length.is_none_or(|lengths| lengths.longest.is_some_and(|longest| longest <= MAX_IN_PLACE));
        let rows = scope.in_place(regions.is_some() || (are_short && !relation.is_given())).rows(move |scope, sink| {
            let selection =
                read_regions(scope, regions.as_ref(), scoring.background_path().into_iter().chain(relation.path()))?;
            let (scope, mut scoring) = scoring.open(scope)?;
            let (mut has_words, mut has_significant) = (false, false);
            scope.write_each(sink, &mut |dataset, progress, sink| {
                let relation = relation.for_dataset(dataset, progress)?;
                let subject = Subject::new(dataset, selection.as_ref(), scoring.scoring.strands, progress)?;
                let ranking =
                    scoring.with_options(dataset, relation.as_ref(), progress, |scoring| match subject.coverage() {
                        Some(_) => Scorer::new(&subject.tree(), scoring)?.rank(&options, progress),
                        None => scope.store.rank(dataset, scoring, &options, progress),
                    })?;
                progress.end();
                has_words |= !ranking.is_empty();
                has_significant = has_significant || ranking.has_e_value_up_to(MAX_E_VALUE);
                append_ranking(sink, &subject, &ranking, full_words)
            })?;
            if has_words && !has_significant {
                scope.progress.note(&nothing_significant(&options));
            }
            Ok(())
        });
        rows.with_columns(RANKING_COLUMNS)
    }
}

fn nothing_significant(options: &RankOptions) -> String {
    // A ranking by score that was cut short can miss significant words, which are often short ones.
    let may_miss_some = options.rank == Rank::Score && options.top.is_some();
    let advice = if may_miss_some { "rank by significance, or try" } else { "try" };
    format!(
        "none of these words is significant (e-value at most {MAX_E_VALUE}); {advice} `motifs`, which finds signals \
         whose letters vary"
    )
}

/// A list of the minimal absent words, from [`Datasets::absent`](crate::Datasets::absent).
#[derive(Clone, Debug)]
pub struct Absent {
    scope: Scope,
    scoring: Scoring,
    length: Option<Lengths>,
    full_words: bool,
}

impl Absent {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, scoring: Scoring::default(), length: None, full_words: false }
    }

    setters! {
        /// The model and the score.
        scoring: Scoring,
        /// The lengths of the words: all by default.
        length: impl Into<Option<Lengths>>,
        /// Gives words of over 200 letters whole.
        full_words: bool,
    }

    /// The words, in an order that depends only on the text.
    pub fn rows(self) -> Rows<Word> {
        let Self { scope, scoring, length, full_words } = self;
        let rows = scope.rows(move |scope, sink| {
            let (scope, mut scoring) = scoring.open(scope)?;
            scope.write_each(sink, &mut |dataset, progress, sink| {
                scoring.with_options(dataset, None, progress, |scoring| {
                    scope.store.absent(dataset, scoring, length, progress, |words| {
                        append_ranking(sink, &Subject::whole(dataset), &words, full_words)
                    })
                })
            })
        });
        rows.with_columns(RANKING_COLUMNS)
    }
}

/// The statistics of given words, from [`Datasets::score`](crate::Datasets::score).
#[derive(Clone, Debug)]
pub struct Scores {
    scope: Scope,
    inputs: Inputs,
    scoring: Scoring,
    relation: RelationSource,
    full_words: bool,
    regions: Option<Regions>,
}

impl Scores {
    pub(crate) fn new(scope: Scope, words: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let (scoring, relation) = Default::default();
        Self { scope, inputs: Inputs::of_patterns(words), scoring, relation, full_words: false, regions: None }
    }

    pattern_file_setters!();
    bundle_setter!();
    setters! {
        /// The model and the score.
        scoring: Scoring,
        /// Counts only in these regions, each on its own strand, as if they were the dataset's records.
        regions: impl Into<Option<Regions>>,
        /// Gives words of over 200 letters whole.
        full_words: bool,
    }

    /// A row for each word, in the order given.
    pub fn rows(self) -> Rows<Word> {
        let Self { scope, inputs, scoring, mut relation, full_words, regions } = self;
        scope.rows(move |scope, sink| {
            let others = inputs.paths().chain(scoring.background_path()).chain(relation.path());
            let selection = read_regions(scope, regions.as_ref(), others)?;
            let inputs = inputs.open(scope)?;
            let (scope, mut scoring) = scoring.open(scope)?;
            scope.write_each(sink, &mut |dataset, progress, sink| {
                let subject = Subject::new(dataset, selection.as_ref(), scoring.scoring.strands, progress)?;
                inputs.check_if_many(subject.index())?;
                let (tree, relation) = (subject.tree(), relation.for_dataset(dataset, progress)?);
                let layer = relation
                    .as_ref()
                    .filter(|_| selection.is_none() && dataset.index().is_whole())
                    .map(|relation| scope.store.find_bundle(dataset, relation, progress))
                    .transpose()?
                    .flatten();
                let bundle = layer.as_ref().map(|layer| layer.view(&tree));
                scoring.with_options(dataset, relation.as_ref(), progress, |options| {
                    let scorer = bundle.iter().fold(Scorer::new(&tree, options)?, Scorer::with_bundle);
                    inputs.answer(subject.index(), progress, &mut |portion| {
                        append_scores(sink, &subject, &scorer, portion, full_words)
                    })
                })
            })
        })
    }
}

fn append_scores(
    sink: &mut Sink<'_, Word>,
    subject: &Subject<'_>,
    scorer: &Scorer<'_>,
    portion: Portion<'_>,
    full_words: bool,
) -> Result<()> {
    let (words, places) = (portion.queries, subject.places());
    let score = |word: Query<'_>| scorer.score(word.letters).map_err(|error| portion.blame(word, error));
    let chunks = map_chunks(0..words.len(), 64, &|chunk| Vec::from_iter(chunk.map(|index| score(words.query(index)))));
    let scores = chunks.into_iter().flatten().collect::<Result<Vec<_>>>()?;
    let show = |word: &[u8]| shown_word(full_words, word.len(), |shown| word[..shown].to_vec());
    sink.append_each(words.len(), |index, batch| {
        let letters = words.query(index).letters;
        let extension =
            scorer.extension(letters, max_shown_letters(full_words).saturating_add(1)).map(|word| show(&word));
        batch.push(WordFields {
            extension: extension.as_deref(),
            ..word_fields(subject.dataset.name(), &places, &show(letters), &scores[index])
        });
    })
}

fn append_ranking(sink: &mut Sink<'_, Word>, subject: &Subject<'_>, ranking: &Ranking, full_words: bool) -> Result<()> {
    let places = subject.places();
    sink.append_each(ranking.len(), |rank, batch| {
        if let Some(score) = ranking.score(rank) {
            let word = shown_word(full_words, score.length, |shown| {
                ranking.word(&places.searched, rank, shown).unwrap_or_default()
            });
            batch.push(word_fields(subject.dataset.name(), &places, &word, &score));
        }
    })
}

#[inline]
fn word_fields<'a>(dataset: &'a str, places: &Places<'a>, word: &'a [u8], scored: &WordScore) -> WordFields<'a> {
    let (score, significance) = (scored.score(), scored.significance());
    let p_value = significance.map(|significance| significance.p_value);
    let location = scored
        .position
        .map(|position| places.in_dataset(places.searched.locate(position).spanning(scored.length), Strand::Forward).0);
    WordFields {
        dataset,
        word,
        length: scored.length,
        count: scored.count,
        expected: scored.expected(),
        variance: scored.variance(),
        score,
        p_value,
        e_value: significance.map(|significance| significance.e_value),
        log_score: score.map(Number::signed_log),
        log10_p_value: p_value.and_then(Number::log10),
        record: location.map(|location| places.dataset.record(location.record).name),
        start: location.map(|location| location.start),
        extension: None,
    }
}
