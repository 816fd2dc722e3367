use std::fs;
use std::path::PathBuf;

use clap::CommandFactory;

use super::CommandLine;
use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome};

/// Write a man page for each command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree man ~/.local/share/man/man1")]
pub struct Arguments {
    /// The folder for the pages
    folder: PathBuf,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let folder = self.folder.display();
        fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(CommandLine::command(), &self.folder))
            .map_err(|error| Failure::Other(format!("cannot write to {folder}: {error}")))?;
        context.terminal.conclude(&format!("wrote the man pages to {folder}"));
        Ok(())
    }
}
