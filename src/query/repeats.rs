//! The query `repeats`: repeated words, pairs of them, tandem runs and palindromes.

use super::intervals::{Occurrences, push_interval};
use super::relation::{RelationSource, bundle_setter};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::output::{Destination, Format, Row, Rows, Sink};
use crate::progress::Progress;
use crate::repeats::{self, Pair, RepeatKind};
use crate::rows::{Interval, Repeat, RepeatFields, RepeatPair, RepeatPairFields, TandemRepeat, TandemRepeatFields};
use crate::sequence::{Region, Strand, Strands};
use crate::setters::setters;
use crate::store::Dataset;

const DEFAULT_MIN_LENGTH: usize = 20;

/// A search for repeats, from [`Datasets::repeats`](crate::Datasets::repeats). Its last method chooses their shape.
#[derive(Clone, Debug)]
pub struct Repeats {
    scope: Scope,
    kind: RepeatKind,
    min_length: Option<usize>,
    strands: Strands,
    occurrences: bool,
    full_words: bool,
    relation: RelationSource,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Words,
    Pairs,
    Runs,
}

impl Repeats {
    pub(crate) fn new(scope: Scope) -> Self {
        let (kind, relation) = (RepeatKind::default(), RelationSource::default());
        Self {
            scope,
            kind,
            min_length: None,
            strands: Strands::Forward,
            occurrences: false,
            full_words: false,
            relation,
        }
    }

    bundle_setter!();
    setters! {
        /// Which repeated words are wanted: all the maximal ones by default.
        kind: RepeatKind,
        /// The least length: 20 by default, but none for the longest repeats.
        min_length: impl Into<Option<usize>>,
        /// With both strands, the pairs include the inverted ones.
        strands: Strands,
        /// Gives a row for each occurrence of a word, and not just for its first.
        occurrences: bool,
        /// Gives words of over 200 letters whole.
        full_words: bool,
    }

    /// The repeated words, in alphabetical order. They can also be written as BED.
    pub fn rows(self) -> Rows<Repeat> {
        let rows = self.of_each(Shape::Words, |query, dataset, _, sink| {
            let tree = dataset.index().tree();
            let shown = Occurrences { text: *tree.text(), all: query.occurrences, full_words: query.full_words };
            repeats::repeats(&tree, query.kind, query.least_length(), |repeat| {
                let (dataset, length, count) = (dataset.name(), repeat.node.depth(), repeat.node.count());
                shown.write(repeat, sink, |batch, Region { start, end, .. }, record, word| {
                    batch.push(RepeatFields { dataset, length, count, record, start, end, word });
                })
            })
        });
        rows.also_as(&[Format::Bed])
    }

    /// Every two occurrences that differ on both sides. With a bundle and [`RepeatKind::Longest`], they are the
    /// longest approximate repeats instead.
    pub fn pairs(self) -> Rows<RepeatPair> {
        self.of_each(Shape::Pairs, |query, dataset, progress, sink| {
            let (tree, store, min_length) = (dataset.index().tree(), &query.scope.store, query.least_length());
            let mut push = |Pair { first, second, strand }| {
                let [record1, record2] = [first, second].map(|region| tree.text().record(region.record).name);
                let (start1, end1, start2, end2) = (first.start, first.end, second.start, second.end);
                sink.push(RepeatPairFields {
                    dataset: dataset.name(),
                    length: first.length(),
                    record1,
                    start1,
                    end1,
                    record2,
                    start2,
                    end2,
                    strand,
                })
            };
            if let Some(relation) = query.relation.for_dataset(dataset, progress)? {
                let longest = store.bundle(dataset, &relation, None, progress)?.view(&tree).longest_repeats();
                let mut longest = longest.into_iter().filter(|[first, _]| first.length() >= min_length);
                return longest.try_for_each(|[first, second]| push(Pair { first, second, strand: Strand::Forward }));
            }
            if query.strands == Strands::Forward {
                return repeats::pairs(&tree, min_length, push);
            }
            let both = store.both_strands(dataset, progress)?;
            progress.end();
            repeats::pairs_on_both_strands(&both.tree(), min_length, push)
        })
    }

    /// The maximal runs of two periods or more, by position. They can also be written as BED.
    pub fn tandem(self) -> Rows<TandemRepeat> {
        let rows = self.of_each(Shape::Runs, |query, dataset, progress, sink| {
            let tree = dataset.index().tree();
            for run in repeats::tandem_runs_until_cancelled(&tree, query.least_length(), progress)? {
                let (Region { record, start, end }, length, period) = (run.region, run.region.length(), run.period);
                let (batch, record) = (sink.batch()?, tree.text().record(record).name);
                if batch.is(Format::Bed) {
                    batch.line().bed(tree.text(), run.region).text(dataset.name());
                } else {
                    let copies = length as f64 / period as f64;
                    batch.push(TandemRepeatFields {
                        dataset: dataset.name(),
                        record,
                        start,
                        end,
                        length,
                        period,
                        copies,
                    });
                }
            }
            Ok(())
        });
        rows.also_as(&[Format::Bed])
    }

    /// The maximal words that equal their reverse complement, or outside DNA their reverse. They can also be written
    /// as BED.
    pub fn palindromes(self) -> Rows<Interval> {
        let rows = self.of_each(Shape::Runs, |query, dataset, _, sink| {
            let text = *dataset.index().tree().text();
            repeats::palindromes(&text, query.least_length(), |region| {
                sink.batch().map(|batch| push_interval(batch, dataset.name(), &text, region))
            })
        });
        rows.also_as(&[Format::Bed])
    }

    fn least_length(&self) -> usize {
        self.min_length.unwrap_or(if self.kind == RepeatKind::Longest { 1 } else { DEFAULT_MIN_LENGTH })
    }

    fn of_each<R: Row>(
        mut self,
        shape: Shape,
        produce: fn(&mut Self, &Dataset, &dyn Progress, &mut Sink<'_, R>) -> Result<()>,
    ) -> Rows<R> {
        self.scope.clone().rows(move |scope, sink| {
            self.check(shape)?;
            scope.for_each(&mut |dataset, progress| {
                dataset.index().check().and_then(|()| produce(&mut self, dataset, progress, sink))
            })
        })
    }

    fn check(&self, shape: Shape) -> Result<()> {
        let is_approximate = self.relation.is_given();
        let refuse = |problem: &str, options| Err(Error::conflict(problem).settled_by(options));
        if is_approximate && (shape != Shape::Pairs || self.kind != RepeatKind::Longest) {
            refuse("a bundle gives only the longest pairs of repeats", &["kind longest"])
        } else if self.strands == Strands::Both && (shape != Shape::Pairs || is_approximate) {
            refuse("only exact pairs of repeats can lie on both strands", &["kind pairs"])
        } else if self.occurrences && shape != Shape::Words {
            refuse("only repeated words have further occurrences to show", &["occurrences"])
        } else if self.kind != RepeatKind::Maximal && shape != Shape::Words && !is_approximate {
            refuse("only repeated words come in several kinds", &["kind"])
        } else {
            Ok(())
        }
    }
}
