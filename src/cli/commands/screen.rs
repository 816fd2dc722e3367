use std::io::Write;
use std::path::{Path, PathBuf};

use bustree::matching::{MatchOptions, matches};
use bustree::screen::{clean_pieces, screen};
use bustree::sequence::{Query, RecordId, Strand};
use bustree::store::Dataset;

use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{IntervalFormat, Row, Sink, map_chunks, write_fasta};
use crate::cli::output_file::OutputFile;
use crate::cli::queries::QuerySource;

const COLUMNS: &[&str] = &["dataset", "query", "start", "end", "strand", "record", "score", "category"];

/// Find vector contamination, with VecScreen's scores and categories
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree screen univec contigs.fa\n  bustree screen univec contigs.fa --trim clean.fa",
    mut_args(|argument| if argument.get_id() == "dataset" { argument.value_name("VECTORS") } else { argument })
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// A sequence file; - is standard input
    query: PathBuf,
    /// Give just the exact matches of L letters or more, those of low complexity too
    #[arg(long, value_name = "L", conflicts_with = "trim", value_parser = clap::value_parser!(u32).range(1..))]
    exact: Option<u32>,
    /// Also write the sequences with their strong and moderate hits cut out
    #[arg(long, value_name = "CLEAN.fa")]
    trim: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "trim")]
    force: bool,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: IntervalFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        if self.trim.is_some() {
            self.dataset.refuse_collection("--trim")?;
        }
        let source = QuerySource::of_sequences(&self.query, &self.dataset)?;
        self.dataset.fill(context, self.format.table(COLUMNS)?, |dataset, table| {
            let inputs: Vec<_> =
                [&self.query, Path::new(&self.dataset.dataset)].into_iter().chain(dataset.path()).collect();
            let mut clean =
                self.trim.as_ref().map(|path| OutputFile::create(context, path, &inputs, self.force)).transpose()?;
            source.for_each_batch(dataset.index(), context, |queries| {
                table.append_sequences(queries, |query, sink| self.print(dataset, query, sink))?;
                let Some(clean) = &mut clean else { return Ok(()) };
                let trim = |chunk: std::ops::Range<usize>| {
                    chunk.map(|index| trimmed(dataset, queries.query(index))).collect::<Vec<_>>()
                };
                map_chunks(0..queries.len(), 16, trim)
                    .into_iter()
                    .flatten()
                    .try_for_each(|fasta| Ok(clean.write_all(&fasta?)?))
            })?;
            clean.map_or(Ok(()), |clean| clean.publish(context))
        })
    }

    fn print(&self, dataset: &Dataset, query: Query<'_>, sink: &mut Sink<'_>) -> Outcome {
        let tree = dataset.index().tree();
        let mut print = |[start, end]: [usize; 2], evidence: Option<(Strand, RecordId, usize)>, category: &str| {
            let (strand, score) = (evidence.map(|(strand, ..)| strand), evidence.map(|(.., score)| score));
            if self.format == IntervalFormat::Bed {
                let row = sink
                    .row()?
                    .text(query.name)
                    .integer(start - 1)
                    .integer(end)
                    .text(category)
                    .integer(score.unwrap_or(0).min(1000));
                let row = if let Some(strand) = strand { row.strand(strand) } else { row.text(".") };
                if self.dataset.collection().is_some() {
                    row.text(dataset.name());
                }
            } else {
                let row = sink
                    .row()?
                    .text(dataset.name())
                    .text(query.name)
                    .integer(start)
                    .integer(end)
                    .optional(strand, Row::strand);
                row.optional(evidence.map(|(_, record, _)| tree.text().record(record).name), Row::text)
                    .optional(score, Row::integer)
                    .text(category);
            }
            Ok(())
        };
        if let Some(length) = self.exact {
            let mut options = MatchOptions::default();
            options.min_length = length as usize;
            return matches(&tree, query.letters, &options, |found| {
                print(
                    [found.query_start, found.query_end],
                    Some((found.strand, found.region.record, found.length())),
                    "exact",
                )
            });
        }
        screen(&tree, query.letters)?.into_iter().try_for_each(|finding| {
            print(
                [finding.start, finding.end],
                finding.evidence.map(|evidence| (evidence.strand, evidence.record, evidence.score)),
                finding.category.name(),
            )
        })
    }
}

/// What is left of a sequence, as FASTA. A piece of it is named `NAME:START-END`.
fn trimmed(vectors: &Dataset, query: Query<'_>) -> Outcome<Vec<u8>> {
    let mut fasta = Vec::new();
    for piece in clean_pieces(&vectors.index().tree(), query.letters)? {
        let part = if piece.len() < query.letters.len() {
            format!(":{}-{}", piece.start + 1, piece.end)
        } else {
            String::new()
        };
        write_fasta(&mut fasta, &[query.name, part.as_bytes(), query.description].concat(), &query.letters[piece])?;
    }
    Ok(fasta)
}
