use crate::cli::arguments::{DatasetArgument, IntervalFormats, Occurrences, WordLimit};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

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
    format: IntervalFormats,
    #[command(flatten)]
    shown: Occurrences,
    #[command(flatten)]
    limit: WordLimit,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self
            .dataset
            .open(context)?
            .common()
            .min_records(self.min_records.map(|count| count as usize))
            .occurrences(self.shown.occurrences)
            .full_words(self.limit.full_words);
        context.print(query.rows(), self.format)
    }
}
