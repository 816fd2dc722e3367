//! Takes the rows that a query makes, on any thread, and hands them on in order and in bounded memory.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::cells::Cells;
use super::format::Format;
use super::line::Line;
use super::row::{Fields, Row};
use crate::error::{Error, Result};
use crate::file::Damage;
use crate::progress::{SharedProgress, check_cancelled};

/// Rows are handed on once they take this many bytes.
const FLUSH_SIZE: usize = 1 << 16;

/// Rows in memory, either typed, or by column, or already written in a format.
pub(crate) struct Batch<R> {
    /// `None` if the rows are wanted typed.
    format: Option<Format>,
    columns: usize,
    bytes: Vec<u8>,
    rows: Vec<R>,
    /// It has a member for each column if the rows are wanted by column, and is otherwise empty.
    cells: Vec<Cells>,
}

impl<R: Row> Batch<R> {
    /// No rows, for the same destination.
    pub fn blank(&self) -> Self {
        let capacity = if self.format.is_some() { FLUSH_SIZE / 4 } else { 0 };
        let cells = R::COLUMNS[..self.cells.len()].iter().map(Cells::new).collect();
        Self {
            format: self.format,
            columns: self.columns,
            bytes: Vec::with_capacity(capacity),
            rows: Vec::new(),
            cells,
        }
    }

    #[inline(always)]
    fn rows_by_column(&self) -> usize {
        self.cells.first().map_or(0, Cells::len)
    }

    /// Whether the rows are wanted in `format`. For any but TSV and JSON lines, the query writes each [`line`](Self::line).
    #[inline(always)]
    pub fn is(&self, format: Format) -> bool {
        self.format == Some(format)
    }

    #[inline(always)]
    pub fn push(&mut self, fields: impl Fields<Row = R>) {
        match self.format {
            Some(format) => fields.write(Line::new(&mut self.bytes, format == Format::Jsonl), self.columns),
            None if self.cells.is_empty() => self.rows.push(fields.into_row()),
            None => fields.push(&mut self.cells),
        }
    }

    /// Starts a line of fields separated by tabs.
    #[inline(always)]
    pub fn line(&mut self) -> Line<'_> {
        Line::new(&mut self.bytes, false)
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.bytes.len() + size_of_val(&self.rows[..]) + 64 * self.rows_by_column() >= FLUSH_SIZE
    }
}

/// Where a query puts its next row: a batch in memory, or the sink itself.
pub(crate) trait Destination<R> {
    fn batch(&mut self) -> Result<&mut Batch<R>>;
}

impl<R> Destination<R> for Batch<R> {
    #[inline(always)]
    fn batch(&mut self) -> Result<&mut Self> {
        Ok(self)
    }
}

/// Who receives the rows.
pub(super) enum Receiver<'a, R> {
    Writer(Format, &'a mut dyn Write),
    Callback(&'a mut dyn FnMut(R) -> Result<()>),
    Columns(&'a mut dyn FnMut(&[Cells]) -> Result<()>),
}

/// The ordered output of one query. If the query fails early, nothing is written, not even the header.
pub(crate) struct Sink<'a, R> {
    /// Rows of earlier datasets, which no damage to the present one can spoil.
    settled: Vec<Batch<R>>,
    /// What the reads of the present dataset have met. No row is handed on once they have met damage.
    damage: Damage,
    /// Rows that wait for their turn, and then the rows after those.
    queued: Vec<Batch<R>>,
    pending: Batch<R>,
    receiver: Receiver<'a, R>,
    progress: SharedProgress,
}

impl<R: Row> Destination<R> for Sink<'_, R> {
    #[inline(always)]
    fn batch(&mut self) -> Result<&mut Batch<R>> {
        if self.pending.is_full() {
            self.hand_on()?;
        }
        Ok(&mut self.pending)
    }
}

impl<'a, R: Row> Sink<'a, R> {
    pub(super) fn new(receiver: Receiver<'a, R>, columns: usize, progress: SharedProgress) -> Self {
        let format = if let Receiver::Writer(format, _) = receiver { Some(format) } else { None };
        let cells =
            R::COLUMNS[..columns].iter().filter(|_| matches!(receiver, Receiver::Columns(_))).map(Cells::new).collect();
        let mut pending = Batch { format, columns, bytes: Vec::new(), rows: Vec::new(), cells };
        if pending.is(Format::Tsv) {
            R::COLUMNS[..columns].iter().fold(pending.line(), |line, column| line.verbatim(column.name));
        }
        Self { settled: Vec::new(), damage: Damage::default(), queued: Vec::new(), pending, receiver, progress }
    }

    pub fn is(&self, format: Format) -> bool {
        self.pending.is(format)
    }

    pub fn blank(&self) -> Batch<R> {
        self.pending.blank()
    }

