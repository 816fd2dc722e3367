use crate::cli::arguments::DatasetArgument;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Keep only the compressed form of a dataset in the store
#[derive(clap::Args)]
#[command(mut_arg("dataset", |dataset| dataset.help("A name in the catalog, or @COLLECTION")))]
#[command(after_help = "Example:\n  bustree compress ecoli")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Keep the smallest form: without the annotations and the tree's nodes, which are recovered when needed
    #[arg(long)]
    lean: bool,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let datasets = self.dataset.open(context)?;
        Ok(if self.lean { datasets.compress_lean() } else { datasets.compress() }?)
    }
}
