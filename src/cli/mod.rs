//! The command line. A command parses its arguments, makes one call of the library, and prints.

pub mod arguments;
mod commands;
mod context;
mod failure;
pub mod size;
mod terminal;
pub mod threads;

use std::ffi::OsString;

use clap::Parser;

use commands::CommandLine;
use context::Context;
use failure::Failure;

/// Runs the command with these arguments, of which the first is its own name. Returns its exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    failure::quieten_caught_panics();
    let outcome = match CommandLine::try_parse_from(&arguments) {
        Ok(CommandLine { command, options }) => {
            Context::new(options, arguments).and_then(|context| command.run(&context))
        }
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(help) => help.print().map_err(Failure::from),
    };
    outcome.map_or_else(Failure::report, |()| 0)
}
