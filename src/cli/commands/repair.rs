use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome};

/// Rebuild the catalog from the store's files
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree repair")]
pub struct Arguments {}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let repaired = context.store.repair(&*context.terminal)?;
        context.terminal.conclude(&format!(
            "rebuilt the catalog of {}, with {} datasets",
            context.store.folder().display(),
            repaired.datasets
        ));
        if repaired.lost.is_empty() {
            return Ok(());
        }
        Err(Failure::Other(format!(
            "the files of '{}' are missing or damaged; restore them and repair again, or index, import or remove those datasets",
            repaired.lost.join("', '")
        )))
    }
}
