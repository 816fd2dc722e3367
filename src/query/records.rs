//! The queries `unique` and `overlaps`: what sets records apart, and where their ends agree.

use super::intervals::push_interval;
use super::scope::Scope;
use crate::output::{Destination, Format, Rows};
use crate::repeats::{self, OverlapKind, UniqueWords};
use crate::rows::{Interval, Overlap, OverlapFields};
use crate::sequence::Strands;
use crate::setters::setters;

/// A search for the shortest unique words, from [`Datasets::unique`](crate::Datasets::unique).
#[derive(Clone, Debug)]
pub struct Unique {
    scope: Scope,
    shortest: bool,
    strands: Strands,
}

impl Unique {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, shortest: false, strands: Strands::Forward }
    }

    setters! {
        /// Gives only the shortest of all the words.
        shortest: bool,
        /// With both strands, a word must not occur elsewhere on either.
        strands: Strands,
    }

    /// The words, by position. They can also be written as BED.
    pub fn rows(self) -> Rows<Interval> {
        let rows = self.scope.rows_of_each(move |scope, dataset, progress, sink| {
            dataset.index().check()?;
            let both =
                (self.strands == Strands::Both).then(|| scope.store.both_strands(dataset, progress)).transpose()?;
            progress.end();
            let (tree, both) = (dataset.index().tree(), both.as_ref().map(|index| index.tree()));
            let words = UniqueWords::find_until_cancelled(&tree, both.as_ref(), progress)?;
            let (name, text) = (dataset.name(), tree.text());
            if self.shortest {
                return words
                    .shortest()
                    .try_for_each(|region| sink.batch().map(|batch| push_interval(batch, name, text, region)));
            }
            sink.append_each(words.positions(), |offset, batch| {
                words.at(offset).into_iter().for_each(|region| push_interval(batch, name, text, region))
            })
        });
        rows.also_as(&[Format::Bed])
    }
}

/// A search for records that overlap, from [`Datasets::overlaps`](crate::Datasets::overlaps).
#[derive(Clone, Debug)]
pub struct Overlaps {
    scope: Scope,
    min_length: usize,
}

impl Overlaps {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, min_length: 20 }
    }

    setters! {
        /// The least number of shared letters: 20 by default.
        min_length: usize,
    }

    /// The pairs of records, on the forward strand.
    pub fn rows(self) -> Rows<Overlap> {
        self.scope.rows_of_each(move |_, dataset, _, sink| {
            dataset.index().check()?;
            let tree = dataset.index().tree();
            repeats::overlaps(&tree, self.min_length, |found| {
                let kind = match found.kind {
                    OverlapKind::Overlap => "overlap",
                    OverlapKind::Contained => "contained",
                    OverlapKind::Duplicate => "duplicate",
                };
                let [record1, record2] = [found.first, found.second].map(|record| tree.text().record(record).name);
                sink.push(OverlapFields { dataset: dataset.name(), record1, record2, kind, length: found.length })
            })
        })
    }
}
