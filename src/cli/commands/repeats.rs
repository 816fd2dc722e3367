use crate::cli::arguments::{BundleArgument, TableFormat};
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::Table;

const PAIR_COLUMNS: &[&str] =
    &["dataset", "length", "record1", "start1", "end1", "record2", "start2", "end2", "strand"];

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Longest,
}

/// Find the longest repeated approximate substring
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree repeats ecoli --kind longest --bundle 4:1")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The kind of repeat
    #[arg(long, value_enum)]
    kind: Kind,
    #[command(flatten)]
    bundle: BundleArgument,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.fill(context, Table::new(self.table.format, PAIR_COLUMNS)?, |dataset, table| {
            let relation =
                self.bundle.relation(dataset)?.ok_or_else(|| Failure::Usage("give --bundle RELATION".to_owned()))?;
            let (tree, layer) =
                (dataset.index().tree(), context.store.bundle(dataset, &relation, None, &context.terminal)?);
            for [one, other] in layer.view(&tree).longest_repeats() {
                let row = table.row()?.text(dataset.name()).integer(one.end + 1 - one.start);
                row.region(tree.text(), one).region(tree.text(), other).text("+");
            }
            Ok(())
        })
    }
}
