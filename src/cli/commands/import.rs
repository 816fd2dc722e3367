use std::path::PathBuf;

use crate::cli::arguments::Adding;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Verify index files, and add them to the store with their bundles and annotations
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bustree import ecoli.bstz\n  bustree import results/*.bstz --collection strains")]
pub struct Arguments {
    /// Index files of any form; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    adding: Adding,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        Ok(self.adding.indexer(context).import(self.files).map(drop)?)
    }
}
