//! Compressed streams, known by their first bytes. Each decoder reads every stream of a file.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::bufread::GzDecoder;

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
        /// Windows of up to 2 GiB are what `zstd --long` and `xz` can be asked to write.
        const WINDOW_BITS: u32 = 31;
        let source = BufReader::with_capacity(1 << 16, source);
        Ok(match self {
            Self::Gzip => Box::new(GzipMembers { member: Some(GzDecoder::new(source)), has_content: false }),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
            Self::Xz => {
                let stream =
                    liblzma::stream::Stream::new_stream_decoder(1 << WINDOW_BITS, liblzma::stream::CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(source, stream))
            }
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?;
                decoder.window_log_max(WINDOW_BITS)?;
                Box::new(decoder)
            }
        })
    }
}

/// A bgzip file cut between two blocks is valid gzip. Only its missing last block, an empty one,
/// tells, so members are read one by one.
struct GzipMembers<R> {
    member: Option<GzDecoder<R>>,
    has_content: bool,
}

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let bytes = member.read(buffer)?;
            if bytes > 0 || buffer.is_empty() {
                self.has_content |= bytes > 0;
                return Ok(bytes);
            }
            let is_block =
                member.header().and_then(|header| header.extra()).is_some_and(|extra| extra.starts_with(b"BC"));
            if skip_padding(member.get_mut())? {
                self.member = self.member.take().map(|member| GzDecoder::new(member.into_inner()));
                self.has_content = false;
            } else if is_block && self.has_content {
                return Err(io::Error::new(ErrorKind::UnexpectedEof, "the closing block of bgzip is missing"));
            } else {
                self.member = None;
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
