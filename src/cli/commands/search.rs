use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use bustree::search::{Differences, Hit, Hits, Patterns, SearchOptions, search_many, search_regex};
use bustree::sequence::{Alphabet, Query, QueryBatch};
use bustree::store::Dataset;
use bustree::tree::Tree;

use crate::cli::arguments::{BundleArgument, Strands};
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{Format, Row, Rows, Sam, Table, map_chunks};
use crate::cli::queries::QuerySource;

const HIT_COLUMNS: &[&str] = &["dataset", "pattern", "record", "start", "end", "strand", "distance"];
const COUNT_COLUMNS: &[&str] = &["dataset", "pattern", "count"];

/// A chunk of patterns with more hits than this is streamed, not formatted in memory.
const MOST_HITS_HELD: usize = 1 << 15;
/// Waves of patterns grow and shrink so as to have about this many hits.
const HITS_PER_WAVE: usize = 1 << 19;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum SearchFormat {
    Tsv,
    Jsonl,
    Bed,
    Sam,
}

/// Find patterns, exactly or with differences; IUPAC codes in them match their letters
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree search ecoli GCTGGTGG --count\n  bustree search ecoli -f guides.fa --mismatches 4 --format bed\n  bustree search ecoli --regex 'TTGACAN{15,19}TATAAT' --mismatches 1"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The patterns
    #[arg(value_name = "PATTERN", required_unless_present = "file")]
    patterns: Vec<OsString>,
    /// A file of patterns: FASTA, FASTQ, one a line, or a table of names and patterns; - is standard input
    #[arg(long, short)]
    file: Option<PathBuf>,
    /// Print the number of hits of each pattern instead
    #[arg(long)]
    count: bool,
    /// Allow up to K letters to differ
    #[arg(long, value_name = "K", conflicts_with_all = ["edits", "bundle"])]
    mismatches: Option<usize>,
    /// Allow up to K letters to differ, be missing or be extra
    #[arg(long, value_name = "K", conflicts_with_all = ["regex", "bundle"])]
    edits: Option<usize>,
    /// Take the patterns as regular expressions
    #[arg(long, conflicts_with = "bundle")]
    regex: bool,
    /// Join the ends of each record; a hit across the origin ends past the record's length
    #[arg(long, conflicts_with = "bundle")]
    circular: bool,
    /// Take only the first N hits of each pattern in each dataset
    #[arg(long, value_name = "N")]
    max_hits: Option<usize>,
    /// The strands of DNA to search
    #[arg(long, value_enum, default_value = "both")]
    strand: Strands,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: SearchFormat,
    #[command(flatten)]
    bundle: BundleArgument,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let columns = if self.count { COUNT_COLUMNS } else { HIT_COLUMNS };
        let mut table = match self.format {
            SearchFormat::Tsv => Table::new(Format::Tsv, columns)?,
            SearchFormat::Jsonl => Table::new(Format::Jsonl, columns)?,
            _ if self.count => {
                return Err(Failure::Usage("counts are not intervals; drop --count or --format".to_owned()));
            }
            SearchFormat::Bed | SearchFormat::Sam => Table::headless()?,
        };
        let source = QuerySource::new(&self.patterns, self.file.as_ref(), &self.dataset)?.verbatim(self.regex);
        let is_sam = self.format == SearchFormat::Sam;
        is_sam.then(|| Sam::open(&mut table)).transpose()?;
        // A header must name the records of every member before the first row.
        if is_sam && self.dataset.collection().is_some() {
            self.dataset.for_each(context, |dataset| self.declare(dataset, &mut table))?;
        }
        self.dataset.fill(context, table, |dataset, table| {
            (is_sam && self.dataset.collection().is_none()).then(|| self.declare(dataset, table)).transpose()?;
            let mut options = SearchOptions::default();
            (options.forward_only, options.circular) = (self.strand == Strands::Forward, self.circular);
            let differences = self.mismatches.map(Differences::Mismatches).or(self.edits.map(Differences::Edits));
            options.differences =
                differences.or(self.bundle.relation(dataset)?.map(Differences::Variants)).unwrap_or_default();
            let searcher = Searcher {
                arguments: &self,
                source: &source,
                dataset: dataset.name(),
                tree: &dataset.index().tree(),
                options,
            };
            let mut wave = 64;
            source.for_each_batch(dataset.index(), context, |queries| searcher.print(queries, &mut wave, table))
        })
    }

    fn declare(&self, dataset: &Dataset, table: &mut Table) -> Outcome {
        let text = *dataset.index().tree().text();
        if text.alphabet() != Alphabet::Dna {
            return Err(Failure::Other(format!(
                "SAM is for DNA, and '{}' is {}; use another --format",
                dataset.name(),
                text.alphabet()
            )));
        }
        Ok(Sam { text: &text, dataset: self.dataset.collection().map(|_| dataset.name()) }
            .declare(table, self.circular)?)
    }
}

struct Searcher<'a> {
    arguments: &'a Arguments,
    source: &'a QuerySource<'a>,
    dataset: &'a str,
    tree: &'a Tree<'a>,
    options: SearchOptions,
}

enum Answer<'a> {
    Formatted(Rows),
    ToStream(Range<usize>, Vec<Hits<'a>>),
}

impl<'a> Searcher<'a> {
    fn print(&self, queries: &QueryBatch, wave: &mut usize, table: &mut Table) -> Outcome {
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
        let all = if self.arguments.regex {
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
            && !self.arguments.count
            && self.arguments.max_hits.is_none_or(|most| most > MOST_HITS_HELD / chunk.len())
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
        let most = self.arguments.max_hits.unwrap_or(usize::MAX);
        if self.arguments.count {
            let count = hits.known_count().unwrap_or_else(|| hits.iter().take(most).count()).min(most);
            return add_row(&|row| _ = row.text(self.dataset).text(query.name).integer(count));
        }
        if self.arguments.format != SearchFormat::Sam {
            return hits.iter().take(most).try_for_each(|hit| add_row(&|row| self.hit_row(row, query, hit)));
        }
        let sam = Sam { text: self.tree.text(), dataset: self.arguments.dataset.collection().map(|_| self.dataset) };
        let pattern = (!self.arguments.regex).then_some(query.letters);
        let Some(primary) = hits.iter().take(most).min_by_key(|hit| hit.distance) else {
            return if sam.dataset.is_none() { add_row(&|row| Sam::miss(row, query, pattern)) } else { Ok(()) };
        };
        hits.iter().take(most).try_for_each(|hit| add_row(&|row| sam.hit(row, query, pattern, hit, hit == primary)))
    }

    #[inline(always)]
    fn hit_row(&self, row: Row<'_>, query: Query<'_>, Hit { region, strand, distance, .. }: Hit) {
        if self.arguments.format == SearchFormat::Bed {
            let row = row.bed(self.tree.text(), region).text(query.name).integer(distance).strand(strand);
            self.arguments.dataset.collection().map(|_| row.text(self.dataset));
        } else {
            row.text(self.dataset).text(query.name).region(self.tree.text(), region).strand(strand).integer(distance);
        }
    }
}
