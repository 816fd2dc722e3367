//! Lets one step of a larger task be cancelled without showing its phases or notes.

use crate::error::Error;
use crate::progress::Progress;

/// Passes on failures and cancellation, and nothing else.
pub(super) struct Quiet<'a>(pub &'a dyn Progress);

impl Progress for Quiet<'_> {
    fn failed(&self, item: &str, error: &Error) {
        self.0.failed(item, error);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
