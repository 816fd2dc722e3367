//! Opens a file or standard input as plain UTF-8, whatever its compression and encoding.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::compression::{Compression, Source};
use crate::error::{Error, IoContext, Result};
use crate::progress::Progress;

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A download is sometimes compressed once more on its way.
const MOST_LAYERS: usize = 3;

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
    let (encoding, mark) = match opening[..] {
        [0xef, 0xbb, 0xbf, ..] => (None, 3),
        [0xff, 0xfe, ..] => (Some(UTF_16LE), 2),
        [0xfe, 0xff, ..] => (Some(UTF_16BE), 2),
        [1..=127, 0, 1..=127, 0, ..] => (Some(UTF_16LE), 0),
        [0, 1..=127, 0, 1..=127, ..] => (Some(UTF_16BE), 0),
        _ => (None, 0),
    };
    let refusal = |problem: &str| Err(Error::Input { path: path.to_owned(), line: None, problem: problem.to_owned() });
    if opening.starts_with(b"\x89BUSTREE") {
        return refusal(
            "this is a bustree index, which serves only as a DATASET, and not packed or piped; `bustree extract` gives its FASTA",
        );
    }
    if verbatim && !matches!(opening[mark..], [b'>' | b'@', ..] | [0, b'>' | b'@', ..]) {
        return Ok(source);
    }
    if let Some(problem) = foreign(&opening[mark..]) {
        return refusal(problem);
    }
    source.read_exact(&mut opening[..mark]).map_err(failure)?;
    Ok(if encoding.is_some() {
        Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(source))
    } else {
        source
    })
}

/// What to say of a file that would otherwise be misread.
fn foreign(opening: &[u8]) -> Option<&'static str> {
    Some(match opening.trim_ascii_start() {
        [b'B', b'A', b'M', 1, ..] | [b'C', b'R', b'A', b'M', 1..=4, ..] => {
            "this is a BAM or CRAM file; convert it with `samtools fasta`"
        }
        [b'@', b'H', b'D', b'\t', ..] | [b'@', b'S', b'Q', b'\t', ..] => {
            "this is a SAM file; convert it with `samtools fasta`"
        }
        [b'P', b'K', 3, 4, ..] => "this is a zip archive, or a Word or Excel file; unpack it, or save it as plain text",
        [0xd0, 0xcf, 0x11, 0xe0, ..] | [b'{', b'\\', b'r', b't', b'f', ..] => {
            "this is a Word or Excel file; save it as plain text"
        }
        [b'%', b'P', b'D', b'F', ..] => "this is a PDF file; get the sequences as plain text",
        [b'<', b'!' | b'?' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
            "this is an HTML or XML page, as a failed download leaves; download the file again"
        }
        _ => return None,
    })
}

pub(super) fn is_compressed(path: &Path) -> bool {
    let file = Some(path).filter(|path| path.is_file()).and_then(|path| File::open(path).ok());
    file.and_then(|file| peek(Box::new(file)).ok()).is_some_and(|(opening, _)| Compression::of(&opening).is_some())
}

/// The first bytes of a source, and the whole of it still.
fn peek(mut source: Source<'_>) -> io::Result<(Vec<u8>, Source<'_>)> {
    let mut opening = Vec::new();
    source.by_ref().take(32).read_to_end(&mut opening)?;
    Ok((opening.clone(), Box::new(Cursor::new(opening).chain(source))))
}

/// Errors that do not come from the operating system come from the decompressor.
pub(super) fn read_failure(source: io::Error, path: &Path, line: Option<u64>) -> Error {
    let path = path.to_owned();
    if source.raw_os_error().is_some() {
        return Error::Io { action: "read", path, source };
    }
    let problem = format!("the compressed data is truncated or corrupt ({source}); copy the file again");
    Error::Input { path, line, problem }
}

struct Counted<'a> {
    file: Source<'a>,
    progress: &'a dyn Progress,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|&bytes| self.progress.advance(bytes as u64))
    }
}
