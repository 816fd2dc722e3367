use crate::cli::arguments::{DatasetArgument, IntervalFormats, Strands};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Find the shortest word from each position that occurs once
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree unique ecoli --shortest --strand both")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Print only the shortest of all
    #[arg(long)]
    shortest: bool,
    /// With both, a word must not occur elsewhere on either strand
    #[arg(long, value_enum, default_value = "forward")]
    strand: Strands,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: IntervalFormats,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.print(
            self.dataset.open(context)?.unique().shortest(self.shortest).strands(self.strand.into()).rows(),
            self.format,
        )
    }
}
