use crate::cli::arguments::{DatasetArgument, Statistics};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Store the expected count, variance and score of every node, and their ranking
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree annotate ecoli")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    #[command(flatten)]
    statistics: Statistics,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        Ok(self.dataset.open(context)?.annotate(&self.statistics.into())?)
    }
}
