//! Opens a file or standard input as plain UTF-8, whatever its compression and encoding.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::compression::{Compression, Source};
use super::foreign;
use super::two_bit::{self, TwoBit};
use crate::error::{Error, IoContext, Result};
use crate::memory;
use crate::progress::{Progress, check_cancelled};

/// A download is sometimes compressed once more on its way.
const MOST_LAYERS: usize = 3;

/// Enough to reach the signature of a tar archive.
const OPENING_BYTES: u64 = 512;

/// Opens `path`, or standard input for `-`. `progress` advances by the bytes of the file itself.
/// With `verbatim`, a file that has no header keeps its bytes, whatever they are.
pub(super) fn open<'a>(path: &Path, verbatim: bool, progress: &'a dyn Progress) -> Result<Source<'a>> {
    let file: Source =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path).doing("read", path)?) };
    let failure = |error| read_failure(error, path, None);
    let (mut opening, mut source) = peek(Box::new(Counted { file, progress })).map_err(failure)?;
    for _ in 0..MOST_LAYERS {
        let Some(compression) = Compression::of(&opening) else { break };
        (opening, source) = compression.decode(source).and_then(peek).map_err(failure)?;
    }
    if two_bit::has_signature(&opening) {
        return Ok(Box::new(TwoBit::open(source, memory::available() / 2).map_err(failure)?));
    }
    let (encoding, mark) = match opening[..] {
        [0xef, 0xbb, 0xbf, ..] => (None, 3),
        [0xff, 0xfe, ..] => (Some(UTF_16LE), 2),
        [0xfe, 0xff, ..] => (Some(UTF_16BE), 2),
        [1..=127, 0, 1..=127, 0, ..] => (Some(UTF_16LE), 0),
        [0, 1..=127, 0, 1..=127, ..] => (Some(UTF_16BE), 0),
        _ => (None, 0),
    };
    let refusal = |problem: &str| Err(Error::input(path, None, problem));
    if opening.starts_with(b"\x89BUSTREE") {
        return refusal(
            "this is a bustree index, which serves only as a DATASET, and not packed or piped; `bustree extract` gives its FASTA",
        );
    }
    if verbatim && !matches!(opening[mark..], [b'>' | b'@', ..] | [0, b'>' | b'@', ..]) {
        return Ok(source);
    }
    if let Some(problem) = foreign::by_signature(&opening[mark..]) {
        return refusal(problem);
    }
    source.read_exact(&mut opening[..mark]).map_err(failure)?;
    Ok(if encoding.is_some() {
        Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(source))
    } else {
        source
    })
}

/// Whether a file holds about four letters a byte.
pub(super) fn is_compressed(path: &Path) -> bool {
    let file = Some(path).filter(|path| path.is_file()).and_then(|path| File::open(path).ok());
    file.and_then(|file| peek(Box::new(file)).ok())
        .is_some_and(|(opening, _)| Compression::of(&opening).is_some() || two_bit::has_signature(&opening))
}

/// The first bytes of a source, and the whole of it still.
fn peek(mut source: Source<'_>) -> io::Result<(Vec<u8>, Source<'_>)> {
    let mut opening = Vec::new();
    source.by_ref().take(OPENING_BYTES).read_to_end(&mut opening)?;
    Ok((opening.clone(), Box::new(Cursor::new(opening).chain(source))))
}

/// Errors that do not come from the operating system come from the decompressor.
pub(super) fn read_failure(source: io::Error, path: &Path, line: Option<u64>) -> Error {
    if matches!(source.get_ref().and_then(|cause| cause.downcast_ref()), Some(Error::Cancelled)) {
        return Error::Cancelled;
    }
    if source.raw_os_error().is_some() {
        return Error::Io { action: "read", path: path.to_owned(), source };
    }
    let problem = format!("the compressed data is truncated or corrupt ({source}); copy the file again");
    Error::input(path, line, problem)
}

struct Counted<'a> {
    file: Source<'a>,
    progress: &'a dyn Progress,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        check_cancelled(self.progress).map_err(io::Error::other)?;
        self.file.read(buffer).inspect(|&bytes| self.progress.advance(bytes as u64))
    }
}
