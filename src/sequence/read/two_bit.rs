//! Presents a UCSC 2bit file as FASTA, with its runs of N and its masked runs in lower case.

use std::io::{self, Cursor, ErrorKind, Read};
use std::ops::Range;

const SIGNATURE: u32 = 0x1a41_2743;

/// The bases of a record are spelled out this many at a time.
const LINE: usize = 1 << 16;

pub(super) fn has_signature(opening: &[u8]) -> bool {
    opening.starts_with(&SIGNATURE.to_le_bytes()) || opening.starts_with(&SIGNATURE.to_be_bytes())
}

pub(super) struct TwoBit {
    /// The whole file, since its index may point anywhere and a pipe cannot seek.
    bytes: Vec<u8>,
    is_big_endian: bool,
    has_wide_offsets: bool,
    records_left: usize,
    /// Where the next entry of the index starts.
    next_entry: usize,
    record: Record,
    text: Cursor<Vec<u8>>,
}

#[derive(Default)]
struct Record {
    /// Where its packed bases start in the file.
    bases: usize,
    unread: Range<usize>,
    unknown: Vec<Range<usize>>,
    masked: Vec<Range<usize>>,
}

fn damaged() -> io::Error {
    io::Error::new(ErrorKind::InvalidData, "the 2bit file points past its end")
}

impl TwoBit {
    /// Reads all of `source`, which may have up to `max_bytes`.
    pub fn open(source: impl Read, max_bytes: u64) -> io::Result<Self> {
        let mut bytes = Vec::new();
        if source.take(max_bytes).read_to_end(&mut bytes)? as u64 == max_bytes {
            return Err(io::Error::other("the 2bit file is larger than memory can take"));
        }
        let is_big_endian = bytes.starts_with(&SIGNATURE.to_be_bytes());
        let mut file = Self {
            bytes,
            is_big_endian,
            has_wide_offsets: false,
            records_left: 0,
            next_entry: 16,
            record: Record::default(),
            text: Cursor::default(),
        };
        let version = file.integer(4, 4)?;
        if version > 1 {
            return Err(io::Error::other(format!("the 2bit file has the unknown version {version}")));
        }
        (file.has_wide_offsets, file.records_left) = (version == 1, file.integer(8, 4)?);
        Ok(file)
    }

    fn slice(&self, start: usize, length: usize) -> io::Result<&[u8]> {
        self.bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or_else(damaged)
    }

    fn integer(&self, start: usize, length: usize) -> io::Result<usize> {
        let (bytes, append) =
            (self.slice(start, length)?.iter(), |value: usize, &byte: &u8| value << 8 | usize::from(byte));
        Ok(if self.is_big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    }

    /// The runs that are listed at `start` as a count, their starts and their lengths, and where that list ends.
    fn runs(&self, start: usize) -> io::Result<(Vec<Range<usize>>, usize)> {
        let count = self.integer(start, 4)?;
        let run = |index: usize| {
            let first = self.integer(start + 4 * (1 + index), 4)?;
            Ok(first..first + self.integer(start + 4 * (1 + count + index), 4)?)
        };
        let mut runs = (0..count).map(run).collect::<io::Result<Vec<_>>>()?;
        runs.sort_unstable_by_key(|run| std::cmp::Reverse(run.start));
        Ok((runs, start + 4 + 8 * count))
    }

    /// Moves to the next record, and returns its header.
    fn begin_record(&mut self) -> io::Result<Vec<u8>> {
        let name = self.slice(self.next_entry + 1, self.integer(self.next_entry, 1)?)?.to_vec();
        let offset_bytes = if self.has_wide_offsets { 8 } else { 4 };
        let start = self.integer(self.next_entry + 1 + name.len(), offset_bytes)?;
        let length = self.integer(start, 4)?;
        let (unknown, next) = self.runs(start + 4)?;
        let (masked, reserved) = self.runs(next)?;
        self.slice(reserved + 4, length.div_ceil(4))?;
        if name.contains(&b'\n') || name.contains(&b'\r') {
            return Err(io::Error::other("a name in the 2bit file has a line break"));
        }
        self.record = Record { bases: reserved + 4, unread: 0..length, unknown, masked };
        self.next_entry += 1 + name.len() + offset_bytes;
        self.records_left -= 1;
        Ok([b">", &name[..], b"\n"].concat())
    }

    fn next_line(&mut self) -> Vec<u8> {
        let Record { bases, unread, unknown, masked } = &mut self.record;
        let span = unread.start..unread.end.min(unread.start + LINE);
        let packed = &self.bytes[*bases + span.start / 4..*bases + span.end.div_ceil(4)];
        let unpack = |&byte: &u8| [6, 4, 2, 0].map(|shift| b"TCAG"[usize::from(byte >> shift & 3)]);
        let mut line: Vec<u8> = packed.iter().flat_map(unpack).take(span.len()).collect();
        apply(unknown, &span, &mut line, |letters| letters.fill(b'N'));
        apply(masked, &span, &mut line, <[u8]>::make_ascii_lowercase);
        unread.start = span.end;
        line.push(b'\n');
        line
    }
}

/// Changes the letters of `line`, which spells `span`, that lie in `runs`. The first run is last, and is dropped when done.
fn apply(runs: &mut Vec<Range<usize>>, span: &Range<usize>, line: &mut [u8], change: fn(&mut [u8])) {
    for run in runs.iter().rev().take_while(|run| run.start < span.end) {
        let [start, end] = [run.start, run.end].map(|bound| bound.clamp(span.start, span.end) - span.start);
        change(&mut line[start..end]);
    }
    while runs.pop_if(|run| run.end <= span.end).is_some() {}
}

impl Read for TwoBit {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64 {
            self.text = Cursor::new(match self.records_left {
                _ if !self.record.unread.is_empty() => self.next_line(),
                0 => Vec::new(),
                _ => self.begin_record()?,
            });
        }
        self.text.read(buffer)
    }
}
