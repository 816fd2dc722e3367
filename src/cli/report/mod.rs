//! The report: one self-contained page about a dataset or a collection.

mod collection;
mod dataset;
mod figures;
mod page;
mod words;

pub use page::Page;

use super::context::Context;
use super::statistics::Statistics;

/// What a report is asked to show.
pub struct Report<'a> {
    pub context: &'a Context,
    pub statistics: &'a Statistics,
    /// Of the words. If none is given, it suits the size of the text.
    pub length: Option<usize>,
    /// The rows of each table.
    pub top: usize,
}
