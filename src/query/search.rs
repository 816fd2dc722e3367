//! The query `search`: its options, and the row that each hit becomes.

use super::inputs::{Inputs, OpenInputs, pattern_file_setters};
use super::regions::read_regions;
use super::relation::{RelationSource, bundle_setter};
use super::sam;
use super::scope::Scope;
use super::searcher::{Answer, Searcher};
use crate::error::{Error, Result};
use crate::output::{Batch, Destination, Format, Rows};
use crate::regions::Regions;
use crate::rows::{Hit, HitCount, HitCountFields, HitFields, RecordCount, RecordCountFields};
use crate::search::{self, Differences, SearchOptions};
use crate::sequence::{Query, Region, Strands, Text};
use crate::setters::setters;

/// A search for patterns, from [`Datasets::search`](crate::Datasets::search).
#[derive(Clone, Debug)]
pub struct Search {
    scope: Scope,
    inputs: Inputs,
    mismatches: Option<usize>,
    edits: Option<usize>,
    relation: RelationSource,
    strands: Strands,
    circular: bool,
    span_unknown: bool,
    max_hits: Option<usize>,
    regions: Option<Regions>,
}

impl Search {
    pub(crate) fn new(scope: Scope, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        Self {
            scope,
            inputs: Inputs::of_patterns(patterns),
            mismatches: None,
            edits: None,
            relation: RelationSource::default(),
            strands: Strands::Both,
            circular: false,
            span_unknown: false,
            max_hits: None,
            regions: None,
        }
    }

    pattern_file_setters!();
    bundle_setter!();
    setters! {
        /// Finds every window in which up to this many letters differ.
        mismatches: impl Into<Option<usize>>,
        /// Allows up to this many letters to differ, be missing or be extra.
        edits: impl Into<Option<usize>>,
        /// The strands of DNA to search: both by default. A palindrome is reported on the forward strand only.
        strands: Strands,
        /// Joins the ends of each record.
        circular: bool,
        /// Lets a hit span unknown letters of the dataset, each of which costs one difference.
        span_unknown: bool,
        /// Takes only the first hits of each pattern in each dataset.
        max_hits: impl Into<Option<usize>>,
        /// Takes only the hits that lie wholly inside these regions. The forward strand is then each region's own.
        regions: impl Into<Option<Regions>>,
    }

    /// Also takes a pattern that has a name of its own.
    #[must_use]
    pub fn named(mut self, name: impl AsRef<[u8]>, pattern: impl AsRef<[u8]>) -> Self {
        self.inputs.given.push((name.as_ref().to_vec(), pattern.as_ref().to_vec()));
        self
    }

    /// Takes the patterns as regular expressions.
    #[must_use]
    pub fn regex(mut self, regex: bool) -> Self {
        self.inputs.patterns.regex = regex;
        self
    }

    /// The hits, by pattern and then by position. They can also be written as BED or SAM.
    pub fn rows(self) -> Rows<Hit> {
        let rows = self.scope.clone().rows(move |scope, sink| {
            let (inputs, mut searcher) = self.open()?;
            if sink.is(Format::Sam) {
                return sam::write(scope, &inputs, &mut searcher, sink);
            }
            scope.write_each(sink, &mut |dataset, progress, sink| {
                inputs.check_if_many(dataset.index())?;
                let (text, name, member) = (*dataset.index().tree().text(), dataset.name(), scope.member_name(dataset));
                searcher.run(&inputs, dataset, progress, sink, &HitRows { text, name, member })
            })
        });
        rows.also_as(&[Format::Bed, Format::Sam])
    }

    /// The number of hits of each pattern, zeros included. The hits of an exact pattern are not visited for this.
    pub fn counts(self) -> Rows<HitCount> {
        self.scope.clone().rows(move |scope, sink| {
            let (inputs, mut searcher) = self.open()?;
            scope.write_each(sink, &mut |dataset, progress, sink| {
                searcher.run(&inputs, dataset, progress, sink, &CountRows(dataset.name()))
            })
        })
    }

    /// For each pattern and each record, the number of hits and their least distance. A record without a hit has a row
    /// too. It cannot be combined with [`max_hits`](Self::max_hits), which would make later records seem to have none.
    pub fn by_record(self) -> Rows<RecordCount> {
        self.scope.clone().rows(move |scope, sink| {
            if self.max_hits.is_some() {
                return Err(Error::conflict("counts by record need all the hits").settled_by(&["max_hits"]));
            }
            let (inputs, mut searcher) = self.open()?;
            scope.write_each(sink, &mut |dataset, progress, sink| {
                dataset.index().check_records()?;
                let (text, name) = (*dataset.index().tree().text(), dataset.name());
                searcher.run(&inputs, dataset, progress, sink, &RecordRows { text, name })
            })
        })
    }

