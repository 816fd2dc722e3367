//! Turns failures into the exceptions of `bustree.errors`.

use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bustree::Error;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pub type Outcome<T> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}", with_keywords(.0))]
    Library(#[from] Error),
    /// A keyword has a value that makes no sense.
    #[error("{0}")]
    Value(String),
    #[error("{0}")]
    Type(String),
    /// The system refused a thread, or the code panicked.
    #[error("{0}")]
    Internal(String),
}

/// The library's message, followed by the keywords that bear on it, or by the failures of a batch.
fn with_keywords(error: &Error) -> String {
    if let Error::Incomplete { failures, .. } = error {
        return failures
            .iter()
            .fold(error.to_string(), |all, (name, failure)| format!("{all}\n{name}: {}", with_keywords(failure)));
    }
    let keyword = |option: &&str| {
        option.split_once(' ').map_or_else(|| option.to_string(), |(name, value)| format!("{name}=\"{value}\""))
    };
    let keywords: Vec<_> = error.options().iter().map(keyword).collect();
    if keywords.is_empty() { error.to_string() } else { format!("{error} (see {})", keywords.join(", ")) }
}

impl Failure {
    fn class(&self) -> &'static str {
        match self {
            Self::Library(Error::Io { source, .. } | Error::Output { source, .. }) => match source.kind() {
                ErrorKind::NotFound => "NotFoundError",
                ErrorKind::PermissionDenied => "AccessError",
                _ => "FileError",
            },
            Self::Library(Error::UnknownDataset { .. }) => "NotFoundError",
            Self::Library(Error::Exists { .. } | Error::NameTaken { .. }) => "ExistsError",
            Self::Library(Error::Input { .. } | Error::NotAnIndex { .. } | Error::NewerFormat { .. }) => "InputError",
            Self::Library(Error::Invalid { .. } | Error::Conflict { .. }) | Self::Value(_) => "OptionError",
            Self::Library(Error::Truncated { .. } | Error::Damaged { .. } | Error::Catalog { .. }) => "DamagedError",
            Self::Library(Error::TooLarge { .. }) => "TooLargeError",
            Self::Library(Error::Incomplete { .. }) => "IncompleteError",
            Self::Internal(_) => "InternalError",
            _ => "Error",
        }
    }

    pub fn is_incomplete(&self) -> bool {
        matches!(self, Self::Library(Error::Incomplete { .. }))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        if let Failure::Type(message) = failure {
            return PyTypeError::new_err(message);
        }
        Python::attach(|py| {
            let class = py.import("bustree.errors").and_then(|module| module.getattr(failure.class()));
            class.and_then(|class| class.call1((failure.to_string(),))).map_or_else(|error| error, PyErr::from_value)
        })
    }
}

/// Runs `work`, and makes a failure of any panic.
pub fn without_panic<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::Internal(format!(
            "bustree has a bug, which you are welcome to report: {}",
            message.unwrap_or("it panicked")
        )))
    })
}
