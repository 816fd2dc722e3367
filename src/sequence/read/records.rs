//! Tells a file's format, and reads its records.

use super::dataset_name;
use super::letters::{NOT_A_SEQUENCE, starts_a_sequence};
use super::limit::Limit;
use super::lines::{Lines, says_nothing};
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Fasta,
    Fastq,
    GenBank,
    Embl,
    /// One sequence with no header.
    Bare,
}

/// A file's lines, read as records.
pub(super) struct Records<'a> {
    pub lines: Lines<'a>,
    /// `None` if the file does not start with a header.
    pub format: Option<Format>,
    /// The last record's header, less its marker.
    pub header: Vec<u8>,
    /// Whether sequence lines are taken byte for byte, as the text alphabet asks.
    pub verbatim: bool,
    pub limit: Limit,
}

impl<'a> Records<'a> {
    pub fn new(mut lines: Lines<'a>, verbatim: bool, limit: Limit) -> Result<Self> {
        if !verbatim {
            lines.skip_while(says_nothing)?;
            // The files of a GenBank release have a preamble.
            if lines.line().is_some_and(|line| line.trim_ascii_end().ends_with(b"Genetic Sequence Data Bank")) {
                lines.skip_while(|line| !line.starts_with(b"LOCUS "))?;
            }
        }
        let format = match lines.line().unwrap_or_default() {
            [b'>', ..] => Some(Format::Fasta),
            [b'@', ..] => Some(Format::Fastq),
            line if !verbatim && line.starts_with(b"LOCUS ") => Some(Format::GenBank),
            line if !verbatim && line.starts_with(b"ID   ") => Some(Format::Embl),
            _ => None,
        };
        Ok(Self { lines, format, header: Vec::new(), verbatim, limit })
    }

    /// Takes a file with no header as one sequence, unless it is empty or reads like prose.
    pub fn expect_sequences(mut self) -> Result<Self> {
        let line = self.lines.line().ok_or_else(|| self.no_sequence())?;
        if self.format.is_none() && !self.verbatim && !starts_a_sequence(line) {
            return Err(self.lines.error(NOT_A_SEQUENCE));
        }
        self.format.get_or_insert(Format::Bare);
        Ok(self)
    }

    pub fn no_sequence(&self) -> Error {
        self.lines.error_at(0, "the file holds no sequence; check that it was copied whole")
    }

    /// Appends the next record's letters and returns its first line, or `None` at the end.
    pub fn read(&mut self, letters: &mut Vec<u8>) -> Result<Option<u64>> {
        if matches!(self.format, Some(Format::Fastq | Format::GenBank | Format::Embl)) {
            self.lines.skip_while(says_nothing)?;
        }
        if self.lines.line().is_none() {
            return Ok(None);
        }
        let number = self.lines.number();
        match self.format {
            Some(Format::Fasta) => self.read_headed(b'>', b'>', letters)?,
            Some(Format::Fastq) => {
                let before = letters.len();
                self.read_headed(b'@', b'+', letters)?;
                self.skip_qualities(letters.len() - before)?;
            }
            Some(Format::GenBank | Format::Embl) => self.read_flat(letters)?,
            Some(Format::Bare) | None => self.read_bare(letters)?,
        }
        Ok(Some(number))
    }

    fn read_headed(&mut self, marker: u8, closing: u8, letters: &mut Vec<u8>) -> Result<()> {
        let Some(header) = self.lines.line().and_then(|line| line.strip_prefix(&[marker])) else {
            return Err(self.lines.error("a FASTQ record must start here with '@'; check the record before it"));
        };
        self.header.clear();
        self.header.extend_from_slice(self.lines.decode(header.trim_ascii()).as_bytes());
        self.lines.advance()?;
        while self.lines.line().is_some_and(|line| line.first() != Some(&closing)) {
            self.take_line(letters)?;
        }
        Ok(())
    }

    fn read_bare(&mut self, letters: &mut Vec<u8>) -> Result<()> {
        self.header = dataset_name(self.lines.path()).replace(char::is_whitespace, "_").into();
        if self.verbatim {
            self.lines.read_rest(letters, self.limit.letters)?;
        }
        while self.lines.line().is_some() {
            self.take_line(letters)?;
        }
        if letters.len() > self.limit.letters {
            Err(self.lines.error_at(0, self.limit.problem.clone()))
        } else {
            Ok(())
        }
    }

    /// Qualities may start with '@' or '+', so only their number tells where they end.
    fn skip_qualities(&mut self, letters: usize) -> Result<()> {
        const TRUNCATED: &str = "the file ends inside a FASTQ record; copy it again";
        let title = self.lines.line().ok_or_else(|| self.lines.error(TRUNCATED))?[1..].trim_ascii();
        if !title.is_empty() && self.lines.decode(title).as_bytes() != self.header {
            return Err(self.lines.error("the '+' line names another record than its '@' line; correct or clear it"));
        }
        self.lines.advance()?;
        let first_line = self.lines.number();
        let mut qualities = 0;
        while qualities < letters {
            let piece = self.lines.line().ok_or_else(|| self.lines.error(TRUNCATED))?.trim_ascii_end().len();
            qualities += piece;
            if piece == 0 {
                self.lines.skip()?;
            } else if !self.lines.next_piece()? {
                self.lines.advance()?;
            }
        }
        if qualities > letters {
            let problem = format!("the qualities do not number {letters} as the letters do; correct this record");
            return Err(self.lines.error_at(first_line, problem));
        }
        Ok(())
    }
}
