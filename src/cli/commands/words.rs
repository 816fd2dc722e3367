use bustree::query::Words;
use bustree::stats::{Lengths, Rank};

use crate::cli::arguments::{
    BundleArgument, DatasetArgument, RegionArguments, Statistics, TableFormat, WithEach, WordLimit,
};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Rank words by how much more often, or less, they occur than chance would give
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree words ecoli --length 8\n  bustree words ecoli --rank significance --distinct\n  bustree words ecoli --length 6 --model markov:4 --under"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// A length or a range: 8, 4-12 or 20- [default: 4-12 for DNA, else 2-5]
    #[arg(long)]
    length: Option<Lengths>,
    /// How many words to show for each dataset
    #[arg(long, default_value_t = 50, value_name = "N")]
    top: usize,
    /// Show every candidate
    #[arg(long, conflicts_with = "top")]
    all: bool,
    /// What to rank by: score, or significance for the lowest e-values
    #[arg(long, default_value = "score", value_name = "BY")]
    rank: Rank,
    /// Fold a word's shifts, extensions and reverse complement into the best of them
    #[arg(long)]
    distinct: bool,
    /// Lowest scores first, absent words included
    #[arg(long)]
    under: bool,
    /// The least count [default: 1 at one length, 2 over a range]
    #[arg(long, value_name = "N")]
    min_count: Option<usize>,
    /// Keep words whose count stays the same with one more letter
    #[arg(long)]
    redundant: bool,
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
            .words()
            .length(self.length)
            .top((!self.all).then_some(self.top))
            .rank(self.rank)
            .distinct(self.distinct)
            .regions(self.regions.regions())
            .under(self.under)
            .min_count(self.min_count)
            .redundant(self.redundant)
            .with_each(self.bundle.bundle, Words::bundle)
            .scoring(self.statistics.into())
            .full_words(self.limit.full_words);
        context.print(query.rows(), self.table.format)
    }
}
