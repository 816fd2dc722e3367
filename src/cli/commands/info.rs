use std::os::unix::ffi::OsStrExt;

use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{Row, Table};

/// Describe a dataset and its tree
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree info ecoli")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.fill(context, Table::new(self.table.format, &["key", "value"])?, |dataset, table| {
            let (index, tree) = (dataset.index(), dataset.index().tree());
            table.row()?.text("dataset").text(dataset.name());
            table.row()?.text("alphabet").text(tree.text().alphabet().name());
            table.row()?.text("records").integer(tree.text().records().len());
            table.row()?.text("length").integer(tree.text().length());
            table.row()?.text("leaves").integer(tree.leaf_count());
            table.row()?.text("internal_nodes").integer(tree.internal_node_count());
            table.row()?.text("distinct_substrings").integer(tree.distinct_substrings());
            table.row()?.text("longest_repeat").integer(tree.longest_repeat());
            table.row()?.text("bytes").optional(dataset.bytes(), Row::integer);
            table.row()?.text("digest").text(index.digest().to_string());
            table.row()?.text("format_version").integer(index.format_version());
            table.row()?.text("path").optional(dataset.path().map(|path| path.as_os_str().as_bytes()), Row::text);
            table.row()?.text("layers").text(context.store.layer_names(dataset)?.join(","));
            Ok(())
        })
    }
}
