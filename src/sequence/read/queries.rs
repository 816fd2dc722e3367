//! Streams the patterns or words of a file.

use std::fmt;
use std::path::Path;

use smallvec::SmallVec;

use super::lines::Lines;
use super::records::{Format, Records};
use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::Alphabet;
use crate::sequence::sequences::split_header;

/// A pattern or word as the user gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// The name and then the letters. Short queries come by the million, so they are kept inline.
    bytes: SmallVec<[u8; 64]>,
    name_length: usize,
    line: Option<u64>,
    is_read: bool,
}

impl Query {
    /// A query that is named by its own letters.
    pub fn new(letters: impl AsRef<[u8]>) -> Self {
        Self { bytes: SmallVec::from_slice(letters.as_ref()), name_length: 0, line: None, is_read: false }
    }

    /// The header up to the first white space, or the letters if there is none.
    pub fn name(&self) -> &[u8] {
        if self.name_length == 0 { &self.bytes } else { &self.bytes[..self.name_length] }
    }

    /// The letters as they were written.
    pub fn letters(&self) -> &[u8] {
        &self.bytes[self.name_length..]
    }

    /// The line where it starts, if it came from a file.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// Whether it is a FASTQ read, in which N is a failed call and not a wildcard.
    pub fn is_read(&self) -> bool {
        self.is_read
    }
}

/// The queries of a file: FASTA, FASTQ or one a line, plain or gzip. Names may repeat.
pub struct Queries<'a> {
    records: Records<'a>,
    letters: Vec<u8>,
    failed: bool,
}

impl<'a> Queries<'a> {
    /// Opens `path`, or standard input for `-`. `progress` advances by the bytes read.
    pub fn open(path: impl AsRef<Path>, alphabet: Alphabet, progress: &'a dyn Progress) -> Result<Self> {
        let records = Records::new(Lines::open(path.as_ref(), progress)?, alphabet == Alphabet::Text)?;
        Ok(Self { records, letters: Vec::new(), failed: false })
    }

    fn read(&mut self) -> Result<Option<Query>> {
        let records = &mut self.records;
        self.letters.clear();
        let mut line = None;
        if records.format.is_some() {
            line = records.read(&mut self.letters)?;
        } else {
            while line.is_none() && records.lines.line().is_some() {
                records.append_line(&mut self.letters)?;
                line = (!self.letters.is_empty()).then_some(records.lines.number());
                records.lines.advance()?;
            }
        }
        Ok(line.is_some().then(|| {
            let (name, _) = split_header(&records.header);
            let mut bytes = SmallVec::with_capacity(name.len() + self.letters.len());
            bytes.extend_from_slice(name);
            bytes.extend_from_slice(&self.letters);
            Query { bytes, name_length: name.len(), line, is_read: records.format == Some(Format::Fastq) }
        }))
    }
}

impl Iterator for Queries<'_> {
    type Item = Result<Query>;

    fn next(&mut self) -> Option<Result<Query>> {
        if self.failed {
            return None;
        }
        self.read().inspect_err(|_| self.failed = true).transpose()
    }
}

impl fmt::Debug for Queries<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Queries").field("line", &self.records.lines.number()).finish_non_exhaustive()
    }
}
