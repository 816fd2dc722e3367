use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// List the datasets of the store
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree list")]
pub struct Arguments {
    /// List only the members of this collection
    #[arg(value_name = "@C")]
    collection: Option<String>,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.print(bustree::query::list(&context.store, self.collection.as_deref()), self.table.format)
    }
}
