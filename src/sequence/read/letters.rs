//! Takes the letters out of the lines of a sequence.

use super::format::Format;
use super::limit::Limit;
use super::lines::{BYTE_ORDER_MARK, Lines, says_nothing};
use super::prose::{self, NotLetters};
use crate::error::{Error, Result};

/// A file's lines, with the rules by which letters are taken from them.
pub(super) struct SequenceLines<'a> {
    pub lines: Lines<'a>,
    pub format: Format,
    /// Whether lines are taken byte for byte, as the text alphabet asks.
    pub verbatim: bool,
    /// Whether a line may be an oligo with its modifications, which the caller reads afterwards.
    pub allows_oligos: bool,
    pub limit: Limit,
}

impl SequenceLines<'_> {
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
            } else if let Some(header_start) = self.take_mixed(piece, letters)? {
                self.check_limit(letters)?;
                return self.lines.restart_at(header_start);
            }
            self.check_limit(letters)?;
            if !self.lines.next_piece()? {
                return if letters.len() > before { self.lines.advance() } else { self.lines.skip() };
            }
        }
    }

    #[inline]
    pub fn check_limit(&self, letters: &[u8]) -> Result<()> {
        if letters.len() > self.limit.letters {
            Err(self.limit.error(&self.lines, self.lines.number()))
        } else {
            Ok(())
        }
    }

    /// Takes a piece that has more than letters. If a FASTA header starts within it, returns where.
    fn take_mixed(&self, piece: &[u8], letters: &mut Vec<u8>) -> Result<Option<usize>> {
        let is_fasta = matches!(self.format, Format::Fasta | Format::Pir);
        let header_start = memchr::memchr(b'>', piece).filter(|_| is_fasta);
        let piece = &piece[..header_start.unwrap_or(piece.len())];
        let piece = piece.strip_suffix(BYTE_ORDER_MARK).unwrap_or(piece);
        if self.allows_oligos && header_start.is_none() && super::oligo::read(piece).is_some() {
            letters.extend_from_slice(piece);
            return Ok(None);
        }
        match self.format {
            Format::Bare if !piece.contains(&b'>') && prose::has_words(piece) => {
                return Err(not_a_sequence(&self.lines));
            }
            Format::Fasta if let Some(kind) = prose::judge(piece) => return Err(self.not_letters(kind)),
            Format::Fastq if prose::is_colour_space(piece) => return Err(self.not_letters(NotLetters::ColourSpace)),
            _ => self.sift(piece, letters)?,
        }
        if header_start.is_some() && !piece.trim_ascii().is_empty() {
            self.lines.note_once(
                "a header starts in the middle of this line, as when files are joined and one lacks its last newline; \
                 reading a new record from each such '>'",
            );
        }
        Ok(header_start)
    }

    /// Appends the letters of `piece`, without the spaces and position numbers among them.
    pub fn sift(&self, mut piece: &[u8], letters: &mut Vec<u8>) -> Result<()> {
        let is_read = self.format == Format::Fastq;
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
                [byte, ..] => return Err(self.misplaced(*byte)),
            };
        }
    }

    fn misplaced(&self, byte: u8) -> Error {
        let error =
            |remedy| self.lines.error(format!("'{}' cannot be part of a sequence; {remedy}", byte.escape_ascii()));
        match self.format {
            Format::Bare if byte == b'>' => error("give the letters above it a header too"),
            Format::Fastq => error("check that this record has its sequence and then its '+' line"),
            Format::GenBank | Format::Embl => error("check that this record ends with its '//' line"),
            _ => error("remove it, or read the file as plain text").settled_by(&["alphabet text"]),
        }
    }

    fn not_letters(&self, kind: NotLetters) -> Error {
        let as_text = |problem: &str| {
            self.lines.error(format!("{problem}, or read the file as plain text")).settled_by(&["alphabet text"])
        };
        match kind {
            NotLetters::Sentence | NotLetters::LabelledLetters => {
                as_text("this line has words among the sequence; remove them")
            }
            NotLetters::ThreeLetterCodes => {
                as_text("these are three-letter codes of amino acids; convert them to one letter each")
            }
            NotLetters::Numbers => {
                as_text("this line has numbers, as a motif matrix or a file of qualities does; give the sequences")
            }
            NotLetters::ColourSpace => self
                .lines
                .error("this is a colour-space (SOLiD) read, whose digits are not bases; convert the reads to bases"),
        }
    }
}

pub(super) fn not_a_sequence(lines: &Lines<'_>) -> Error {
    let problem = "this is not FASTA, FASTQ, GenBank, EMBL or a bare sequence; \
         start each sequence with a '>' header, or read the file as plain text";
    lines.error(problem).settled_by(&["alphabet text"])
}