    #[inline]
    pub fn push(&mut self, fields: impl Fields<Row = R>) -> Result<()> {
        self.batch().map(|batch| batch.push(fields))
    }

    /// Has `work` make the rows of one dataset. If its reads meet `damage`, the rows that are still held are dropped.
    pub fn watching(&mut self, damage: Damage, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.settled.len() + self.queued.len() > 16 {
            self.hand_on()?;
        }
        let blank = self.blank();
        self.settled.append(&mut self.queued);
        self.settled.push(std::mem::replace(&mut self.pending, blank));
        self.damage = damage;
        let outcome = work(self);
        let reads = std::mem::take(&mut self.damage).check();
        if reads.is_err() {
            (self.queued, self.pending) = (Vec::new(), self.blank());
        }
        reads.and(outcome)
    }

    /// Has `write` write text that is not made of lines of fields, such as FASTA or a picture.
    pub fn write_with(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut adapter = TextWriter { sink: self, failure: None };
        let written = write(&mut adapter);
        adapter.failure.map_or(written.map_err(|source| Error::Output { source }), Err)
    }

    /// Queues rows, to be handed on during the next [`while_writing`](Self::while_writing).
    pub fn append(&mut self, batch: Batch<R>) {
        if !self.pending.bytes.is_empty() || !self.pending.rows.is_empty() || self.pending.rows_by_column() > 0 {
            let blank = self.pending.blank();
            self.queued.push(std::mem::replace(&mut self.pending, blank));
        }
        self.queued.push(batch);
    }

    /// Has other threads do `work` while this one hands on the queued rows.
    pub fn while_writing<T: Send>(&mut self, work: impl FnOnce() -> T + Send) -> Result<T> {
        check_cancelled(&*self.progress)?;
        if self.queued.is_empty() {
            return Ok(work());
        }
        let mut outcome = None;
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| outcome = Some(work()));
            self.hand_on()
        })?;
        Ok(outcome.expect("a scope ends only when its work is done"))
    }

    /// Appends the rows of the items `0..count` in order, while threads make them.
    pub fn append_each(&mut self, count: usize, make: impl Fn(usize, &mut Batch<R>) + Sync) -> Result<()> {
        const CHUNK: usize = 1 << 10;
        const WAVE: usize = 32 * CHUNK;
        let Batch { format, columns, cells, .. } = self.blank();
        for start in (0..count).step_by(WAVE) {
            let make_chunk = |items: Range<usize>| {
                let mut batch =
                    Batch { format, columns, bytes: Vec::new(), rows: Vec::new(), cells: cells.clone() }.blank();
                items.for_each(|item| make(item, &mut batch));
                batch
            };
            let made = self.while_writing(|| map_chunks(start..count.min(start + WAVE), CHUNK, &make_chunk))?;
            made.into_iter().for_each(|batch| self.append(batch));
        }
        Ok(())
    }

    #[inline(never)]
    fn hand_on(&mut self) -> Result<()> {
        check_cancelled(&*self.progress)?;
        self.damage.check()?;
        let mut queued = std::mem::take(&mut self.settled);
        queued.append(&mut self.queued);
        for batch in queued.iter_mut().chain([&mut self.pending]) {
            match &mut self.receiver {
                Receiver::Writer(_, writer) => {
                    writer.write_all(&batch.bytes).map_err(|source| Error::Output { source })?
                }
                Receiver::Callback(take) => batch.rows.drain(..).try_for_each(take)?,
                Receiver::Columns(take) => take(&std::mem::replace(batch, batch.blank()).cells)?,
            }
            batch.bytes.clear();
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.hand_on()?;
        match &mut self.receiver {
            Receiver::Writer(_, writer) => writer.flush().map_err(|source| Error::Output { source }),
            Receiver::Callback(_) | Receiver::Columns(_) => Ok(()),
        }
    }
}

/// Lets code that expects a writer write into a sink. It keeps the sink's own error, which may be a cancellation.
struct TextWriter<'s, 'a, R> {
    sink: &'s mut Sink<'a, R>,
    failure: Option<Error>,
}

impl<R: Row> Write for TextWriter<'_, '_, R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.sink.batch() {
            Ok(batch) => batch.bytes.write(bytes),
            Err(error) => Err(io::Error::other(self.failure.insert(error).to_string())),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Works on `items` a chunk at a time. It uses other threads only if there is more than one chunk.
pub(crate) fn map_chunks<T: Send>(
    items: Range<usize>,
    chunk: usize,
    work: &(dyn Fn(Range<usize>) -> T + Sync),
) -> Vec<T> {
    if items.len() <= chunk {
        return vec![work(items)];
    }
    let end = items.end;
    items.into_par_iter().step_by(chunk).with_max_len(1).map(|first| work(first..end.min(first + chunk))).collect()
}
