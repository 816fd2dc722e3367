//! How much input is taken before it is refused.

use super::lines::Lines;
use crate::error::Error;
use crate::memory;

/// The most records in a dataset.
pub(super) const MOST_RECORDS: usize = 1_000_000_000;

/// What a record takes in memory while it is read, besides its header and letters.
pub(super) const BYTES_PER_RECORD: usize = 80;

/// The most letters that may be held at once, and what to say when there are more.
#[derive(Clone)]
pub(super) struct Limit {
    pub letters: usize,
    problem: String,
    options: &'static [&'static str],
}

impl Limit {
    /// No work on a text takes less than twice its size.
    pub fn of_memory(bytes: Option<u64>) -> Self {
        let bytes = bytes.unwrap_or_else(memory::available);
        let problem = format!(
            "the input is more than {} of memory can take; split the input, or allow 2.6 bytes a base (3.3 for other letters) and 50 MB",
            memory::show(bytes as f64)
        );
        Self { letters: (bytes / 2) as usize, problem, options: &["memory"] }
    }

    pub fn error(&self, lines: &Lines<'_>, line: u64) -> Error {
        lines.error_at(line, &self.problem).settled_by(self.options)
    }

    pub fn or_stated(self, letters: Option<u64>) -> Self {
        match letters.map(|letters| letters as usize).filter(|&letters| letters < self.letters) {
            Some(letters) => Self {
                letters,
                problem: format!("the input has over {letters} letters; raise the limit"),
                options: &["max_letters"],
            },
            None => self,
        }
    }
}
