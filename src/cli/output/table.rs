//! Tables, streamed as TSV or JSON lines.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::os::fd::AsFd;

use bustree::sequence::{Region, Strand, Text};
use bustree::stats::Number;
use rayon::prelude::*;

use super::escape::{escape_json, escape_tsv};

/// Rows are written out once they take this many bytes.
const FLUSH_SIZE: usize = 1 << 16;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Tsv,
    Jsonl,
}

/// Standard output without the line buffering of [`io::Stdout`].
pub fn standard_output() -> io::Result<BufWriter<File>> {
    Ok(BufWriter::with_capacity(FLUSH_SIZE, io::stdout().as_fd().try_clone_to_owned()?.into()))
}

/// Rows in memory, which any thread can make.
pub struct Rows {
    format: Format,
    columns: &'static [&'static str],
    bytes: Vec<u8>,
}

impl Rows {
    /// Starts a row. It ends when it is dropped.
    #[inline]
    pub fn row(&mut self) -> Row<'_> {
        Row { rows: self, column: 0 }
    }

    /// No rows, of the same table.
    pub fn blank(&self) -> Self {
        Self { bytes: Vec::with_capacity(FLUSH_SIZE / 4), ..*self }
    }
}

pub struct Row<'a> {
    rows: &'a mut Rows,
    column: usize,
}

impl Row<'_> {
    #[inline(always)]
    fn field(&mut self) -> &mut Vec<u8> {
        let Rows { format, columns, bytes } = self.rows;
        match (format, self.column) {
            (Format::Tsv, 0) => {}
            (Format::Tsv, _) => bytes.push(b'\t'),
            (Format::Jsonl, column) => {
                bytes.extend_from_slice(if column == 0 { b"{\"" } else { b",\"" });
                bytes.extend_from_slice(columns[column].as_bytes());
                bytes.extend_from_slice(b"\":");
            }
        }
        self.column += 1;
        bytes
    }

    #[inline(always)]
    pub fn text(mut self, text: impl AsRef<[u8]>) -> Self {
        match self.rows.format {
            Format::Tsv => escape_tsv(text.as_ref(), self.field()),
            Format::Jsonl => escape_json(text.as_ref(), self.field()),
        }
        self
    }

    #[inline(always)]
    pub fn integer(mut self, value: impl itoa::Integer) -> Self {
        self.field().extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
        self
    }

    #[inline]
    pub fn number(mut self, value: Number) -> Self {
        value.write_to(self.field());
        self
    }

    pub fn real(self, value: f64) -> Self {
        self.optional(Number::from_f64(value), Self::number)
    }

    /// Three fields: the record, the start and the end.
    #[inline(always)]
    pub fn region(self, text: &Text<'_>, region: Region) -> Self {
        self.text(text.record(region.record).name).integer(region.start).integer(region.end)
    }

    /// The first three fields of BED.
    #[inline(always)]
    pub fn bed(self, text: &Text<'_>, region: Region) -> Self {
        self.text(text.record(region.record).name).integer(region.start - 1).integer(region.end)
    }

    #[inline(always)]
    pub fn strand(self, strand: Strand) -> Self {
        self.text(if strand == Strand::Forward { "+" } else { "-" })
    }

    /// A field that `write` fills, or that is marked as undefined.
    #[inline]
    pub fn optional<T>(mut self, value: Option<T>, write: impl FnOnce(Self, T) -> Self) -> Self {
        if let Some(value) = value {
            return write(self, value);
        }
        let missing: &[u8] = if self.rows.format == Format::Tsv { b"NA" } else { b"null" };
        self.field().extend_from_slice(missing);
        self
    }
}

impl Drop for Row<'_> {
    #[inline]
    fn drop(&mut self) {
        self.rows.bytes.extend_from_slice(if self.rows.format == Format::Tsv { b"\n" } else { b"}\n" });
    }
}

/// A table on standard output. A command that fails early prints nothing, not even the header.
pub struct Table {
    /// Rows that wait for their turn, and then the rows after those.
    queued: Vec<Vec<u8>>,
    pending: Rows,
    output: BufWriter<File>,
}

impl Table {
    pub fn new(format: Format, columns: &'static [&'static str]) -> io::Result<Self> {
        let header = if format == Format::Tsv { columns.join("\t") + "\n" } else { String::new() };
        Ok(Self {
            pending: Rows { format, columns, bytes: header.into_bytes() },
            queued: Vec::new(),
            output: standard_output()?,
        })
    }

    /// Tab-separated rows with no header, as in BED.
    pub fn headless() -> io::Result<Self> {
        let mut table = Self::new(Format::Tsv, &[])?;
        table.pending.bytes.clear();
        Ok(table)
    }

    #[inline]
    pub fn row(&mut self) -> io::Result<Row<'_>> {
        if self.pending.bytes.len() >= FLUSH_SIZE {
            self.write_pending()?;
        }
        Ok(self.pending.row())
    }

    pub fn blank(&self) -> Rows {
        self.pending.blank()
    }

    /// Queues rows, to be written during the next [`while_writing`](Self::while_writing).
    pub fn append(&mut self, rows: Rows) {
        self.queued.extend([std::mem::take(&mut self.pending.bytes), rows.bytes]);
    }

    /// Does `work` while another thread writes the queued rows.
    pub fn while_writing<T: Send>(&mut self, work: impl FnOnce() -> T + Send) -> io::Result<T> {
        if self.queued.is_empty() {
            return Ok(work());
        }
        let (written, outcome) = rayon::join(|| self.write_pending(), work);
        written.map(|()| outcome)
    }

    /// Appends the rows of items `0..count` in order, while threads make them.
    pub fn append_each(&mut self, count: usize, make: impl Fn(usize, &mut Rows) + Sync) -> io::Result<()> {
        const CHUNK: usize = 1 << 10;
        const WAVE: usize = 32 * CHUNK;
        let blank = self.blank();
        for start in (0..count).step_by(WAVE) {
            let make_chunk = |items: Range<usize>| {
                let mut rows = blank.blank();
                items.for_each(|item| make(item, &mut rows));
                rows
            };
            let made = self.while_writing(|| map_chunks(start..count.min(start + WAVE), CHUNK, make_chunk))?;
            made.into_iter().for_each(|rows| self.append(rows));
        }
        Ok(())
    }

    fn write_pending(&mut self) -> io::Result<()> {
        self.queued.drain(..).try_for_each(|rows| self.output.write_all(&rows))?;
        self.output.write_all(&self.pending.bytes)?;
        self.pending.bytes.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_pending()?;
        self.output.flush()
    }
}

/// Works on `items` a chunk at a time: in parallel, unless one chunk would pay for starting threads.
pub fn map_chunks<T: Send>(items: Range<usize>, chunk: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    if items.len() <= chunk {
        return vec![work(items)];
    }
    let end = items.end;
    items.into_par_iter().step_by(chunk).with_max_len(1).map(|first| work(first..end.min(first + chunk))).collect()
}
