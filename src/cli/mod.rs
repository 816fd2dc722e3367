//! The command line: arguments, one file per command, tables and progress.

mod arguments;
mod commands;
mod context;
mod datasets;
mod failure;
mod output;
mod queries;
mod statistics;
mod strings;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use context::{Context, GlobalOptions};

/// Index a genome once, then search it and score its words from the mapped file.
#[derive(Parser)]
#[command(name = "bustree", version, help_template = commands::OVERVIEW)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: GlobalOptions,
}

pub fn main() -> ExitCode {
    failure::quieten_caught_panics();
    let CommandLine { command, options } = CommandLine::parse();
    match Context::new(options).and_then(|context| command.run(&context)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
