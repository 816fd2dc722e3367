//! Parses FASTA and FASTQ records from lines.

use super::lines::{Lines, says_nothing};
use crate::error::Result;

/// A format that has headers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Fasta,
    Fastq,
}

/// A file's lines, read as records.
pub(super) struct Records<'a> {
    pub lines: Lines<'a>,
    /// `None` if the file does not start with a header.
    pub format: Option<Format>,
    /// The last record's header, less its marker.
    pub header: Vec<u8>,
    /// Whether sequence lines are taken byte for byte, as the text alphabet asks.
    verbatim: bool,
}

impl<'a> Records<'a> {
    pub fn new(mut lines: Lines<'a>, verbatim: bool) -> Result<Self> {
        if !verbatim {
            lines.skip_while(says_nothing)?;
        }
        let format = match lines.line().and_then(<[u8]>::first) {
            Some(b'>') => Some(Format::Fasta),
            Some(b'@') => Some(Format::Fastq),
            _ => None,
        };
        Ok(Self { lines, format, header: Vec::new(), verbatim })
    }

    /// Appends the next record's letters and returns the line of its header, or `None` at the end.
    pub fn read(&mut self, letters: &mut Vec<u8>) -> Result<Option<u64>> {
        let Some(line) = self.lines.line() else {
            return Ok(None);
        };
        let fastq = self.format == Some(Format::Fastq);
        let Some(header) = line.strip_prefix(if fastq { b"@" } else { b">" }) else {
            return Err(self.lines.error("a FASTQ record must start here with '@'; check the record before it"));
        };
        self.header.clear();
        self.header.extend_from_slice(header.trim_ascii());
        let number = self.lines.number();
        self.lines.advance()?;

        let before = letters.len();
        let closing = if fastq { b'+' } else { b'>' };
        while self.lines.line().is_some_and(|line| line.first() != Some(&closing)) {
            self.append_line(letters)?;
            self.lines.advance()?;
        }
        if fastq {
            self.skip_qualities(letters.len() - before)?;
        }
        Ok(Some(number))
    }

    /// Appends the letters of the present line.
    #[inline]
    pub fn append_line(&self, letters: &mut Vec<u8>) -> Result<()> {
        let line = self.lines.line().unwrap_or_default();
        // A fold has no early exit, so it is vectorized.
        if self.verbatim || line.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
            letters.extend_from_slice(line);
            return Ok(());
        }
        if says_nothing(line) {
            return Ok(());
        }
        let fasta = self.format == Some(Format::Fasta);
        for &byte in line.trim_ascii() {
            match byte {
                b'A'..=b'Z' | b'a'..=b'z' | b'-' | b'.' | b'*' => letters.push(byte),
                // Sequence pasted from a web page comes in numbered groups.
                b' ' | b'\t' | b'0'..=b'9' if fasta => {}
                _ => return Err(self.lines.error(self.misplaced(byte))),
            }
        }
        Ok(())
    }

    fn misplaced(&self, byte: u8) -> String {
        let remedy = match self.format {
            Some(Format::Fasta) if byte == b'>' => "start each header on a line of its own",
            Some(Format::Fasta) => "remove it, or use --alphabet text for plain text",
            Some(Format::Fastq) => "check that this record has its sequence and then its '+' line",
            None => "give one sequence a line, or FASTA",
        };
        format!("'{}' cannot be part of a sequence; {remedy}", byte.escape_ascii())
    }

    /// Qualities may start with '@' or '+', so only their number tells where they end.
    fn skip_qualities(&mut self, letters: usize) -> Result<()> {
        const TRUNCATED: &str = "the file ends inside a FASTQ record; copy it again";
        let title = self.lines.line().ok_or_else(|| self.lines.error(TRUNCATED))?[1..].trim_ascii();
        if !title.is_empty() && title != self.header {
            return Err(self.lines.error("the '+' line names another record than its '@' line; correct or clear it"));
        }
        self.lines.advance()?;
        let first_line = self.lines.number();
        let mut qualities = 0;
        while qualities < letters {
            qualities += self.lines.line().ok_or_else(|| self.lines.error(TRUNCATED))?.trim_ascii_end().len();
            self.lines.advance()?;
        }
        if qualities > letters {
            let problem = format!("the qualities do not number {letters} as the letters do; correct this record");
            return Err(self.lines.error_at(first_line, problem));
        }
        self.lines.skip_while(says_nothing)
    }
}
