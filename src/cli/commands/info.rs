use crate::cli::arguments::{DatasetArgument, TableFormat};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Describe a dataset and its tree
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree info ecoli")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.print(self.dataset.open(context)?.info(), self.table.format)
    }
}
