//! Splits a source into numbered lines, whichever of LF, CRLF and CR ends them.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::WINDOWS_1252;

use super::compression::Source;
use super::source;
use crate::error::{Error, Result};
use crate::progress::Progress;

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

const READ_SIZE: usize = 1 << 17;

/// How far ahead a file is looked at to tell its format.
const PEEK_SIZE: usize = 1 << 16;

/// A longer line comes in pieces, which only lines of letters and comments may.
pub(super) const MAX_LINE: usize = 1 << 20;

/// The bytes in a row that may be passed over, so that endless blank lines end too.
const MAX_SKIPPED: usize = 1 << 30;

/// A cursor that stands on one line of a file.
pub(crate) struct Lines<'a> {
    path: PathBuf,
    source: Source<'a>,
    buffer: Vec<u8>,
    /// The part of `buffer` that follows the present line.
    unread: Range<usize>,
    line: Option<Range<usize>>,
    number: u64,
    /// Whether `line` is a piece that more of its line follows.
    is_cut: bool,
    skipped: usize,
    exhausted: bool,
    progress: &'a dyn Progress,
    /// The kinds of note that have been given, each of which is given once for a file.
    noted: RefCell<Vec<&'static str>>,
}

impl<'a> Lines<'a> {
    /// Opens `path` and stands on its first line.
    pub fn open(path: &Path, progress: &'a dyn Progress) -> Result<Self> {
        Self::open_as(path, false, progress)
    }

    /// Like [`open`](Self::open), for a file that should hold `what` and not sequences, so that the advice for a file of
    /// the wrong kind must be another.
    pub fn open_for(path: &Path, what: &str, progress: &'a dyn Progress) -> Result<Self> {
        Self::open(path, progress).map_err(|error| match error {
            Error::Input { problem, line: None, .. } if problem.starts_with("this is ") => {
                let kind = problem.split([';', ',']).next().unwrap_or_default();
                Error::input(path, None, format!("{kind}; give the {what} as plain text"))
            }
            other => other,
        })
    }

    /// With `verbatim`, a file that has no header is neither decoded nor refused for its kind.
    pub fn open_as(path: &Path, verbatim: bool, progress: &'a dyn Progress) -> Result<Self> {
        let mut lines = Self {
            path: path.to_owned(),
            source: source::open(path, verbatim, progress)?,
            buffer: vec![0; READ_SIZE],
            unread: 0..0,
            line: None,
            number: 0,
            is_cut: false,
            skipped: 0,
            exhausted: false,
            progress,
            noted: RefCell::default(),
        };
        lines.step()?;
        Ok(lines)
    }

    /// The present line without its ending, or `None` at the end of the file.
    #[inline]
    pub fn line(&self) -> Option<&[u8]> {
        self.line.clone().map(|line| &self.buffer[line])
    }

