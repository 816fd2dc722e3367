use bustree::stats::ScoreOptions;
use indicatif::{HumanBytes, HumanCount};

use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::statistics::Statistics;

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
        self.dataset.for_each(context, |dataset| {
            let annotate =
                |options: &ScoreOptions<'_>| Ok(context.store.annotate(dataset, options, &context.terminal)?);
            let (_, bytes) = self.statistics.with_options(context, dataset, None, annotate)?;
            let nodes = HumanCount(dataset.index().tree().internal_node_count() as u64);
            context.terminal.conclude(&format!(
                "the {nodes} nodes of '{}' are annotated, in {}",
                dataset.name(),
                HumanBytes(bytes)
            ));
            Ok(())
        })
    }
}
