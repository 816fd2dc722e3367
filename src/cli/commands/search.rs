use std::ffi::OsString;
use std::path::PathBuf;

use bustree::Format;
use bustree::query::Search;

use crate::cli::arguments::{BundleArgument, DatasetArgument, RegionArguments, Strands, WithEach, bytes_of, choices};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

choices!(SearchFormat for Format { Tsv, Jsonl, Bed, Sam, });

/// Find patterns, exactly or with differences; IUPAC codes in them match their letters
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree search ecoli GCTGGTGG --count\n  bustree search ecoli -f guides.fa --mismatches 4 --format bed\n  bustree search strains.bstz -f primers.tsv --mismatches 2 --by-record\n  bustree search ecoli --regex 'TTGACAN{15,19}TATAAT' --mismatches 1"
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
    /// The column of --file that holds the patterns, by its title or its number from 1; it may be repeated [default: detected]
    #[arg(long, requires = "file", value_name = "COLUMN")]
    column: Vec<String>,
    /// Print the number of hits of each pattern instead
    #[arg(long)]
    count: bool,
    /// Print instead, for each pattern and each record, the number of hits and their least distance
    #[arg(long, conflicts_with_all = ["count", "max_hits"])]
    by_record: bool,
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
    #[command(flatten)]
    regions: RegionArguments,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self
            .dataset
            .open(context)?
            .search(bytes_of(&self.patterns))
            .with_each(self.file, Search::file)
            .with_each(self.column, Search::column)
            .with_each(self.bundle.bundle, Search::bundle)
            .mismatches(self.mismatches)
            .edits(self.edits)
            .regex(self.regex)
            .strands(self.strand.into())
            .circular(self.circular)
            .span_unknown(self.span_unknown)
            .max_hits(self.max_hits)
            .regions(self.regions.regions());
        if self.by_record {
            context.print(query.by_record(), self.format)
        } else if self.count {
            context.print(query.counts(), self.format)
        } else {
            context.print(query.rows(), self.format)
        }
    }
}
