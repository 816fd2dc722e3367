use bustree::repeats::{OverlapKind, overlaps};

use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::Table;

const COLUMNS: &[&str] = &["dataset", "record1", "record2", "kind", "length"];

/// Find records that end as others start, lie inside others, or repeat others
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree overlaps reads.fq --min-length 30")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The least number of shared letters
    #[arg(long, default_value_t = 20, value_name = "L")]
    min_length: usize,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.fill(context, Table::new(self.table.format, COLUMNS)?, |dataset, table| {
            dataset.index().check()?;
            let tree = dataset.index().tree();
            overlaps(&tree, self.min_length, |found| {
                let kind = match found.kind {
                    OverlapKind::Contained => "contained",
                    OverlapKind::Duplicate => "duplicate",
                    _ => "overlap",
                };
                let [first, second] = [found.first, found.second].map(|record| tree.text().record(record).name);
                table.row()?.text(dataset.name()).text(first).text(second).text(kind).integer(found.length);
                Ok(())
            })
        })
    }
}
