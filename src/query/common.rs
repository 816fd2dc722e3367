//! The query `common`: the words that records share, exactly or approximately.

use super::intervals::{Occurrences, shown_word};
use super::relation::{RelationSource, bundle_setter};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::output::{Destination, Format, Rows, Sink};
use crate::progress::Progress;
use crate::repeats::{self, Request, SharedWord};
use crate::rows::{CommonWord, CommonWordFields};
use crate::sequence::{Position, Region};
use crate::setters::setters;
use crate::store::Dataset;

/// A search for the words that records share, from [`Datasets::common`](crate::Datasets::common). By default they are
/// the longest exact ones. Under a [`bundle`](Self::bundle) they are the longest words of the text that have a variant
/// in enough records.
#[derive(Clone, Debug)]
pub struct Common {
    scope: Scope,
    min_records: Option<usize>,
    length: Option<usize>,
    mismatches: Option<usize>,
    relation: RelationSource,
    occurrences: bool,
    full_words: bool,
}

impl Common {
    pub(crate) fn new(scope: Scope) -> Self {
        let relation = RelationSource::default();
        Self {
            scope,
            min_records: None,
            length: None,
            mismatches: None,
            relation,
            occurrences: false,
            full_words: false,
        }
    }

    bundle_setter!();
    setters! {
        /// How many records must hold a word: all by default.
        min_records: impl Into<Option<usize>>,
        /// Gives every shared word of this length, and not the longest ones.
        length: impl Into<Option<usize>>,
        /// Lets a record hold a word of that length with so many letters changed. The word need not occur itself, and
        /// its row gives its closest window.
        mismatches: impl Into<Option<usize>>,
        /// Gives a row for each occurrence of a word, exact or not, and not just for one.
        occurrences: bool,
        /// Gives words of over 200 letters whole.
        full_words: bool,
    }

    /// The words, in alphabetical order. They can also be written as BED.
    pub fn rows(mut self) -> Rows<CommonWord> {
        let rows = self.scope.clone().rows(move |scope, sink| {
            if self.mismatches.is_some() && self.length.is_none() {
                return Err(Error::conflict("words with mismatches need a length").settled_by(&["length"]));
            }
            if self.length.is_some() && self.relation.is_given() {
                return Err(Error::conflict("the longest words under a bundle have no given length")
                    .settled_by(&["length", "bundle"]));
            }
            scope.for_each(&mut |dataset, progress| self.find(dataset, progress, sink))
        });
        rows.also_as(&[Format::Bed])
    }

    fn find(&mut self, dataset: &Dataset, progress: &dyn Progress, sink: &mut Sink<'_, CommonWord>) -> Result<()> {
        dataset.index().check()?;
        let (tree, all_windows) = (dataset.index().tree(), self.occurrences);
        let min_records = self.min_records.unwrap_or(tree.text().records().len());
        if let Some(length) = self.length {
            let request = Request { length, mismatches: self.mismatches.unwrap_or(0), min_records, all_windows };
            return repeats::consensus_words(tree.text(), &request, progress, &mut |words| {
                self.write(dataset, &words, sink)
            });
        }
        if let Some(relation) = self.relation.for_dataset(dataset, progress)? {
            return self.write(
                dataset,
                &repeats::longest_common_variants(&tree, &relation, min_records, all_windows, progress)?,
                sink,
            );
        }
        let shown = Occurrences { text: *tree.text(), all: self.occurrences, full_words: self.full_words };
        repeats::longest_common_until_cancelled(&tree, min_records, progress)?.into_iter().try_for_each(
            |(repeat, records)| {
                let (dataset, length) = (dataset.name(), repeat.node.depth());
                shown.write(repeat, sink, |batch, Region { start, end, .. }, record, word| {
                    batch.push(CommonWordFields { dataset, length, records, record, start, end, word });
                })
            },
        )
    }

    /// In BED the word is the interval's name.
    fn write(&self, dataset: &Dataset, words: &[SharedWord], sink: &mut Sink<'_, CommonWord>) -> Result<()> {
        let (text, dataset) = (*dataset.index().tree().text(), dataset.name());
        for SharedWord { codes, records, starts } in words {
            let (length, records) = (codes.len(), *records);
            let word = &shown_word(self.full_words, length, |shown| {
                codes[..shown].iter().map(|&code| text.alphabet().letter(code)).collect()
            });
            for region in starts.iter().map(|&start| text.locate(Position(start)).spanning(length)) {
                let (batch, Region { record, start, end }) = (sink.batch()?, region);
                if batch.is(Format::Bed) {
                    batch.line().bed(&text, region).text(word);
                } else {
                    batch.push(CommonWordFields {
                        dataset,
                        length,
                        records,
                        record: text.record(record).name,
                        start,
                        end,
                        word,
                    });
                }
            }
        }
        Ok(())
    }
}
