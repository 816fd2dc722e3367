use bustree::stats::Lengths;

use crate::cli::arguments::{DatasetArgument, Statistics, TableFormat, WordLimit};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// List the minimal absent words, which do not occur although every shorter part of them does
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree absent ecoli --length 7-8")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// A length or a range: 8, 4-12 or 20- [default: all]
    #[arg(long)]
    length: Option<Lengths>,
    #[command(flatten)]
    limit: WordLimit,
    #[command(flatten)]
    table: TableFormat,
    #[command(flatten)]
    statistics: Statistics,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self.dataset.open(context)?.absent().length(self.length).scoring(self.statistics.into());
        context.print(query.full_words(self.limit.full_words).rows(), self.table.format)
    }
}
