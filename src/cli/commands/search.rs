use std::ffi::OsString;
use std::path::PathBuf;

use bustree::Progress;
use bustree::search::{Differences, SearchOptions};
use bustree::sequence::Alphabet;
use bustree::store::Dataset;

use crate::cli::arguments::{BundleArgument, Strands};
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{Format, Sam, Table};
use crate::cli::queries::QuerySource;
use crate::cli::searcher::{Printing, SearchFormat, Searcher};

const HIT_COLUMNS: &[&str] = &["dataset", "pattern", "record", "start", "end", "strand", "distance"];
const COUNT_COLUMNS: &[&str] = &["dataset", "pattern", "count"];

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
    /// The column of that file that holds them, by its title or its number from 1; it may be repeated [default: detected]
    #[arg(long, requires = "file", value_name = "COLUMN")]
    column: Vec<bustree::sequence::ColumnChoice>,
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
    /// Let a hit span unknown letters of the dataset, such as N, each of which costs one difference
    #[arg(long, conflicts_with = "bundle")]
    span_unknown: bool,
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
        let source =
            QuerySource::new(&self.patterns, self.file.as_ref(), &self.dataset)?.with_options(self.regex, &self.column);
        let is_sam = self.format == SearchFormat::Sam;
        if is_sam {
            Sam::open(&mut table)?;
        }
        // A header must name the records of every member before the first row.
        if is_sam && self.dataset.collection().is_some() {
            self.dataset.for_each(context, |dataset| self.declare(dataset, &mut table))?;
        }
        self.dataset.fill(context, table, |dataset, table| {
            if is_sam && self.dataset.collection().is_none() {
                self.declare(dataset, table)?;
            }
            let mut options = SearchOptions::default();
            (options.forward_only, options.circular) = (self.strand == Strands::Forward, self.circular);
            options.span_unknown = self.span_unknown;
            let differences = self.mismatches.map(Differences::Mismatches).or(self.edits.map(Differences::Edits));
            options.differences =
                differences.or(self.bundle.relation(dataset)?.map(Differences::Variants)).unwrap_or_default();
            let printing = Printing {
                format: self.format,
                only_counts: self.count,
                max_hits: self.max_hits,
                is_member: self.dataset.collection().is_some(),
            };
            let searcher = Searcher {
                printing,
                is_regex: self.regex,
                source: &source,
                dataset: dataset.name(),
                tree: &dataset.index().tree(),
                options,
            };
            let (mut wave, mut too_short, most) = (64, 0, searcher.options.differences.most());
            source.for_each_batch(dataset.index(), context, |queries| {
                too_short += queries.iter().filter(|query| query.is_read && query.letters.len() <= most).count();
                searcher.print(queries, &mut wave, table)
            })?;
            if too_short > 0 {
                context.terminal.note(&format!(
                    "{too_short} reads of at most {most} letters are too short to search, and have no hits"
                ));
            }
            Ok(())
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
