//! Opens a file or standard input as plain bytes. Compression is known by content.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, IoContext, Result};
use crate::progress::Progress;

pub(super) type Source<'a> = Box<dyn Read + Send + 'a>;

const GZIP: &[u8] = b"\x1f\x8b";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Openings of files that would otherwise be misread, with what to say of each.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"\x89BUSTREE", "this is a bustree index, where sequences are needed; `bustree extract` gives its FASTA"),
    (b"BZh91AY", "bzip2 is not read; decompress the file, or pipe it in as -"),
    (b"\xfd7zXZ\0", "xz is not read; decompress the file, or pipe it in as -"),
    (b"\x28\xb5\x2f\xfd", "zstd is not read; decompress the file, or pipe it in as -"),
    (b"\xff\xfe", "UTF-16 is not read; save the file as UTF-8"),
    (b"\xfe\xff", "UTF-16 is not read; save the file as UTF-8"),
];

/// Opens `path`, or standard input for `-`. `progress` advances by the bytes of the file itself.
pub(super) fn open<'a>(path: &Path, progress: &'a dyn Progress) -> Result<Source<'a>> {
    let file: Source =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path).doing("read", path)?) };
    let mut source: Source = Box::new(Counted { file, progress });
    let mut opening = read_opening(&mut source, path)?;
    if opening.starts_with(GZIP) {
        // Only the multi-member decoder reads all of a bgzip or concatenated file.
        source = Box::new(MultiGzDecoder::new(BufReader::with_capacity(1 << 16, Cursor::new(opening).chain(source))));
        opening = read_opening(&mut source, path)?;
    }
    if let Some((_, problem)) = FOREIGN.iter().find(|(magic, _)| opening.starts_with(magic)) {
        return Err(Error::Input { path: path.to_owned(), line: None, problem: (*problem).to_owned() });
    }
    if opening.starts_with(BYTE_ORDER_MARK) {
        opening.drain(..BYTE_ORDER_MARK.len());
    }
    Ok(Box::new(Cursor::new(opening).chain(source)))
}

pub(super) fn is_compressed(path: &Path) -> bool {
    let file = Some(path).filter(|path| path.is_file()).and_then(|path| File::open(path).ok());
    file.is_some_and(|file| {
        read_opening(&mut (Box::new(file) as Source), path).is_ok_and(|opening| opening.starts_with(GZIP))
    })
}

fn read_opening(source: &mut Source, path: &Path) -> Result<Vec<u8>> {
    let mut opening = Vec::new();
    source.take(8).read_to_end(&mut opening).map_err(|error| read_failure(error, path, None))?;
    Ok(opening)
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
