use std::path::PathBuf;

use bustree::query::Screen;

use crate::cli::arguments::{DatasetArgument, IntervalFormats, WithEach};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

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
    format: IntervalFormats,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self.dataset.open(context)?.screen([self.query]).exact(self.exact.map(|length| length as usize));
        context.print(query.with_each(self.trim, Screen::trim).force(self.force).rows(), self.format)
    }
}
