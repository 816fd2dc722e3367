//! Compressed sections: independent zstd frames, so that both directions run in parallel.

use std::io;

use rayon::prelude::*;

use super::planes::{into_planes, out_of_planes};

/// Every frame of a section but the last holds this many plain bytes.
pub(super) const FRAME_SIZE: usize = 1 << 20;

/// Frames that are worked on at once. It bounds the memory that streaming takes.
pub(super) const FRAMES_PER_WAVE: usize = 8;

/// How the bytes of a section are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Packing {
    Plain,
    /// Compressed at the lowest level. In most sections, higher ones find only chance matches and come out larger.
    Fast,
    /// Compressed at a level that finds the long matches between near copies.
    Thorough,
}

/// With `in_planes`, each frame is of arena nodes and is first split [into planes](into_planes).
pub(super) fn compress(plain: &[u8], packing: Packing, in_planes: bool) -> io::Result<Vec<Vec<u8>>> {
    let level = if packing == Packing::Thorough { 9 } else { 1 };
    let compress_one = |frame: &[u8]| {
        if in_planes { zstd::bulk::compress(&into_planes(frame), level) } else { zstd::bulk::compress(frame, level) }
    };
    if plain.len() <= FRAME_SIZE {
        return plain.chunks(FRAME_SIZE).map(compress_one).collect();
    }
    plain.par_chunks(FRAME_SIZE).map(compress_one).collect()
}

/// The frames of a section, unless they are too few or too many for its plain length.
pub(super) fn split(mut stored: &[u8], plain_length: usize) -> Option<Vec<&[u8]>> {
    let mut frames = Vec::new();
    while !stored.is_empty() {
        let size = zstd::zstd_safe::find_frame_compressed_size(stored).ok()?;
        let claimed = zstd::zstd_safe::get_frame_content_size(stored).ok()??;
        let expected = plain_length.checked_sub(frames.len() * FRAME_SIZE)?.min(FRAME_SIZE);
        frames.push(stored.split_off(..size).filter(|_| claimed == expected as u64)?);
    }
    (frames.len() == plain_length.div_ceil(FRAME_SIZE)).then_some(frames)
}

/// Whether `frames` expand to fill `plain` exactly.
pub(super) fn expand(frames: &[&[u8]], plain: &mut [u8], in_planes: bool) -> bool {
    let expand_one = |(plain, frame): (&mut [u8], &&[u8])| {
        let filled = zstd::bulk::decompress_to_buffer(frame, plain).is_ok_and(|written| written == plain.len());
        if in_planes {
            out_of_planes(plain);
        }
        filled
    };
    match frames {
        [frame] => expand_one((plain, frame)),
        _ => plain.par_chunks_mut(FRAME_SIZE).zip(frames).all(expand_one),
    }
}
