//! Searches for patterns in parallel, and hands on their rows in order and in bounded memory.

use std::ops::Range;

use super::inputs::{OpenInputs, Portion};
use super::regions::coverage_in;
use super::relation::RelationSource;
use crate::error::Result;
use crate::output::{Batch, Destination, Row, Sink, map_chunks};
use crate::progress::{Progress, check_cancelled};
use crate::regions::{Coverage, Selection};
use crate::search::{Differences, Hits, Patterns, SearchOptions, search_many, search_regex};
use crate::sequence::{Query, Strands};
use crate::store::Dataset;
use crate::tree::Tree;

/// A chunk of patterns with more hits than this is streamed, and not formatted in memory.
const MAX_HITS_HELD: usize = 1 << 15;
/// Patterns are taken in waves, which grow and shrink so as to have about this many hits.
const HITS_PER_WAVE: usize = 1 << 19;

/// Turns the hits of one pattern into rows.
pub(super) trait Answer<R>: Sync {
    const HAS_ROW_PER_HIT: bool = true;

    /// The number of rows that a pattern has even without a hit, if that can be large.
    fn rows_per_pattern(&self) -> usize {
        0
    }

    /// `number` counts the patterns from 0. Only the first `max_hits` of the hits are wanted.
    fn write(
        &self,
        number: usize,
        query: Query<'_>,
        hits: &Hits<'_>,
        max_hits: usize,
        rows: &mut impl Destination<R>,
    ) -> Result<()>;
}

pub(super) struct Searcher {
    pub options: SearchOptions,
    pub relation: RelationSource,
    pub is_regex: bool,
    pub max_hits: usize,
    /// The strands that were asked for. Within regions, the forward one is each region's own.
    pub strands: Strands,
    pub regions: Option<Selection>,
}

/// What is searched.
#[derive(Clone, Copy)]
struct Target<'t> {
    tree: &'t Tree<'t>,
    regions: Option<&'t Coverage>,
}

/// What a thread makes of a chunk of patterns.
enum Chunk<'t, R> {
    Formatted(Batch<R>),
    ToStream(Range<usize>, Vec<Hits<'t>>),
}

impl Searcher {
    /// Searches one dataset for all the patterns.
    pub fn run<R: Row + Sync>(
        &mut self,
        inputs: &OpenInputs<'_>,
        dataset: &Dataset,
        progress: &dyn Progress,
        sink: &mut Sink<'_, R>,
        answer: &impl Answer<R>,
    ) -> Result<()> {
        if let Some(relation) = self.relation.for_dataset(dataset, progress)? {
            self.options.differences = Differences::Variants(relation);
        }
        let blank = sink.blank();
        let regions = coverage_in(dataset, self.regions.as_ref(), self.strands, progress)?;
        self.options.forward_only =
            !regions.as_ref().map_or(self.strands == Strands::Both, Coverage::needs_reverse_strand);
        let (mut wave, mut too_short) = (4, 0);
        inputs.answer(dataset.index(), progress, &mut |portion| {
            too_short += portion.queries.iter().filter(|&query| self.options.is_too_short(query)).count();
            let mut next = 0;
            while next < portion.queries.len() {
                dataset.index().check_if_much_read()?;
                let target = Target { tree: &dataset.index().tree(), regions: regions.as_ref() };
                let patterns = next..portion.queries.len().min(next + wave);
                let search = |chunk| {
                    check_cancelled(progress).and_then(|()| self.search(target, portion, chunk, blank.blank(), answer))
                };
                let mut hits = 1;
                for found in sink.while_writing(|| map_chunks(patterns.clone(), (wave / 64).clamp(1, 256), &search))? {
                    let (chunk, count) = found?;
                    hits += count;
                    match chunk {
                        Chunk::Formatted(batch) => sink.append(batch),
                        Chunk::ToStream(indexes, all) => self.write_all(portion, indexes, &all, answer, sink)?,
                    }
                }
                wave = (patterns.len() * HITS_PER_WAVE / hits).clamp(16, (4 * wave).min(1 << 14));
                next = patterns.end;
            }
            Ok(())
        })?;
        if too_short > 0 {
            let allowed = self.options.differences.most();
            progress.note(&format!(
                "{too_short} reads of at most {allowed} letters are too short to search, and have no hits"
            ));
        }
        Ok(())
    }

    /// Also returns about how many hits there are.
    fn search<'t, R: Row, A: Answer<R>>(
        &self,
        target: Target<'t>,
        portion: Portion<'_>,
        indexes: Range<usize>,
        mut batch: Batch<R>,
        answer: &A,
    ) -> Result<(Chunk<'t, R>, usize)> {
        let mut all = self.find(target.tree, portion, indexes.clone())?;
        target.regions.inspect(|regions| all.iter_mut().for_each(|hits| hits.limit_to(regions)));
        let hits: usize = all.iter().map(|hits| hits.known_count_anywhere().unwrap_or(MAX_HITS_HELD + 1)).sum();
        let has_many_hits = hits > MAX_HITS_HELD && A::HAS_ROW_PER_HIT && self.max_hits > MAX_HITS_HELD / indexes.len();
        let other_rows = answer.rows_per_pattern() * indexes.len();
        if has_many_hits || other_rows > MAX_HITS_HELD {
            return Ok((Chunk::ToStream(indexes, all), hits + other_rows));
        }
        self.write_all(portion, indexes, &all, answer, &mut batch)?;
        Ok((Chunk::Formatted(batch), hits + other_rows))
    }

    fn find<'t>(&self, tree: &'t Tree<'t>, portion: Portion<'_>, indexes: Range<usize>) -> Result<Vec<Hits<'t>>> {
        let mut queries = indexes.map(|index| portion.queries.query(index));
        if self.is_regex {
            return queries
                .map(|query| {
                    search_regex(tree, query.letters, &self.options).map_err(|error| portion.blame(query, error))
                })
                .collect();
        }
        let mut patterns = Patterns::new(tree.text().alphabet(), &self.options)?;
        queries.try_for_each(|query| patterns.push_query(query).map_err(|error| portion.blame(query, error)))?;
        search_many(tree, &patterns)
    }

    fn write_all<R>(
        &self,
        portion: Portion<'_>,
        indexes: Range<usize>,
        all: &[Hits<'_>],
        answer: &impl Answer<R>,
        rows: &mut impl Destination<R>,
    ) -> Result<()> {
        indexes.zip(all).try_for_each(|(index, hits)| {
            answer.write(portion.first + index, portion.queries.query(index), hits, self.max_hits, rows)
        })
    }
}