    fn open(&self) -> Result<(OpenInputs<'_>, Searcher)> {
        let kinds = [self.mismatches.is_some(), self.edits.is_some(), self.relation.is_given()];
        if kinds.into_iter().filter(|&is_asked| is_asked).count() > 1 {
            return Err(Error::conflict(
                "a search allows mismatches, edits or the variants of a bundle, but only one of them",
            ));
        }
        let differences = self.mismatches.map(Differences::Mismatches).or(self.edits.map(Differences::Edits));
        let options = SearchOptions {
            forward_only: self.strands == Strands::Forward,
            differences: differences.unwrap_or_default(),
            circular: self.circular,
            span_unknown: self.span_unknown,
        };
        let (relation, max_hits) = (self.relation.clone(), self.max_hits.unwrap_or(usize::MAX));
        if self.circular && self.regions.is_some() {
            return Err(Error::conflict(
                "no region lies across the origin, so a search within regions is not circular",
            )
            .settled_by(&["circular", "regions"]));
        }
        let (is_regex, strands) = (self.inputs.patterns.regex, self.strands);
        let regions = read_regions(&self.scope, self.regions.as_ref(), self.inputs.paths())?;
        Ok((self.inputs.open(&self.scope)?, Searcher { options, relation, is_regex, max_hits, strands, regions }))
    }
}

struct CountRows<'a>(&'a str);

impl Answer<HitCount> for CountRows<'_> {
    const HAS_ROW_PER_HIT: bool = false;

    #[inline(always)]
    fn write(
        &self,
        _: usize,
        query: Query<'_>,
        hits: &search::Hits<'_>,
        max_hits: usize,
        rows: &mut impl Destination<HitCount>,
    ) -> Result<()> {
        let count = hits.known_count().unwrap_or_else(|| hits.iter().take(max_hits).count()).min(max_hits);
        rows.batch().map(|batch| batch.push(HitCountFields { dataset: self.0, pattern: query.name, count }))
    }
}

struct RecordRows<'a> {
    text: Text<'a>,
    name: &'a str,
}

impl Answer<RecordCount> for RecordRows<'_> {
    const HAS_ROW_PER_HIT: bool = false;

    fn rows_per_pattern(&self) -> usize {
        self.text.records().len()
    }

    fn write(
        &self,
        _: usize,
        query: Query<'_>,
        hits: &search::Hits<'_>,
        _: usize,
        rows: &mut impl Destination<RecordCount>,
    ) -> Result<()> {
        let mut hits = hits.iter().peekable();
        self.text.records().try_for_each(|record| {
            let own = std::iter::from_fn(|| hits.next_if(|hit| hit.region.record == record.region.record));
            let (count, least) = own.fold((0, usize::MAX), |(count, least), hit| (count + 1, least.min(hit.distance)));
            let (dataset, pattern, distance) = (self.name, query.name, (count > 0).then_some(least));
            rows.batch()
                .map(|batch| batch.push(RecordCountFields { dataset, pattern, record: record.name, count, distance }))
        })
    }
}

struct HitRows<'a> {
    text: Text<'a>,
    name: &'a str,
    member: Option<&'a str>,
}

impl Answer<Hit> for HitRows<'_> {
    #[inline(always)]
    fn write(
        &self,
        _: usize,
        query: Query<'_>,
        hits: &search::Hits<'_>,
        max_hits: usize,
        rows: &mut impl Destination<Hit>,
    ) -> Result<()> {
        hits.iter().take(max_hits).try_for_each(|hit| rows.batch().map(|batch| self.push(query, hit, batch)))
    }
}

impl HitRows<'_> {
    #[inline(always)]
    fn push(&self, query: Query<'_>, hit: search::Hit, batch: &mut Batch<Hit>) {
        let search::Hit { region, strand, distance } = hit;
        let record = self.text.record(region.record);
        if !batch.is(Format::Bed) {
            let (dataset, pattern, start, end) = (self.name, query.name, region.start, region.end);
            return batch.push(HitFields { dataset, pattern, record: record.name, start, end, strand, distance });
        }
        // BED has no interval across the origin, so such a hit is written as its two parts.
        let length = record.region.end;
        let after_origin = (region.end > length).then(|| Region { start: 1, end: region.end - length, ..region });
        for part in [Region { end: region.end.min(length), ..region }].into_iter().chain(after_origin) {
            batch
                .line()
                .bed(&self.text, part)
                .text(query.name)
                .integer(distance)
                .strand(strand)
                .text_if_any(self.member);
        }
    }
}
