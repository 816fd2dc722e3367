use bustree::repeats::longest_common;

use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{IntervalFormat, Occurrences};

const COLUMNS: &[&str] = &["dataset", "length", "records", "record", "start", "end", "word"];

/// Find the longest words that the records share
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree common strains --min-records 3 --occurrences")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// How many records must hold a word [default: all]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    min_records: Option<u32>,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: IntervalFormat,
    #[command(flatten)]
    occurrences: Occurrences,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.fill(context, self.format.table(COLUMNS)?, |dataset, table| {
            dataset.index().check()?;
            let tree = dataset.index().tree();
            for (word, records) in
                longest_common(&tree, self.min_records.map_or(tree.text().records().len(), |least| least as usize))
            {
                self.occurrences.print(table, self.format, (dataset.name(), tree.text()), word, records)?;
            }
            Ok(())
        })
    }
}
