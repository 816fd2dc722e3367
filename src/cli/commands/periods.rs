use std::ffi::OsString;

use bustree::strings::Periodicity;

use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::Table;
use crate::cli::strings::StringOptions;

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
        let found = match &self.options.read(context, &[self.word])?[..] {
            [string] if !string.letters.is_empty() => Periodicity::of(&string.letters),
            _ => {
                return Err(Failure::Usage(
                    "periods takes one string, or a file of one record, with at least one letter".to_owned(),
                ));
            }
        };
        let joined = |lengths: &[usize]| lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
        let mut table = Table::new(self.table.format, &["key", "value"])?;
        table.row()?.text("periods").text(joined(&found.periods));
        table.row()?.text("borders").text(joined(&found.borders));
        table.row()?.text("primitive").text(found.is_primitive.to_string());
        table.row()?.text("overlap").integer(found.overlap);
        table.row()?.text("growth").integer(found.growth);
        table.row()?.text("autocorrelation").integer(found.autocorrelation);
        Ok(table.finish()?)
    }
}
