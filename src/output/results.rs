//! The results of a query, which are made as they are taken.

use std::fmt;
use std::io::Write;

use itertools::Itertools;

use super::cells::Cells;
use super::format::Format;
use super::row::{Column, Row};
use super::sink::{Receiver, Sink};
use crate::error::{Error, Result};
use crate::progress::SharedProgress;

type Producer<R> = Box<dyn FnOnce(&mut Sink<'_, R>) -> Result<()> + Send>;

/// The rows that a query gives. The query runs when they are taken, on all the threads of the current rayon pool.
/// Rows arrive on the calling thread, in an order that does not depend on the threads, and only a few are held at
/// a time. This is not an iterator: take the rows with [`for_each`](Self::for_each), [`to_vec`](Self::to_vec) or
/// [`write`](Self::write).
///
/// Over a collection, a member that fails does not stop the others. Their rows are all handed over, and then the call
/// returns [`Error::Incomplete`].
///
/// ```
/// use bustree::Format;
///
/// # let folder = tempfile::tempdir()?;
/// # let lambda = bustree::OpenOptions::new().store(&bustree::Store::at(folder.path())).open("fixtures/lambda.fa")?;
/// let sites = || lambda.search(["GAATTC"]).rows();
///
/// let mut starts = Vec::new();
/// sites().for_each(|hit| starts.push(hit.start))?;
/// assert_eq!(starts, [21226, 26104, 31747, 39168, 44972]);
///
/// assert_eq!(sites().to_vec()?.len(), 5);
///
/// let mut bed = Vec::new();
/// sites().write(Format::Bed, &mut bed)?;
/// assert!(bed.starts_with(b"gi|9626243|ref|NC_001416.1|\t21225\t21231\tGAATTC"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "a query does nothing until its rows are taken"]
pub struct Rows<R> {
    produce: Producer<R>,
    columns: usize,
    other_formats: &'static [Format],
    progress: SharedProgress,
}

impl<R: Row> Rows<R> {
    pub(crate) fn new(
        progress: SharedProgress,
        produce: impl FnOnce(&mut Sink<'_, R>) -> Result<()> + Send + 'static,
    ) -> Self {
        Self { produce: Box::new(produce), columns: R::COLUMNS.len(), other_formats: &[], progress }
    }

    /// Says which formats the query writes besides TSV and JSON lines.
    pub(crate) fn also_as(self, other_formats: &'static [Format]) -> Self {
        Self { other_formats, ..self }
    }

    /// Leaves out of the tables all but the first `columns`, since the others would be empty.
    pub(crate) fn with_columns(self, columns: usize) -> Self {
        Self { columns, ..self }
    }

    /// The columns of the table.
    pub fn columns(&self) -> &'static [Column] {
        &R::COLUMNS[..self.columns]
    }

    /// Gives each row to `take`.
    pub fn for_each(self, mut take: impl FnMut(R)) -> Result<()> {
        self.try_for_each(|row| {
            take(row);
            Ok::<(), Error>(())
        })
    }

    /// Gives each row to `take`, and stops the query at the first error that it returns.
    pub fn try_for_each<E: From<Error>>(self, mut take: impl FnMut(R) -> Result<(), E>) -> Result<(), E> {
        let mut refusal = None;
        let mut receive = |row| {
            refusal = take(row).err();
            if refusal.is_some() { Err(Error::Cancelled) } else { Ok(()) }
        };
        let outcome = self.run(Receiver::Callback(&mut receive));
        refusal.map_or(outcome.map_err(E::from), Err)
    }

    /// Gives `take` a few rows at a time, as the values of each of the [`columns`](Self::columns). That is several times
    /// as fast as making a struct of each row. If `take` returns false, the query stops with [`Error::Cancelled`].
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let lambda = bustree::OpenOptions::new().store(&bustree::Store::at(folder.path())).open("fixtures/lambda.fa")?;
    /// let mut starts = Vec::<u64>::new();
    /// lambda.search(["GAATTC"]).rows().for_each_by_column(|columns| {
    ///     if let bustree::rows::Values::Integers(some) = &columns[3].values {
    ///         starts.extend(some);
    ///     }
    ///     true
    /// })?;
    /// assert_eq!(starts, [21226, 26104, 31747, 39168, 44972]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn for_each_by_column(self, mut take: impl FnMut(&[Cells]) -> bool) -> Result<()> {
        self.run(Receiver::Columns(&mut |columns| if take(columns) { Ok(()) } else { Err(Error::Cancelled) }))
    }

    /// All the rows, in memory.
    pub fn to_vec(self) -> Result<Vec<R>> {
        let mut rows = Vec::new();
        self.for_each(|row| rows.push(row)).map(|()| rows)
    }

    /// Writes the rows as the command does. The writer needs no buffer of its own.
    ///
    /// Fails with [`Error::Conflict`] if these rows have no such format, and with [`Error::Output`] if the writer fails.
    pub fn write(self, format: Format, mut writer: impl Write) -> Result<()> {
        let formats = [Format::Tsv, Format::Jsonl].iter().chain(self.other_formats);
        if !formats.clone().contains(&format) {
            let problem = format!("these results cannot be written as {format}, only as {}", formats.format(" or "));
            return Err(Error::conflict(problem).settled_by(&["format"]));
        }
        self.run(Receiver::Writer(format, &mut writer))
    }

    fn run(self, receiver: Receiver<'_, R>) -> Result<()> {
        let mut sink = Sink::new(receiver, self.columns, self.progress.clone());
        let outcome = (self.produce)(&mut sink);
        self.progress.end();
        // The rows of the members that did not fail are still wanted.
        if matches!(outcome, Ok(()) | Err(Error::Incomplete { .. })) {
            sink.finish()?;
        }
        outcome
    }
}

impl<R: Row> fmt::Debug for Rows<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Rows").field("columns", &self.columns()).finish_non_exhaustive()
    }
}
