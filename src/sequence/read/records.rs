//! Reads the records of a file one after another, whatever its format.

use super::flat::FlatReader;
use super::format::{self, Format};
use super::letters::{SequenceLines, not_a_sequence};
use super::limit::Limit;
use super::lines::{Lines, says_nothing};
use super::names::dataset_name;
use super::prose::starts_a_sequence;
use super::table::{Content, Table};
use super::{fasta, fastq};
use crate::error::{Error, Result};

/// A file's lines, read as records.
pub(super) struct Records<'a> {
    pub source: SequenceLines<'a>,
    /// The last record's header, without its marker.
    pub header: Vec<u8>,
    /// Set for a table of named sequences.
    table: Option<Table<'static>>,
    flat: FlatReader,
}

impl<'a> Records<'a> {
    pub fn new(mut lines: Lines<'a>, verbatim: bool, limit: Limit) -> Result<Self> {
        let format = format::detect(&mut lines, verbatim)?;
        let source = SequenceLines { lines, format, verbatim, allows_oligos: false, limit };
        Ok(Self { source, header: Vec::new(), table: None, flat: FlatReader::default() })
    }

    pub fn has_headers(&self) -> bool {
        self.source.format != Format::Bare
    }

    /// Takes a file with no headers as a table of named sequences or as one sequence, and fails if it is neither.
    pub fn expect_sequences(mut self) -> Result<Self> {
        let SequenceLines { lines, format, verbatim, limit, .. } = &mut self.source;
        if *format == Format::Bare && !*verbatim {
            format::refuse_foreign(lines, false)?;
            if let Some(alphabet) = format::table_alphabet(&lines.peek()?) {
                lines.note("reading this as a table of named sequences");
                self.table = Some(Table::open(lines, Content::Sequences(alphabet), &[], limit.letters)?);
                return Ok(self);
            }
            lines.skip_while(says_nothing)?;
            if lines.line().is_some_and(|line| !starts_a_sequence(line)) {
                return Err(not_a_sequence(lines));
            }
        }
        if self.source.lines.line().is_none() { Err(self.no_sequence()) } else { Ok(self) }
    }

    pub fn no_sequence(&self) -> Error {
        self.source.lines.error_at(0, "the file holds no sequence; check that it was copied whole")
    }

    /// Appends the next record's letters, and a read's qualities if they are wanted. Returns its first line, or
    /// `None` at the end of the file.
    pub fn read(&mut self, letters: &mut Vec<u8>, qualities: Option<&mut Vec<u8>>) -> Result<Option<u64>> {
        if self.table.is_some() {
            return self.read_row(letters);
        }
        let Self { source, header, flat, .. } = self;
        if matches!(source.format, Format::Fastq | Format::GenBank | Format::Embl) {
            source.lines.skip_while(says_nothing)?;
        }
        if source.lines.line().is_none() {
            return Ok(None);
        }
        let number = source.lines.number();
        match source.format {
            Format::Fasta => fasta::read(source, header, letters)?,
            Format::Pir => fasta::read_pir(source, header, letters)?,
            Format::Fastq => fastq::read(source, header, letters, qualities)?,
            Format::GenBank | Format::Embl => flat.read(source, header, letters)?,
            Format::Bare => self.read_bare(letters)?,
        }
        Ok(Some(number))
    }

    fn read_row(&mut self, letters: &mut Vec<u8>) -> Result<Option<u64>> {
        let Some(table) = &mut self.table else { return Ok(None) };
        let Some(entry) = table.next(&mut self.source.lines)? else { return Ok(None) };
        let lines = &self.source.lines;
        if entry.name.is_empty() {
            return Err(lines.error_at(
                entry.line,
                "this sequence has no name; give it one in a column of its own, or a header that starts with '>'",
            ));
        }
        if let Some(byte) = entry.value.iter().find(|byte| !byte.is_ascii_alphabetic() && !b"-.* \n".contains(byte)) {
            return Err(lines
                .error_at(entry.line, format!("'{}' cannot be part of a sequence; remove it", byte.escape_ascii())));
        }
        // With several sequences in a row, the column's title becomes part of the name, which has no spaces.
        let name = lines.decode(&entry.full_name()).into_owned();
        self.header = if entry.label.is_empty() { name } else { name.replace(char::is_whitespace, "_") }.into();
        letters.extend(entry.value.iter().filter(|byte| !byte.is_ascii_whitespace()));
        self.source.check_limit(letters).map(|()| Some(entry.line))
    }

    fn read_bare(&mut self, letters: &mut Vec<u8>) -> Result<()> {
        let source = &mut self.source;
        self.header = dataset_name(source.lines.path()).replace(char::is_whitespace, "_").into();
        if source.verbatim {
            source.lines.read_rest(letters, source.limit.letters)?;
        }
        // A wrapped sequence has lines of one length, of which only the last may be shorter.
        let (first, mut width, mut has_ended, mut is_list) = (letters.len(), None, false, false);
        while source.lines.line().is_some() {
            let before = letters.len();
            source.take_line(letters)?;
            if let length @ 1.. = letters.len() - before {
                let width = *width.get_or_insert(length);
                is_list |=
                    has_ended || length > width || (!(40..=120).contains(&width) && length < letters.len() - first);
                has_ended = length < width;
            }
        }
        if is_list {
            source.lines.note("there is no header, so all the lines are joined into one sequence; to keep them apart, give each a '>' header");
        }
        if letters.len() > source.limit.letters { Err(source.limit.error(&source.lines, 0)) } else { Ok(()) }
    }
}
