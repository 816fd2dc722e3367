use std::ffi::OsString;

use bustree::Format;

use crate::cli::arguments::StringOptions;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Turn each circular sequence to its smallest rotation
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree rotate -f plasmids.fa")]
pub struct Arguments {
    /// The strings
    #[arg(required = true, value_name = "STRING")]
    strings: Vec<OsString>,
    #[command(flatten)]
    options: StringOptions,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.print(self.options.strings(context, &self.strings).rotate(), Format::Fasta)
    }
}
