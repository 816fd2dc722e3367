//! How a command fails: its message and its exit status.

use std::io::{self, ErrorKind};
use std::panic;
use std::process::ExitCode;

use super::output::say;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}", with_flags(.0))]
    Library(#[from] bustree::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// Arguments that clap accepts one by one, but that make no sense together.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Other(String),
    /// Part of a batch, whose failures have been reported one by one.
    #[error("{failed} of {total} {what} failed")]
    Some { failed: usize, total: usize, what: &'static str },
}

/// The library's message, followed by the flags that would settle it.
pub fn with_flags(error: &bustree::Error) -> String {
    let flags: Vec<_> = error.options().iter().map(|option| format!("--{}", option.replace('_', "-"))).collect();
    if flags.is_empty() { error.to_string() } else { format!("{error} ({})", flags.join(", ")) }
}

impl Failure {
    pub fn report(self) -> ExitCode {
        // Whoever closed the pipe has all that they wanted.
        if matches!(&self, Self::Output(error) if error.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        say(&format!("error: {self}"));
        ExitCode::from(if self.is_usage() { 2 } else { 1 })
    }

    fn is_usage(&self) -> bool {
        matches!(self, Self::Usage(_) | Self::Library(bustree::Error::Conflict { .. }))
    }
}

/// Counts the failures of a batch that goes on after them.
#[derive(Default)]
pub struct Tally {
    failed: usize,
    total: usize,
}

impl Tally {
    /// Reports the failure of the item `name`, if it failed.
    pub fn count(&mut self, name: &str, outcome: Outcome) {
        self.total += 1;
        if let Err(failure) = outcome.map_err(|failure| failure.to_string()) {
            self.failed += 1;
            say(&if failure.starts_with(name) {
                format!("error: {failure}")
            } else {
                format!("error: {name}: {failure}")
            });
        }
    }

    /// Like [`count`](Self::count), but passes on what would fail every other item too.
    pub fn take(&mut self, name: &str, outcome: Outcome) -> Outcome {
        if outcome.as_ref().is_err_and(|failure| failure.is_usage() || matches!(failure, Failure::Output(_))) {
            return outcome;
        }
        self.count(name, outcome);
        Ok(())
    }

    pub fn finish(self, what: &'static str) -> Outcome {
        if self.failed == 0 { Ok(()) } else { Err(Failure::Some { failed: self.failed, total: self.total, what }) }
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
