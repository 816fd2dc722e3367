//! The library's one error type.

use std::io;
use std::path::{Path, PathBuf};

use crate::suggest::offer;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. Each message names the file or word at fault, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages show what each field is")]
pub enum Error {
    /// The operating system refused a file operation.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    Io { action: &'static str, path: PathBuf, source: io::Error },

    /// A user's file is malformed.
    #[error("{}{}: {problem}", path.display(), line.map_or(String::new(), |line| format!(", line {line}")))]
    #[non_exhaustive]
    Input { path: PathBuf, line: Option<u64>, problem: String, options: &'static [&'static str] },

    /// A word, pattern, name, region or option cannot be used.
    #[error("{what} '{value}' {problem}")]
    #[non_exhaustive]
    Invalid { what: &'static str, value: String, problem: String, options: &'static [&'static str] },

    /// The options do not go together.
    #[error("{problem}")]
    #[non_exhaustive]
    Conflict { problem: String, options: &'static [&'static str] },

    /// The file was not written by bustree.
    #[error("{} is not a bustree index; unpack it if it was packed, or make one with `bustree index`", path.display())]
    #[non_exhaustive]
    NotAnIndex { path: PathBuf },

    /// The file ends early.
    #[error("{} is truncated: it has {found} bytes and needs {expected}; copy it again", path.display())]
    #[non_exhaustive]
    Truncated { path: PathBuf, expected: u64, found: u64 },

    /// The file was written by a later release.
    #[error("{} has format version {version}, newer than this release reads; upgrade bustree", path.display())]
    #[non_exhaustive]
    NewerFormat { path: PathBuf, version: u32 },

    /// Part of the file fails its checksum or makes no sense.
    #[error("{} is damaged in its {section}; copy or build it again, or run `bustree gc` if it is in a cache", path.display())]
    #[non_exhaustive]
    Damaged { path: PathBuf, section: String },

    /// The output file exists, and replacing it was not allowed.
    #[error("{} already exists; choose another name, or allow it to be replaced", path.display())]
    #[non_exhaustive]
    Exists { path: PathBuf },

    /// The catalog has other content under this name.
    #[error("dataset '{name}' already holds other content; give this another name, or allow it to be replaced")]
    #[non_exhaustive]
    NameTaken { name: String },

    /// The catalog has no such name, and there is no such file.
    #[error("no dataset '{name}' in the store {}; see `bustree list`, or give the path of a file{}", store.display(), offer(similar.as_deref()))]
    #[non_exhaustive]
    UnknownDataset { name: String, store: PathBuf, similar: Option<String> },

    /// The catalog cannot be read.
    #[error("the catalog {} is damaged ({cause}); rebuild it with `bustree repair`", path.display())]
    #[non_exhaustive]
    Catalog { path: PathBuf, cause: String },

    /// The work needs more memory or disk than there is.
    #[error("{problem}")]
    #[non_exhaustive]
    TooLarge { problem: String, options: &'static [&'static str] },

    /// The results could not be written to the writer that was given for them.
    #[error("cannot write the output: {source}")]
    #[non_exhaustive]
    Output { source: io::Error },

    /// Some items of a batch, such as the members of a collection, failed. The others were done.
    #[error("{} of {total} {what} failed", failures.len())]
    #[non_exhaustive]
    Incomplete { what: &'static str, total: usize, failures: Vec<(String, Error)> },

    /// [`Progress::is_cancelled`](crate::Progress::is_cancelled) asked for the work to stop.
    #[error("the work was cancelled")]
    Cancelled,
}

impl Error {
    /// An [`Error::Invalid`], with an overlong value cut short.
    pub(crate) fn invalid(what: &'static str, value: impl AsRef<[u8]>, problem: impl Into<String>) -> Self {
        const SHOWN: usize = 80;
        let bytes = value.as_ref();
        let mut value = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]).into_owned();
        if bytes.len() > SHOWN {
            value.push_str("...");
        }
        Self::Invalid { what, value, problem: problem.into(), options: &[] }
    }

    pub(crate) fn conflict(problem: impl Into<String>) -> Self {
        Self::Conflict { problem: problem.into(), options: &[] }
    }

    pub(crate) fn too_large(problem: impl Into<String>) -> Self {
        Self::TooLarge { problem: problem.into(), options: &[] }
    }

    pub(crate) fn input(path: &Path, line: Option<u64>, problem: impl Into<String>) -> Self {
        Self::Input { path: path.to_owned(), line, problem: problem.into(), options: &[] }
    }

    /// Records the options that would settle this error.
    pub(crate) fn settled_by(mut self, names: &'static [&'static str]) -> Self {
        if let Self::Input { options, .. }
        | Self::Invalid { options, .. }
        | Self::Conflict { options, .. }
        | Self::TooLarge { options, .. } = &mut self
        {
            *options = names;
        }
        self
    }

    /// The options that bear on this error, so that a front end can name them in its own way. Each is an option's
    /// name, such as `rename_duplicates`, or a name, a space and the value to give it, such as `alphabet text`.
    pub fn options(&self) -> &'static [&'static str] {
        match self {
            Self::Input { options, .. }
            | Self::Invalid { options, .. }
            | Self::Conflict { options, .. }
            | Self::TooLarge { options, .. } => options,
            Self::Exists { .. } | Self::NameTaken { .. } => &["force"],
            _ => &[],
        }
    }

    pub(crate) fn is_not_found(&self) -> bool {
        matches!(self, Self::Io { source, .. } if source.kind() == io::ErrorKind::NotFound)
    }
}

/// Says which file an I/O error is about.
pub(crate) trait IoContext<T> {
    fn doing(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn doing(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|source| Error::Io { action, path: path.to_owned(), source })
    }
}
