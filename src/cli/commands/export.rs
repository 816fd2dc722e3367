use std::path::{Path, PathBuf};

use bustree::{Form, SaveOptions};

use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::size_of;
use crate::cli::output_file::refuse_overwriting;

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
    /// Replace an existing file
    #[arg(long)]
    force: bool,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.refuse_collection("export")?;
        let mut options = SaveOptions::default();
        (options.form, options.force) = (Form::of_name(&self.output), self.force);
        self.dataset.for_each(context, |dataset| {
            refuse_overwriting(
                context,
                &self.output,
                &Vec::from_iter(dataset.path().into_iter().chain([Path::new(&self.dataset.dataset)])),
            )?;
            context.store.export(dataset, &self.output, &options, &context.terminal)?;
            context.terminal.conclude(&format!(
                "exported '{}': wrote {} to {}",
                dataset.name(),
                size_of(&self.output),
                self.output.display()
            ));
            Ok(())
        })
    }
}
