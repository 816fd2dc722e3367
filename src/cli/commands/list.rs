use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;
use crate::cli::output::Table;

const COLUMNS: &[&str] = &["dataset", "alphabet", "records", "length", "bytes", "digest", "collections"];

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
        let mut table = Table::new(self.table.format, COLUMNS)?;
        let members = |name: &String| context.store.members(name.strip_prefix('@').unwrap_or(name));
        for listing in self.collection.as_ref().map_or_else(|| context.store.list(), members)? {
            table
                .row()?
                .text(&listing.name)
                .text(listing.alphabet.name())
                .integer(listing.records)
                .integer(listing.length)
                .integer(listing.bytes)
                .text(listing.digest.to_string())
                .text(listing.collections.join(","));
        }
        Ok(table.finish()?)
    }
}
