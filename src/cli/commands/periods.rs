use std::ffi::OsString;

use crate::cli::arguments::{StringOptions, TableFormat};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Show how a string overlaps itself
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree periods abaababa")]
pub struct Arguments {
    /// The string
    word: OsString,
    #[command(flatten)]
    options: StringOptions,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.print(self.options.strings(context, &[self.word]).periods(), self.table.format)
    }
}
