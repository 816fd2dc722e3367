use crate::cli::arguments::{DatasetArgument, TableFormat};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Find records that end as others start, lie inside others, or repeat others
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree overlaps reads.fq --min-length 30")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The least number of shared letters
    #[arg(long, default_value_t = 20, value_name = "L")]
    min_length: usize,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.print(self.dataset.open(context)?.overlaps().min_length(self.min_length).rows(), self.table.format)
    }
}
