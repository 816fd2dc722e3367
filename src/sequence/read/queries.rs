//! Streams the patterns or words of a file, a batch at a time.

use std::fmt;
use std::path::Path;

use super::limit::Limit;
use super::lines::Lines;
use super::records::{Format, Records};
use super::sheet::Sheet;
use super::survey::evident_alphabet;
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
    /// What follows the name in the header, with the white space that parts them.
    pub description: &'a [u8],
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
    descriptions: Strings,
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
        Query {
            name,
            description: self.descriptions.get(index),
            letters,
            line: self.lines.get(index).copied(),
            is_read: self.are_reads,
        }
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
            batch.descriptions.close();
            batch.letters.push(letters.as_ref());
        }
        batch
    }
}

/// The queries of a file: records of any format, one a line, or a table of names and sequences. Names may repeat.
pub struct Queries<'a> {
    records: Records<'a>,
    /// Of a list. Text has none, since any byte may be part of a pattern.
    sheet: Option<Sheet>,
    alphabet: Alphabet,
    has_started: bool,
}

impl<'a> Queries<'a> {
    /// Opens `path`, or standard input for `-`. `progress` advances by the bytes read.
    pub fn open(path: impl AsRef<Path>, alphabet: Alphabet, progress: &'a dyn Progress) -> Result<Self> {
        let mut sheet = (alphabet != Alphabet::Text).then(|| {
            Sheet::new(&[
                "sequence",
                "sequences",
                "seq",
                "pattern",
                "patterns",
                "word",
                "words",
                "motif",
                "oligo",
                "site",
            ])
        });
        let records =
            Records::new(Lines::open(path.as_ref(), progress)?, alphabet == Alphabet::Text, Limit::of_memory(None))?;
        // A title such as SITE is a peptide too.
        let starts_with_letters = records.lines.line().is_some_and(|line| line.iter().all(u8::is_ascii_alphabetic));
        if let Some(sheet) = sheet.as_mut().filter(|_| alphabet == Alphabet::Protein && starts_with_letters) {
            sheet.take_as_list();
        }
        Ok(Self { records, sheet, alphabet, has_started: false })
    }

    /// Like [`open`](Self::open), but a file with no header is one sequence, and one that plainly
    /// starts in another alphabet is an error.
    pub fn open_sequences(path: impl AsRef<Path>, alphabet: Alphabet, progress: &'a dyn Progress) -> Result<Self> {
        let opened = Self::open(path, alphabet, progress)?;
        Ok(Self { records: opened.records.expect_sequences()?, sheet: None, ..opened })
    }

    /// Replaces `batch` with the next few thousand queries, or with none at the end of the file.
    /// A file that holds none at all is an error.
    pub fn read(&mut self, batch: &mut QueryBatch) -> Result<()> {
        batch.names.clear();
        batch.descriptions.clear();
        batch.letters.clear();
        batch.lines.clear();
        batch.are_reads = self.records.format == Some(Format::Fastq);
        while batch.len() < BATCH_QUERIES
            && batch.letters.bytes.len() + batch.names.bytes.len() + batch.descriptions.bytes.len() < BATCH_LETTERS
            && let Some(line) = self.read_one(&mut batch.letters.bytes)?
        {
            let header = &self.records.header;
            let (name, description) =
                if self.records.format.is_some() { split_header(header) } else { (&header[..], &[][..]) };
            batch.names.push(name);
            batch.descriptions.push(description);
            batch.letters.close();
            batch.lines.push(line);
        }
        if std::mem::replace(&mut self.has_started, true) { Ok(()) } else { self.check_first(batch) }
    }

    /// A file of the wrong alphabet would otherwise pass for one that has no matches.
    fn check_first(&self, batch: &QueryBatch) -> Result<()> {
        let first = batch.iter().next().ok_or_else(|| self.records.no_sequence())?;
        let is_sequence = self.sheet.is_none() && self.alphabet != Alphabet::Text;
        match evident_alphabet(first.letters).filter(|&found| is_sequence && found != self.alphabet) {
            Some(found) => {
                let problem =
                    format!("this record is {found}, and the dataset is {}; give a file of that", self.alphabet);
                Err(self.records.lines.error_at(batch.lines[0], problem))
            }
            None => Ok(()),
        }
    }

    /// Appends the letters of the next query, and returns its line.
    fn read_one(&mut self, letters: &mut Vec<u8>) -> Result<Option<u64>> {
        let records = &mut self.records;
        if records.format.is_some() {
            return records.read(letters);
        }
        records.header.clear();
        let Some(sheet) = &mut self.sheet else {
            records.lines.skip_while(<[u8]>::is_empty)?;
            let line =
                records.lines.line().map(|line| letters.extend_from_slice(line)).map(|()| records.lines.number());
            return records.lines.advance().map(|()| line);
        };
        // Most lines of a long list are letters alone, and need no parsing.
        let is_plain =
            |line: &&[u8]| sheet.is_one_column() && !line.is_empty() && line.iter().all(u8::is_ascii_alphabetic);
        if let Some(line) = records.lines.line().filter(is_plain) {
            letters.extend_from_slice(line);
            let number = records.lines.number();
            return records.lines.advance().map(|()| Some(number));
        }
        let Some(row) = sheet.next_row(&mut records.lines)? else { return Ok(None) };
        // After a name, groups of letters are one sequence. With none, the first group could be a name.
        let groups: Vec<_> = row.value.split(u8::is_ascii_whitespace).filter(|group| !group.is_empty()).collect();
        if row.name.is_empty() && groups.len() > 1 {
            return Err(records
                .lines
                .error_at(row.line, "this has a space; part a name from its sequence with a tab or a comma"));
        }
        letters.extend(groups.concat());
        records.header = records.lines.decode(&row.name).into_owned().into();
        Ok(Some(row.line))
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
