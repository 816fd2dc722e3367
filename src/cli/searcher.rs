//! Answers patterns in parallel, and prints their hits in order and in bounded memory.

use std::ops::Range;

use bustree::search::{Hit, Hits, Patterns, SearchOptions, search_many, search_regex};
use bustree::sequence::{Query, QueryBatch};
use bustree::tree::Tree;

use super::failure::Outcome;
use super::output::{Row, Rows, Sam, Table, map_chunks};
use super::queries::QuerySource;

/// A chunk of patterns with more hits than this is streamed, not formatted in memory.
const MOST_HITS_HELD: usize = 1 << 15;
/// Waves of patterns grow and shrink so as to have about this many hits.
const HITS_PER_WAVE: usize = 1 << 19;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum SearchFormat {
    Tsv,
    Jsonl,
    Bed,
    Sam,
}

/// What is printed of the hits.
#[derive(Clone, Copy)]
pub struct Printing {
    pub format: SearchFormat,
    pub only_counts: bool,
    pub max_hits: Option<usize>,
    /// Whether the dataset is one of a collection.
    pub is_member: bool,
}

pub struct Searcher<'a> {
    pub printing: Printing,
    pub is_regex: bool,
    pub source: &'a QuerySource<'a>,
    pub dataset: &'a str,
    pub tree: &'a Tree<'a>,
    pub options: SearchOptions,
}

enum Answer<'a> {
    Formatted(Rows),
    ToStream(Range<usize>, Vec<Hits<'a>>),
}

impl<'a> Searcher<'a> {
    /// `wave` is the number of patterns to take at once, which carries over from batch to batch.
    pub fn print(&self, queries: &QueryBatch, wave: &mut usize, table: &mut Table) -> Outcome {
        let (blank, mut first) = (table.blank(), 0);
        while first < queries.len() {
            let patterns = first..queries.len().min(first + *wave);
            let answer = |chunk| self.answer(queries, chunk, blank.blank());
            let mut hits = 1;
            for answer in table.while_writing(|| map_chunks(patterns.clone(), (*wave / 64).clamp(1, 256), answer))? {
                let (answer, count) = answer?;
                hits += count;
                match answer {
                    Answer::Formatted(rows) => table.append(rows),
                    Answer::ToStream(chunk, all) => {
                        for (index, hits) in chunk.zip(all) {
                            self.rows(queries.query(index), &hits, |fill| table.row().map(fill))?;
                        }
                    }
                }
            }
            (first, *wave) =
                (patterns.end, (patterns.len() * HITS_PER_WAVE / hits).clamp(16, (4 * *wave).min(1 << 14)));
        }
        Ok(())
    }

    /// Also returns about how many hits there are.
    fn answer(&self, queries: &QueryBatch, chunk: Range<usize>, mut rows: Rows) -> Outcome<(Answer<'a>, usize)> {
        let asked = chunk.clone().map(|index| queries.query(index));
        let all = if self.is_regex {
            let search = |query: Query<'_>| {
                search_regex(self.tree, query.letters, &self.options).map_err(|error| self.source.blame(query, error))
            };
            asked.clone().map(search).collect::<Outcome<_>>()?
        } else {
            let mut patterns = Patterns::new(self.tree.text().alphabet(), &self.options)?;
            asked
                .clone()
                .try_for_each(|query| patterns.push_query(query).map_err(|error| self.source.blame(query, error)))?;
            search_many(self.tree, &patterns)?
        };
        let hits = all.iter().map(|hits| hits.known_count().unwrap_or(MOST_HITS_HELD + 1)).sum();
        if hits > MOST_HITS_HELD
            && !self.printing.only_counts
            && self.printing.max_hits.is_none_or(|most| most > MOST_HITS_HELD / chunk.len())
        {
            return Ok((Answer::ToStream(chunk, all), hits));
        }
        for (query, hits) in asked.zip(&all) {
            self.rows(query, hits, |fill| {
                fill(rows.row());
                Ok(())
            })?;
        }
        Ok((Answer::Formatted(rows), hits))
    }

    /// `add_row` starts a row, and has its argument fill it.
    #[inline(always)]
    fn rows(
        &self,
        query: Query<'_>,
        hits: &Hits<'_>,
        mut add_row: impl FnMut(&dyn Fn(Row<'_>)) -> std::io::Result<()>,
    ) -> std::io::Result<()> {
        let most = self.printing.max_hits.unwrap_or(usize::MAX);
        if self.printing.only_counts {
            let count = hits.known_count().unwrap_or_else(|| hits.iter().take(most).count()).min(most);
            return add_row(&|row| _ = row.text(self.dataset).text(query.name).integer(count));
        }
        if self.printing.format != SearchFormat::Sam {
            return hits.iter().take(most).try_for_each(|hit| add_row(&|row| self.hit_row(row, query, hit)));
        }
        let sam = Sam { text: self.tree.text(), dataset: self.printing.is_member.then_some(self.dataset) };
        let pattern = (!self.is_regex).then_some(query.letters);
        let Some(primary) = hits.iter().take(most).min_by_key(|hit| hit.distance) else {
            return if sam.dataset.is_none() { add_row(&|row| Sam::miss(row, query, pattern)) } else { Ok(()) };
        };
        hits.iter().take(most).try_for_each(|hit| add_row(&|row| sam.hit(row, query, pattern, hit, hit == primary)))
    }

    #[inline(always)]
    fn hit_row(&self, row: Row<'_>, query: Query<'_>, Hit { region, strand, distance, .. }: Hit) {
        if self.printing.format == SearchFormat::Bed {
            let row = row.bed(self.tree.text(), region).text(query.name).integer(distance).strand(strand);
            if self.printing.is_member {
                row.text(self.dataset);
            }
        } else {
            row.text(self.dataset).text(query.name).region(self.tree.text(), region).strand(strand).integer(distance);
        }
    }
}
