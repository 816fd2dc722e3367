use crate::cli::arguments::DatasetArgument;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Check every byte of an index; the exit status is 1 if any is damaged
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree verify ecoli.bstz")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        Ok(self.dataset.open(context)?.verify()?)
    }
}
