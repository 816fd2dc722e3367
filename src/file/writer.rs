//! Writes a container as a stream of sections.

use std::io::{self, BufWriter, Seek, Write};

use super::frames::{self, FRAME_SIZE, FRAMES_PER_WAVE, Packing};
use super::header::{Form, Header, VERSION};
use super::pages::{self, PageHasher};
use super::table::{ALIGNMENT, FIRST_SECTION, Section};
use crate::archive::Small;

use crate::progress::{Progress, check_cancelled};
use crate::sequence::Digest;

/// Bytes written to it go into the section that was begun last.
pub(super) struct ContainerWriter<'a, W: Write> {
    output: BufWriter<W>,
    form: Form,
    /// It advances by plain bytes.
    progress: &'a dyn Progress,
    position: usize,
    sections: Vec<Section>,
    packing: Packing,
    checksum: crc32fast::Hasher,
    pages: PageHasher,
    /// Plain bytes that wait to be compressed.
    waiting: Vec<u8>,
}

impl<'a, W: Write + Seek> ContainerWriter<'a, W> {
    /// The header stays zero until the end, so an unfinished file never looks like an index.
    pub fn new(output: W, form: Form, progress: &'a dyn Progress) -> io::Result<Self> {
        let mut output = BufWriter::with_capacity(1 << 16, output);
        output.write_all(&[0; FIRST_SECTION])?;
        let (sections, waiting) = (Vec::new(), Vec::new());
        Ok(Self {
            output,
            form,
            progress,
            position: FIRST_SECTION,
            sections,
            packing: Packing::Plain,
            checksum: crc32fast::Hasher::new(),
            pages: PageHasher::default(),
            waiting,
        })
    }

    pub fn begin(&mut self, part: &str, name: &str, packing: Packing) -> io::Result<()> {
        self.end_section()?;
        self.packing = packing;
        self.sections.push(Section {
            part: part.to_owned(),
            name: name.to_owned(),
            offset: self.position,
            stored_length: 0,
            plain_length: 0,
            checksum: 0,
            compressed: packing != Packing::Plain,
        });
        Ok(())
    }

    pub fn finish(mut self, digest: Digest) -> io::Result<()> {
        self.begin("", pages::SECTION, Packing::Plain)?;
        let checksums = std::mem::take(&mut self.pages).finish();
        self.sections.iter_mut().next_back().into_iter().for_each(|section| section.plain_length = checksums.len());
        self.store(&checksums)?;
        self.end_section()?;
        let table = self.sections.to_archive();
        self.output.write_all(&table)?;
        let header = Header {
            version: VERSION,
            form: self.form,
            file_length: (self.position + table.len()) as u64,
            digest,
            table_offset: self.position as u64,
            table_checksum: crc32fast::hash(&table),
        };
        self.output.rewind()?;
        self.output.write_all(&header.encode())?;
        self.output.flush()
    }

    fn end_section(&mut self) -> io::Result<()> {
        self.compress_waiting()?;
        if let Some(section) = self.sections.last_mut() {
            section.stored_length = self.position - section.offset;
            section.checksum = std::mem::take(&mut self.checksum).finalize();
        }
        let padding = self.position.next_multiple_of(ALIGNMENT) - self.position;
        self.position += padding;
        self.pages.update(&[0; ALIGNMENT][..padding]);
        self.output.write_all(&[0; ALIGNMENT][..padding])
    }
}

impl<W: Write> ContainerWriter<'_, W> {
    fn store(&mut self, bytes: &[u8]) -> io::Result<()> {
        // Both checksums take a piece while it is in the cache.
        for piece in bytes.chunks(1 << 16) {
            self.checksum.update(piece);
            self.pages.update(piece);
        }
        self.position += bytes.len();
        self.output.write_all(bytes)
    }

    fn compress_waiting(&mut self) -> io::Result<()> {
        let in_planes = self.sections.last().is_some_and(Section::is_in_planes);
        for frame in frames::compress(&self.waiting, self.packing, in_planes)? {
            self.store(&frame)?;
        }
        self.waiting.clear();
        Ok(())
    }
}

impl<W: Write> Write for ContainerWriter<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const WAVE: usize = FRAME_SIZE * FRAMES_PER_WAVE;
        check_cancelled(self.progress).map_err(io::Error::other)?;
        let section = self.sections.last_mut().ok_or_else(|| io::Error::other("no section was begun"))?;
        // Writes that end on round offsets let the system cache the file in huge pages.
        let room = WAVE - if section.compressed { self.waiting.len() } else { self.position % WAVE };
        let bytes = &bytes[..bytes.len().min(room)];
        section.plain_length += bytes.len();
        if section.compressed {
            self.waiting.extend_from_slice(bytes);
        } else {
            self.store(bytes)?;
        }
        if self.waiting.len() == WAVE {
            self.compress_waiting()?;
        }
        self.progress.advance(bytes.len() as u64);
        Ok(bytes.len())
    }

    /// Frames end at fixed places, so there is nothing to flush before the section ends.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
