use std::path::Path;

use indicatif::HumanBytes;

use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};

/// Keep only the compressed form of a dataset in the store
#[derive(clap::Args)]
#[command(mut_arg("dataset", |dataset| dataset.help("A name in the catalog, or @COLLECTION")))]
#[command(after_help = "Example:\n  bustree compress ecoli")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.for_each_member(context, |member| {
            let name = member.map_or_else(|| self.dataset.dataset.to_string_lossy().into_owned(), |member| member.name);
            if Path::new(&name).exists() && context.store.find(&name)?.is_none() {
                return Err(Failure::Other(format!(
                    "{name} is not in the store; `bustree export` writes a compressed copy of a file"
                )));
            }
            let listing = context.store.compress(&name, &context.terminal)?;
            context.terminal.conclude(&format!(
                "'{name}' now takes {} in {}",
                HumanBytes(listing.bytes),
                listing.path.display()
            ));
            Ok(())
        })
    }
}
