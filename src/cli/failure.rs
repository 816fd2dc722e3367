//! How a command fails: its message and its exit status.

use std::io::{self, ErrorKind, Write};
use std::panic;

use bustree::{Error, escape_message};

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}", with_flags(.0))]
    Library(#[from] Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// Arguments that clap accepts one by one, but that make no sense together.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Other(String),
}

impl Failure {
    pub fn report(self) -> u8 {
        // Whoever closed the pipe has all that they wanted.
        if matches!(&self, Self::Output(source) | Self::Library(Error::Output { source, .. }) if source.kind() == ErrorKind::BrokenPipe)
        {
            return 0;
        }
        say(&format!("error: {self}"));
        if matches!(self, Self::Usage(_) | Self::Library(Error::Conflict { .. })) { 2 } else { 1 }
    }
}

/// The library's message, followed by the flags that bear on it.
pub fn with_flags(error: &Error) -> String {
    let flags: Vec<_> = error.options().iter().map(|option| format!("--{}", option.replace('_', "-"))).collect();
    if flags.is_empty() { error.to_string() } else { format!("{error} ({})", flags.join(", ")) }
}

/// Prints one line on standard error. If that fails there is nowhere left to say so.
pub fn say(message: &str) {
    let _ = io::stderr().write_all(format!("{}\n", escape_message(message)).as_bytes());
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