    /// The present line's number, or the last line's at the end of the file.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A name as UTF-8. Bytes that are not valid as that are taken as Windows-1252, or its subset Latin-1.
    pub fn decode<'b>(&self, bytes: &'b [u8]) -> Cow<'b, str> {
        str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
            let message = "this is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8";
            self.note_once_at("encoding", 0, message);
            let decode = |chunk: std::str::Utf8Chunk<'b>| {
                [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            };
            bytes.utf8_chunks().flat_map(decode).collect::<String>().into()
        })
    }

    /// Tells the user what was guessed of this file.
    pub fn note(&self, message: &str) {
        self.progress.note(&format!("{}: {message}", self.path.display()));
    }

    /// Gives a note about the present line, unless an earlier line had the same.
    pub fn note_once(&self, message: &'static str) {
        self.note_once_at(message, self.number, message);
    }

    /// Gives a note about `line`, or the whole file if that is 0, unless one of this `kind` has been given.
    pub fn note_once_at(&self, kind: &'static str, line: u64, message: &str) {
        if !self.noted.borrow().contains(&kind) {
            self.noted.borrow_mut().push(kind);
            self.progress.note(&self.error_at(line, message).to_string());
        }
    }

    /// The bytes from the start of the present line on, as far as is needed to tell a format.
    pub fn peek(&mut self) -> Result<Vec<u8>> {
        let Some(start) = self.read_ahead()? else { return Ok(Vec::new()) };
        Ok(self.buffer[start..self.unread.end.min(start + PEEK_SIZE)].to_vec())
    }

    /// The first bytes that follow the present line.
    pub fn peek_next_lines(&mut self) -> Result<&[u8]> {
        self.read_ahead()?;
        Ok(&self.buffer[self.unread.clone()])
    }

    /// Fills the buffer beyond the present line without moving that, and returns where it starts.
    fn read_ahead(&mut self) -> Result<Option<usize>> {
        while self.unread.len() < PEEK_SIZE && !self.exhausted {
            self.read_more()?;
        }
        Ok(self.line.as_ref().map(|line| line.start))
    }

    /// Makes what follows the first `bytes` of the present line or piece a line of its own, with the same number.
    pub fn restart_at(&mut self, bytes: usize) -> Result<()> {
        let Some(line) = &self.line else { return Ok(()) };
        self.unread.start = line.start + bytes;
        self.is_cut = true;
        self.step()
    }

    /// Returns the present line with its number, and moves on. Fails if it has over `max_bytes`.
    pub fn take_whole(&mut self, max_bytes: usize) -> Result<Option<(u64, Vec<u8>)>> {
        let Some(mut line) = self.line().map(<[u8]>::to_vec) else { return Ok(None) };
        let number = self.number;
        while self.next_piece()? {
            line.extend_from_slice(self.line().unwrap_or_default());
            if line.len() > max_bytes {
                return Err(self.error(format!("this line has over {max_bytes} bytes, too many for a row of a table")));
            }
        }
        if says_nothing(&line) {
            self.skip()?
        } else {
            self.advance()?
        }
        Ok(Some((number, line)))
    }

    /// Moves on from a line that has been used, and so must have been whole.
    #[inline]
    pub fn advance(&mut self) -> Result<()> {
        if self.is_cut {
            return Err(self.error("this line is over 1 MiB, which only the letters under a header may be; shorten it"));
        }
        self.skipped = 0;
        self.next_line()
    }

    /// Moves on from a line that is of no use, however long it is.
    pub fn skip(&mut self) -> Result<()> {
        loop {
            self.skipped += self.line().map_or(0, <[u8]>::len) + 1;
            if self.skipped > MAX_SKIPPED {
                return Err(self.error("over 1 GiB has passed with no sequence; check that this is the right file"));
            }
            if !self.next_piece()? {
                return self.next_line();
            }
        }
    }

    /// Moves to the next piece of the present line, if it has one.
    #[inline]
    pub fn next_piece(&mut self) -> Result<bool> {
        if self.is_cut { self.step().map(|()| true) } else { Ok(false) }
    }

    #[inline]
    fn next_line(&mut self) -> Result<()> {
        self.step()?;
        // Files that were joined bring their marks along.
        if let Some(line) = &mut self.line
            && self.buffer[line.clone()].starts_with(BYTE_ORDER_MARK)
        {
            line.start += BYTE_ORDER_MARK.len();
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self) -> Result<()> {
        let mut searched = 0;
        loop {
            let Range { start, end } = self.unread;
            let unread = &self.buffer[start..end];
            let ending = memchr::memchr2(b'\n', b'\r', &unread[searched..]).map(|found| searched + found);
            let is_cut = ending.unwrap_or(unread.len()) > MAX_LINE;
            let (length, ending) = match ending.map(|length| (length, &unread[length..])) {
                // The two bytes of a no-break space stay together.
                _ if is_cut => (MAX_LINE - usize::from(unread[MAX_LINE] == 0xa0), 0),
                Some((length, [b'\r', b'\n', ..])) => (length, 2),
                // The next read may bring the LF of a CRLF.
                Some((_, [b'\r'])) | None if !self.exhausted => {
                    searched = unread.len().saturating_sub(1);
                    self.refill()?;
                    continue;
                }
                Some((length, _)) => (length, 1),
                None => (unread.len(), 0),
            };
            self.line = (length + ending > 0).then_some(start..start + length);
            self.number += u64::from(self.line.is_some() && !self.is_cut);
            self.is_cut = is_cut;
            self.unread.start += length + ending;
            return Ok(());
        }
    }

    fn refill(&mut self) -> Result<()> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        self.read_more()
    }

    fn read_more(&mut self) -> Result<()> {
        if self.unread.end == self.buffer.len() {
            self.buffer.resize(self.buffer.len() + READ_SIZE, 0);
        }
        match self.source.read(&mut self.buffer[self.unread.end..]) {
            Ok(0) => self.exhausted = true,
            Ok(bytes) => self.unread.end += bytes,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(source::read_failure(error, &self.path, Some(self.number + 1))),
        }
        Ok(())
    }

    /// Moves on while the present line is `skipped`.
    pub fn skip_while(&mut self, skipped: impl Fn(&[u8]) -> bool) -> Result<()> {
        while self.line().is_some_and(&skipped) {
            self.skip()?;
        }
        Ok(())
    }

    /// Appends every byte from the start of the present line to the end of the file, or just over `most`.
    pub fn read_rest(&mut self, bytes: &mut Vec<u8>, most: usize) -> Result<()> {
        if let Some(line) = self.line.take() {
            bytes.extend_from_slice(&self.buffer[line.start..self.unread.end]);
            let mut rest = self.source.by_ref().take(most.saturating_sub(bytes.len()) as u64 + 1);
            rest.read_to_end(bytes).map_err(|error| source::read_failure(error, &self.path, None))?;
        }
        self.unread = 0..0;
        Ok(())
    }

    /// An error at the present line.
    pub fn error(&self, problem: impl Into<String>) -> Error {
        self.error_at(self.number, problem)
    }

    /// An error at `line`, or in the whole file if that is 0.
    pub fn error_at(&self, line: u64, problem: impl Into<String>) -> Error {
        Error::input(&self.path, (line > 0).then_some(line), problem)
    }
}

/// Whether a line is blank or a comment.
pub(crate) fn says_nothing(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start().first(), None | Some(b';' | b'#'))
}
