//! Compressed streams, known by their first bytes. Each decoder reads every stream of a file.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

pub(super) type Source<'a> = Box<dyn Read + Send + 'a>;

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub fn of(opening: &[u8]) -> Option<Self> {
        match opening {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which pzstd starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn decode(self, source: Source<'_>) -> io::Result<Source<'_>> {
        let stream = Stream::open(self, BufReader::with_capacity(1 << 16, source))?;
        Ok(Box::new(Streams { compression: self, stream: Some(stream), has_content: false }))
    }
}

type Buffered<'a> = BufReader<Source<'a>>;

/// The decoder of one stream, which stops at that stream's end.
enum Stream<'a> {
    Gzip(GzDecoder<Buffered<'a>>),
    Bzip2(BzDecoder<Buffered<'a>>),
    Xz(XzDecoder<Buffered<'a>>),
    Zstd(zstd::Decoder<'static, Buffered<'a>>),
}

impl<'a> Stream<'a> {
    fn open(compression: Compression, source: Buffered<'a>) -> io::Result<Self> {
        /// Windows of up to 2 GiB are what zstd's long mode and xz can be asked to write.
        const WINDOW_BITS: u32 = 31;
        Ok(match compression {
            Compression::Gzip => Self::Gzip(GzDecoder::new(source)),
            Compression::Bzip2 => Self::Bzip2(BzDecoder::new(source)),
            Compression::Xz => {
                let stream = liblzma::stream::Stream::new_stream_decoder(1 << WINDOW_BITS, 0)?;
                Self::Xz(XzDecoder::new_stream(source, stream))
            }
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
                decoder.window_log_max(WINDOW_BITS)?;
                Self::Zstd(decoder)
            }
        })
    }

    fn decoder(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
            Self::Xz(decoder) => decoder,
            Self::Zstd(decoder) => decoder,
        }
    }

    fn into_source(self) -> Buffered<'a> {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.into_inner(),
        }
    }

    fn is_bgzip_block(&self) -> bool {
        let Self::Gzip(decoder) = self else { return false };
        decoder.header().and_then(|header| header.extra()).is_some_and(|extra| extra.starts_with(b"BC"))
    }
}

/// Reads the streams of a file one by one, so as to pass over the zeros between them. That also shows a bgzip
/// file that was cut between two blocks: it is valid gzip, and only lacks its empty last block.
struct Streams<'a> {
    compression: Compression,
    stream: Option<Stream<'a>>,
    has_content: bool,
}

impl Read for Streams<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = &mut self.stream {
            let bytes = stream.decoder().read(buffer)?;
            if bytes > 0 || buffer.is_empty() {
                self.has_content |= bytes > 0;
                return Ok(bytes);
            }
            let needs_closing_block = stream.is_bgzip_block() && self.has_content;
            let Some(mut source) = self.stream.take().map(Stream::into_source) else { break };
            if skip_padding(&mut source)? {
                (self.stream, self.has_content) = (Some(Stream::open(self.compression, source)?), false);
            } else if needs_closing_block {
                return Err(io::Error::new(ErrorKind::UnexpectedEof, "the closing block of bgzip is missing"));
            }
        }
        Ok(0)
    }
}

/// Passes the zeros that tapes and archives add, and says whether anything follows.
fn skip_padding(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = source.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}
