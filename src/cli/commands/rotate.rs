use std::ffi::OsString;
use std::io::Write;

use bustree::strings::smallest_rotation;

use crate::cli::context::Context;
use crate::cli::failure::Outcome;
use crate::cli::output::{standard_output, write_fasta};
use crate::cli::strings::StringOptions;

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
        let mut output = standard_output()?;
        for mut string in self.options.read(context, &self.strings)? {
            string.written.rotate_left(smallest_rotation(&string.letters));
            write_fasta(&mut output, &string.header, &string.written)?;
        }
        Ok(output.flush()?)
    }
}
