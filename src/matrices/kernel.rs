//! Rules out most starts of a matrix in packed DNA, 128 at a time, with vector instructions.
//!
//! A byte of the text has four bases, so each half of it selects one of 16 sums of two columns' penalties, and one
//! shuffle looks that up for 32 bytes. A site may start at any of the four bases of a byte, and on either strand, which
//! makes eight sums for each byte. They stop at 255, and a start whose sum stays below that is a candidate.
#![allow(unsafe_code)]

/// The bytes of text in a block.
pub(super) const BLOCK: usize = 32;

/// For the byte at one distance from the start: the penalties of its low and its high half, in each of the eight sums.
/// Sum `2 * base + strand` is that of a site which starts at `base` of its first byte.
pub(super) type ByteTables = [[[u8; 16]; 2]; 8];

/// For each of the eight sums, a bit for each byte of a block at which it is a candidate.
pub(super) type Candidates = [u32; 8];

pub(super) fn is_available() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Appends the blocks of `bytes` that have candidates, each with its number. Returns how many blocks were scanned,
/// which is all that have room for the tables after them, or none if the processor lacks the instructions.
pub(super) fn scan(tables: &[ByteTables], bytes: &[u8], found: &mut Vec<(usize, Candidates)>) -> usize {
    #[cfg(target_arch = "x86_64")]
    if is_available() {
        // SAFETY: the processor has just been seen to have AVX2.
        return unsafe { scan_with_avx2(tables, bytes, found) };
    }
    let _ = (tables, bytes, found);
    0
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn scan_with_avx2(tables: &[ByteTables], bytes: &[u8], found: &mut Vec<(usize, Candidates)>) -> usize {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    let blocks = (bytes.len() + 1).saturating_sub(tables.len()) / BLOCK;
    let (half, full) = (_mm256_set1_epi8(15), _mm256_set1_epi8(-1));
    for block in 0..blocks {
        let mut sums = [_mm256_setzero_si256(); 8];
        for (tables, bytes) in tables.iter().zip(bytes[block * BLOCK..].array_windows::<BLOCK>()) {
            let bytes: __m256i = cast(*bytes);
            let halves = [_mm256_and_si256(bytes, half), _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), half)];
            for (sum, tables) in sums.iter_mut().zip(tables) {
                let low = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(tables[0])), halves[0]);
                let high = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(tables[1])), halves[1]);
                *sum = _mm256_adds_epu8(*sum, _mm256_adds_epu8(low, high));
            }
        }
        let mut all = full;
        for sum in sums {
            all = _mm256_and_si256(all, sum);
        }
        if _mm256_testc_si256(all, full) == 0 {
            let mut candidates = [0; 8];
            for (bits, sum) in candidates.iter_mut().zip(sums) {
                *bits = !_mm256_movemask_epi8(_mm256_cmpeq_epi8(sum, full)) as u32;
            }
            found.push((block, candidates));
        }
    }
    blocks
}
