use std::ffi::OsString;
use std::path::PathBuf;

use bustree::query::Scores;

use crate::cli::arguments::{
    BundleArgument, DatasetArgument, RegionArguments, Statistics, TableFormat, WithEach, WordLimit, bytes_of,
};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Score words, present or not, against what chance would give
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree score ecoli GCTGGTGG CTAG")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The words
    #[arg(value_name = "WORD", required_unless_present = "file")]
    words: Vec<OsString>,
    /// A file of words: FASTA, FASTQ, one a line, or a table; - is standard input
    #[arg(long, short)]
    file: Option<PathBuf>,
    /// The column of --file that holds the words, by its title or its number from 1; it may be repeated [default: detected]
    #[arg(long, requires = "file", value_name = "COLUMN")]
    column: Vec<String>,
    #[command(flatten)]
    limit: WordLimit,
    #[command(flatten)]
    table: TableFormat,
    #[command(flatten)]
    bundle: BundleArgument,
    #[command(flatten)]
    statistics: Statistics,
    #[command(flatten)]
    regions: RegionArguments,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self
            .dataset
            .open(context)?
            .score(bytes_of(&self.words))
            .with_each(self.file, Scores::file)
            .with_each(self.column, Scores::column)
            .with_each(self.bundle.bundle, Scores::bundle)
            .scoring(self.statistics.into())
            .regions(self.regions.regions())
            .full_words(self.limit.full_words);
        context.print(query.rows(), self.table.format)
    }
}
