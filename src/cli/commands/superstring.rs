use bustree::Format;

use crate::cli::arguments::DatasetArgument;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Join the records into one sequence that holds them all, greatest overlaps first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree superstring reads.fa > assembly.fa")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.print(self.dataset.open(context)?.superstring(), Format::Fasta)
    }
}
