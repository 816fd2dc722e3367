//! The command line: arguments, one file per command, tables and progress.

mod arguments;
mod commands;
mod context;
mod datasets;
mod failure;
mod match_plot;
mod output;
mod output_file;
mod pictures;
mod queries;
mod report;
mod searcher;
mod statistics;
mod strings;
mod tree_pictures;

use std::process::ExitCode;

use clap::Parser;

use commands::CommandLine;
use context::Context;

pub fn main() -> ExitCode {
    failure::quieten_caught_panics();
    let CommandLine { command, options } = CommandLine::parse();
    match Context::new(options).and_then(|context| command.run(&context)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
