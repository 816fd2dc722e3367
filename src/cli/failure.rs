//! How a command fails: its message and its exit status.

use std::io::{self, ErrorKind};
use std::panic;
use std::process::ExitCode;

use super::output::say;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] bustree::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// Arguments that clap accepts one by one, but that make no sense together.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Other(String),
}

impl Failure {
    pub fn report(self) -> ExitCode {
        // Whoever closed the pipe has all that they wanted.
        if matches!(&self, Self::Output(error) if error.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        say(&format!("error: {self}"));
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

/// The library turns redb's panics on a corrupt catalog into errors, so they need no message too.
pub fn quieten_caught_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|location| location.file().contains("/redb")) {
            usual(panic);
        }
    }));
}
