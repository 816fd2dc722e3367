//! The two ways in which a column of an open file is made ready bit by bit: by page, and by frame.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Container;
use super::frames::{self, FRAME_SIZE};
use crate::column::{LazyBytes, zeroed_on_huge_pages};

/// A column in a plain section. Each page is checked when it is first read.
pub(super) struct Paged {
    pub container: Arc<Container>,
    pub section: usize,
    /// Where the column's bytes lie in the file.
    pub offsets: Range<usize>,
}

impl LazyBytes for Paged {
    fn window(&self, offset: usize) -> u64 {
        self.slice(offset..offset.wrapping_add(8)).and_then(<[u8]>::first_chunk).copied().map_or(0, u64::from_le_bytes)
    }

    #[inline(always)]
    fn slice(&self, offsets: Range<usize>) -> Option<&[u8]> {
        let bytes = self.container.bytes()[self.offsets.clone()].get(offsets.clone())?;
        self.container.check_pages(self.offsets.start + offsets.start..self.offsets.start + offsets.end);
        Some(bytes)
    }

    fn whole(&self) -> &[u8] {
        self.container.check_or_record(self.section);
        &self.container.bytes()[self.offsets.clone()]
    }

    fn ready(&self) -> &[u8] {
        let bytes = &self.container.bytes()[self.offsets.clone()];
        if self.container.is_checked(self.section) { bytes } else { &bytes[..0] }
    }
}

/// A column at the start of a compressed section. Each frame is decompressed when it is first read, and then kept.
pub(super) struct Framed {
    container: Arc<Container>,
    section: usize,
    size: usize,
    frames: OnceLock<Vec<Frame>>,
    whole: OnceLock<Vec<u8>>,
}

struct Frame {
    /// Where it lies in the section.
    stored: Range<usize>,
    plain: OnceLock<Vec<u8>>,
}

impl Framed {
    /// `size` is that of the column's bytes.
    pub fn new(container: Arc<Container>, section: usize, size: usize) -> Self {
        Self { container, section, size, frames: OnceLock::new(), whole: OnceLock::new() }
    }

    fn stored(&self) -> &[u8] {
        self.container.stored(&self.container.sections[self.section])
    }

    fn plain_length(&self) -> usize {
        self.container.sections[self.section].plain_length
    }

    /// There are none if the section is damaged.
    fn frames(&self) -> &[Frame] {
        self.frames.get_or_init(|| {
            let is_sound = self.container.check_or_record(self.section);
            let Some(frames) = frames::split(self.stored(), self.plain_length()).filter(|_| is_sound) else {
                self.container.record_damage(self.section);
                return Vec::new();
            };
            let place = |end: &mut usize, frame: &[u8]| {
                *end += frame.len();
                Some(Frame { stored: *end - frame.len()..*end, plain: OnceLock::new() })
            };
            frames.into_iter().scan(0, place).collect()
        })
    }

    fn expand(&self, frame: &Frame, plain: &mut [u8]) {
        if !frames::expand(&[&self.stored()[frame.stored.clone()]], plain, false) {
            self.container.record_damage(self.section);
        }
    }

    /// The plain bytes from `offset` to the end of their frame.
    #[inline]
    fn rest_of_frame(&self, offset: usize) -> &[u8] {
        let Some(frame) = self.frames().get(offset / FRAME_SIZE) else { return &[] };
        let plain = frame.plain.get_or_init(|| {
            let mut plain = vec![0; FRAME_SIZE.min(self.plain_length() - offset / FRAME_SIZE * FRAME_SIZE)];
            self.expand(frame, &mut plain);
            plain
        });
        plain.get(offset % FRAME_SIZE..).unwrap_or_default()
    }
}

impl LazyBytes for Framed {
    fn window(&self, offset: usize) -> u64 {
        if offset > self.size - 8 {
            return 0;
        }
        let rest = self.whole.get().map_or_else(|| self.rest_of_frame(offset), |whole| &whole[offset..]);
        let byte = |index: usize| self.rest_of_frame(offset + index).first().copied().unwrap_or(0);
        u64::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(byte)))
    }

    fn whole(&self) -> &[u8] {
        // It uses one thread, because a thread that waits for this lock must not be needed to release it.
        self.whole.get_or_init(|| {
            let mut whole = zeroed_on_huge_pages(self.plain_length());
            self.frames().iter().zip(whole.chunks_mut(FRAME_SIZE)).for_each(|(frame, plain)| self.expand(frame, plain));
            whole.resize(self.size, 0);
            whole
        })
    }

    fn ready(&self) -> &[u8] {
        self.whole.get().map_or(&[], Vec::as_slice)
    }
}
