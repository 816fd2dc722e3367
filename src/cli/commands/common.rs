use bustree::query::Common;

use crate::cli::arguments::{BundleArgument, DatasetArgument, IntervalFormats, Occurrences, WithEach, WordLimit};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Find the longest words that the records share, or the words that they share approximately
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree common strains --min-records 3 --occurrences\n  bustree common promoters.fa --length 15 --mismatches 4\n  bustree common proteins.fa --bundle blosum62"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// How many records must hold a word [default: all]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    min_records: Option<u32>,
    /// Print every word of L letters that the records share, whether or not it occurs itself
    #[arg(long, value_name = "L", conflicts_with = "bundle")]
    length: Option<usize>,
    /// Let a record hold such a word with up to D letters changed
    #[arg(long, value_name = "D", requires = "length")]
    mismatches: Option<usize>,
    #[command(flatten)]
    bundle: BundleArgument,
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
            .length(self.length)
            .mismatches(self.mismatches)
            .with_each(self.bundle.bundle, Common::bundle)
            .occurrences(self.shown.occurrences)
            .full_words(self.limit.full_words);
        context.print(query.rows(), self.format)
    }
}
