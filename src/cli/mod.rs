//! The command line. A command parses its arguments, makes one call of the library, and prints.

mod arguments;
mod commands;
mod context;
mod failure;
mod size;
mod terminal;
mod threads;

use std::process::ExitCode;

use clap::Parser;

use commands::CommandLine;
use context::Context;
use failure::Failure;

pub fn main() -> ExitCode {
    failure::quieten_caught_panics();
    let outcome = match CommandLine::try_parse() {
        Ok(CommandLine { command, options }) => Context::new(options).and_then(|context| command.run(&context)),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(help) => help.print().map_err(Failure::from),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
