use bustree::stats::Lengths;

use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{Table, WORD_COLUMNS, WordLimit, append_ranking};
use crate::cli::statistics::Statistics;

/// List the minimal absent words: those that occur only without their first or last letter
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
        self.dataset.fill(context, Table::new(self.table.format, WORD_COLUMNS)?, |dataset, table| {
            self.statistics.with_options(context, dataset, None, |options| {
                let print = |words| Ok(append_ranking(table, dataset, &words, self.limit)?);
                context.store.absent(dataset, options, self.length, context.terminal.beside_rows(), print)
            })
        })
    }
}
