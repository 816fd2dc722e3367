use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use bustree::search::{Hit, Hits, Patterns, SearchOptions, search_many};
use bustree::sequence::{Query, QueryBatch, Strand};
use bustree::tree::Tree;

use crate::cli::arguments::{BundleArgument, Strands};
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{Format, Row, Rows, Table, map_chunks};
use crate::cli::queries::QuerySource;

const HIT_COLUMNS: &[&str] = &["dataset", "pattern", "record", "start", "end", "strand", "distance"];
const COUNT_COLUMNS: &[&str] = &["dataset", "pattern", "count"];

/// Patterns that one thread takes at a time.
const CHUNK: usize = 256;
/// A chunk with more hits than this is streamed, not formatted in memory.
const MOST_HITS_HELD: usize = 1 << 13;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum SearchFormat {
    Tsv,
    Jsonl,
    Bed,
}

/// Find patterns; IUPAC codes in them match their letters
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree search ecoli GCTGGTGG --count\n  bustree search ecoli -f primers.fa --format bed"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The patterns
    #[arg(value_name = "PATTERN", required_unless_present = "file")]
    patterns: Vec<OsString>,
    /// A file of patterns: FASTA, FASTQ or one a line; - is standard input
    #[arg(long, short)]
    file: Option<PathBuf>,
    /// Print the number of hits of each pattern instead
    #[arg(long)]
    count: bool,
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
        let table = match self.format {
            SearchFormat::Tsv => Table::new(Format::Tsv, columns)?,
            SearchFormat::Jsonl => Table::new(Format::Jsonl, columns)?,
            SearchFormat::Bed if self.count => {
                return Err(Failure::Usage("counts are not intervals; drop --count or --format bed".to_owned()));
            }
            SearchFormat::Bed => Table::headless()?,
        };
        let source = QuerySource::new(&self.patterns, self.file.as_ref(), &self.dataset)?;
        self.dataset.fill(context, table, |dataset, table| {
            let mut options = SearchOptions::default();
            options.forward_only = self.strand == Strands::Forward;
            options.relation = self.bundle.relation(dataset)?;
            let searcher = Searcher {
                arguments: &self,
                source: &source,
                dataset: dataset.name(),
                tree: &dataset.index().tree(),
                options,
            };
            source.for_each_batch(dataset.index(), context, |queries| searcher.print(queries, table))
        })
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
    ToStream(Vec<Hits<'a>>),
}

impl<'a> Searcher<'a> {
    fn print(&self, queries: &QueryBatch, table: &mut Table) -> Outcome {
        let blank = table.blank();
        let answer = |chunk| self.answer(queries, chunk, blank.blank());
        let answers = table.while_writing(|| map_chunks(0..queries.len(), CHUNK, answer))?;
        for (first, answer) in (0..).step_by(CHUNK).zip(answers) {
            match answer? {
                Answer::Formatted(rows) => table.append(rows),
                Answer::ToStream(all) => {
                    for (hits, query) in all.iter().zip((first..).map(|index| queries.query(index))) {
                        hits.iter().try_for_each(|hit| table.row().map(|row| self.hit_row(row, query, hit)))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn answer(&self, queries: &QueryBatch, chunk: Range<usize>, mut rows: Rows) -> Outcome<Answer<'a>> {
        let queries = chunk.map(|index| queries.query(index));
        let mut patterns = Patterns::new(self.tree.text().alphabet());
        for query in queries.clone() {
            patterns.push_query(query).map_err(|error| self.source.blame(query, error))?;
        }
        let all = search_many(self.tree, &patterns, &self.options)?;
        if !self.arguments.count && all.iter().map(Hits::count).sum::<usize>() > MOST_HITS_HELD {
            return Ok(Answer::ToStream(all));
        }
        for (query, hits) in queries.zip(&all) {
            if self.arguments.count {
                rows.row().text(self.dataset).text(query.name).integer(hits.count());
            } else {
                hits.iter().for_each(|hit| self.hit_row(rows.row(), query, hit));
            }
        }
        Ok(Answer::Formatted(rows))
    }

    #[inline(always)]
    fn hit_row(&self, row: Row<'_>, query: Query<'_>, Hit { region, strand, distance, .. }: Hit) {
        let record = self.tree.text().record(region.record).name;
        let strand = if strand == Strand::Forward { "+" } else { "-" };
        if self.arguments.format == SearchFormat::Bed {
            row.text(record)
                .integer(region.start - 1)
                .integer(region.end)
                .text(query.name)
                .integer(distance)
                .text(strand);
        } else {
            let row = row.text(self.dataset).text(query.name).text(record);
            row.integer(region.start).integer(region.end).text(strand).integer(distance);
        }
    }
}
