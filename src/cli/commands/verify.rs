use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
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
        self.dataset.for_each_member(context, |member| {
            let dataset = member.map_or_else(|| self.dataset.dataset.clone(), |member| member.name.into());
            let path = context.store.verify(dataset, &self.dataset.reading.options(), &context.terminal)?;
            context.terminal.conclude(&format!("{} is sound", path.display()));
            Ok(())
        })
    }
}
