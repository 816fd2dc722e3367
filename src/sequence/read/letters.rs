//! Takes the letters out of sequence lines, and tells a sequence with no header from prose.

use super::lines::says_nothing;
use super::records::{Format, Records};
use crate::error::Result;

pub(super) const NOT_A_SEQUENCE: &str = "this is not FASTA, FASTQ, GenBank, EMBL or a bare sequence; \
     start each sequence with a '>' header, or read plain text with --alphabet text";

impl Records<'_> {
    /// Appends the letters of the present line, however long, and moves to the next.
    #[inline]
    pub fn take_line(&mut self, letters: &mut Vec<u8>) -> Result<()> {
        let before = letters.len();
        if !self.verbatim && self.lines.line().is_some_and(says_nothing) {
            return self.lines.skip();
        }
        loop {
            let piece = self.lines.line().unwrap_or_default();
            // A fold has no early exit, so it is vectorized.
            if self.verbatim || piece.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
                letters.extend_from_slice(piece);
            } else {
                self.sift(piece, letters)?;
            }
            if letters.len() > self.limit.letters {
                return Err(self.lines.error(self.limit.problem.clone()));
            }
            if !self.lines.next_piece()? {
                return if letters.len() > before { self.lines.advance() } else { self.lines.skip() };
            }
        }
    }

    fn sift(&self, mut piece: &[u8], letters: &mut Vec<u8>) -> Result<()> {
        let is_read = self.format == Some(Format::Fastq);
        if self.format == Some(Format::Bare) && !piece.contains(&b'>') && has_words(piece) {
            return Err(self.lines.error(NOT_A_SEQUENCE));
        }
        piece = piece.trim_ascii();
        loop {
            piece = match piece {
                [] => return Ok(()),
                [letter @ (b'A'..=b'Z' | b'a'..=b'z' | b'-' | b'.' | b'*'), rest @ ..] => {
                    letters.push(*letter);
                    rest
                }
                // Sequence pasted from a web page comes in numbered groups, with no-break spaces too.
                [b' ' | b'\t' | b'0'..=b'9' | 0xa0, rest @ ..] | [0xc2, 0xa0, rest @ ..] if !is_read => rest,
                [byte, ..] => return Err(self.lines.error(self.misplaced(*byte))),
            };
        }
    }

    fn misplaced(&self, byte: u8) -> String {
        let remedy = match self.format {
            Some(Format::Fasta) if byte == b'>' => "start each header on a line of its own",
            Some(Format::Bare) if byte == b'>' => "give the letters above it a header too",
            Some(Format::Fastq) => "check that this record has its sequence and then its '+' line",
            Some(Format::GenBank | Format::Embl) => "check that this record ends with its '//' line",
            _ => "remove it, or use --alphabet text for plain text",
        };
        format!("'{}' cannot be part of a sequence; {remedy}", byte.escape_ascii())
    }
}

/// Whether the first line of a file with no header can be taken for a sequence.
pub(super) fn starts_a_sequence(line: &[u8]) -> bool {
    let letters = line.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let is_upper_case = !line.iter().any(u8::is_ascii_lowercase);
    letters > 0 && !has_words(line) && (letters >= 30 || is_upper_case || is_mostly_bases(line))
}

/// Amino acids come in groups of ten or more, and words are shorter.
fn has_words(line: &[u8]) -> bool {
    let groups = line.split(|byte| byte.is_ascii_whitespace() || byte.is_ascii_digit() || !byte.is_ascii());
    groups.filter(|group| !group.is_empty()).rev().skip(1).any(|group| group.len() < 10) && !is_mostly_bases(line)
}

fn is_mostly_bases(line: &[u8]) -> bool {
    let count = |letters: &[u8]| line.iter().filter(|byte| letters.contains(&byte.to_ascii_uppercase())).count();
    count(b"EFIJLOPQZ") == 0 && count(b"ACGTUN") >= 2 * count(b"RYSWKMBDHV")
}
