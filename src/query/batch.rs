//! Keeps the failures of a batch that goes on after them.

use crate::error::{Error, Result};
use crate::progress::Progress;

pub(crate) struct Failures<'a> {
    failures: Vec<(String, Error)>,
    total: usize,
    progress: &'a dyn Progress,
}

impl<'a> Failures<'a> {
    pub fn new(progress: &'a dyn Progress) -> Self {
        Self { failures: Vec::new(), total: 0, progress }
    }

    /// Counts the item `name`, and reports it if it failed.
    pub fn count(&mut self, name: &str, outcome: Result<()>) {
        self.total += 1;
        if let Err(error) = outcome {
            self.progress.failed(name, &error);
            self.failures.push((name.to_owned(), error));
        }
    }

    /// Like [`count`](Self::count), but passes on an error that would fail every other item too.
    pub fn count_or_stop(&mut self, name: &str, outcome: Result<()>) -> Result<()> {
        if matches!(outcome, Err(Error::Conflict { .. } | Error::Output { .. } | Error::Cancelled)) {
            return outcome;
        }
        self.count(name, outcome);
        Ok(())
    }

    /// `what` is the plural of an item.
    pub fn finish(self, what: &'static str) -> Result<()> {
        if self.failures.is_empty() {
            Ok(())
        } else {
            Err(Error::Incomplete { what, total: self.total, failures: self.failures })
        }
    }
}
