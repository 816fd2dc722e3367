use std::io::Write;

use clap::CommandFactory;

use super::CommandLine;
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Print a script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree completions bash > ~/.local/share/bash-completion/completions/bustree")]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

impl Arguments {
    pub fn run(self, _: &Context) -> Outcome {
        // The generator panics if a write fails, so it writes to memory.
        let (mut script, mut output) = (Vec::new(), std::io::stdout());
        clap_complete::generate(self.shell, &mut CommandLine::command(), "bustree", &mut script);
        Ok(output.write_all(&script).and_then(|()| output.flush())?)
    }
}
