//! How long work reports on itself and is cancelled, without knowing of a terminal.

use std::sync::Arc;

use crate::error::{Error, Result};

/// Receives reports from long work, possibly from several threads. It can also cancel that work. Every
/// method has a default that does nothing.
pub trait Progress: Sync {
    /// A new phase starts. It takes `steps` steps, if that is known.
    fn begin(&self, _phase: &str, _steps: Option<u64>) {}

    /// The present phase has done `steps` more steps.
    fn advance(&self, _steps: u64) {}

    /// The present phase is over, and no other has started.
    fn end(&self) {}

    /// Something was decided that the user should know.
    fn note(&self, _message: &str) {}

    /// One item of a batch, such as a member of a collection, has failed, and the others go on.
    fn failed(&self, _item: &str, _error: &Error) {}

    /// Whether the work should stop. Long calls ask this often, and once it is true they return
    /// [`Error::Cancelled`] and leave no partial file behind.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Fails if the work has been cancelled.
#[inline]
pub(crate) fn check_cancelled(progress: &dyn Progress) -> Result<()> {
    if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
}

/// The [`Progress`] that shows nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}

/// Passes on the notes of work whose phases are not to be shown.
pub(crate) struct NotesOnly<'a>(pub &'a dyn Progress);

impl Progress for NotesOnly<'_> {
    fn note(&self, message: &str) {
        self.0.note(message);
    }

    fn failed(&self, item: &str, error: &Error) {
        self.0.failed(item, error);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

/// A receiver of progress that a query keeps until it runs.
pub(crate) type SharedProgress = Arc<dyn Progress + Send>;
