//! Streams the patterns or words of a file, a batch at a time.

use std::fmt;
use std::path::Path;

use super::lines::Lines;
use super::records::{Format, Records};
use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::Alphabet;
use crate::sequence::sequences::{Strings, split_header};

/// A batch ends at this many queries, or sooner if they are long.
const BATCH_QUERIES: usize = 1 << 14;
const BATCH_LETTERS: usize = 1 << 24;

/// A pattern, word or query sequence as the user gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query<'a> {
    /// The header up to the first white space, or the letters if there is none.
    pub name: &'a [u8],
    /// The letters as they were written.
    pub letters: &'a [u8],
    /// The line where it starts, if it came from a file.
    pub line: Option<u64>,
    /// Whether it is a FASTQ read, in which N is a failed call and not a wildcard.
    pub is_read: bool,
}

/// Queries that lie end to end in memory, because short ones come by the million.
#[derive(Clone, Default)]
pub struct QueryBatch {
    names: Strings,
    letters: Strings,
    lines: Vec<u64>,
    are_reads: bool,
}

impl QueryBatch {
    /// The number of queries.
    pub fn len(&self) -> usize {
        self.letters.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The query at `index`.
    ///
    /// # Panics
    /// If `index` is out of range.
    #[inline]
    pub fn query(&self, index: usize) -> Query<'_> {
        let (name, letters) = (self.names.get(index), self.letters.get(index));
        let name = if name.is_empty() { letters } else { name };
        Query { name, letters, line: self.lines.get(index).copied(), is_read: self.are_reads }
    }

    /// The queries in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Query<'_>> {
        (0..self.len()).map(|index| self.query(index))
    }
}

/// Queries that are named by their own letters.
impl<T: AsRef<[u8]>> FromIterator<T> for QueryBatch {
    fn from_iter<I: IntoIterator<Item = T>>(queries: I) -> Self {
        let mut batch = Self::default();
        for letters in queries {
            batch.names.close();
            batch.letters.push(letters.as_ref());
        }
        batch
    }
}

/// The queries of a file: FASTA, FASTQ or one a line, plain or gzip. Names may repeat.
pub struct Queries<'a> {
    records: Records<'a>,
}

impl<'a> Queries<'a> {
    /// Opens `path`, or standard input for `-`. `progress` advances by the bytes read.
    pub fn open(path: impl AsRef<Path>, alphabet: Alphabet, progress: &'a dyn Progress) -> Result<Self> {
        Ok(Self { records: Records::new(Lines::open(path.as_ref(), progress)?, alphabet == Alphabet::Text)? })
    }

    /// Replaces `batch` with the next few thousand queries, or with none at the end of the file.
    pub fn read(&mut self, batch: &mut QueryBatch) -> Result<()> {
        batch.names.clear();
        batch.letters.clear();
        batch.lines.clear();
        batch.are_reads = self.records.format == Some(Format::Fastq);
        while batch.len() < BATCH_QUERIES
            && batch.letters.bytes.len() < BATCH_LETTERS
            && let Some(line) = self.read_one(&mut batch.letters.bytes)?
        {
            batch.names.push(split_header(&self.records.header).0);
            batch.letters.close();
            batch.lines.push(line);
        }
        Ok(())
    }

    /// Appends the letters of the next query, and returns its line.
    fn read_one(&mut self, letters: &mut Vec<u8>) -> Result<Option<u64>> {
        let records = &mut self.records;
        if records.format.is_some() {
            return records.read(letters);
        }
        let (before, mut line) = (letters.len(), None);
        while line.is_none() && records.lines.line().is_some() {
            records.append_line(letters)?;
            line = (letters.len() > before).then_some(records.lines.number());
            records.lines.advance()?;
        }
        Ok(line)
    }
}

impl fmt::Debug for QueryBatch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Debug for Queries<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Queries").field("line", &self.records.lines.number()).finish_non_exhaustive()
    }
}
