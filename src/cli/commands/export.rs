use std::path::PathBuf;

use bustree::ExportOptions;

use crate::cli::arguments::DatasetArgument;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Write one self-contained file, with the dataset's bundles and annotations
#[derive(clap::Args)]
#[command(mut_arg("dataset", |dataset| dataset.help("A name in the catalog, an index file, or a sequence file")))]
#[command(after_help = "Example:\n  bustree export ecoli -o ecoli.bstz")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The file; it is compressed if it ends in .bstz
    #[arg(long, short, value_name = "X.bstz")]
    output: PathBuf,
    /// Write the smallest form: without the annotations and the tree's nodes, which are recovered when needed
    #[arg(long)]
    lean: bool,
    /// Replace an existing file
    #[arg(long)]
    force: bool,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        Ok(self
            .dataset
            .open(context)?
            .export(self.output, ExportOptions::default().lean(self.lean).force(self.force))?)
    }
}
