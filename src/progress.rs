//! How long work reports on itself without knowing of a terminal.

/// Receives reports from long work, possibly from several threads. Every method may do nothing.
pub trait Progress: Sync {
    /// A new phase starts. It takes `steps` steps, if that is known.
    fn begin(&self, _phase: &str, _steps: Option<u64>) {}

    /// The present phase has done `steps` more steps.
    fn advance(&self, _steps: u64) {}

    /// Something was decided that the user should know.
    fn note(&self, _message: &str) {}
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
}
