//! Adds up a matrix's penalties at many positions at once, with vector instructions where the processor has them.
#![allow(unsafe_code)]

/// The positions in one block.
pub(super) const LANES: usize = 128;

/// For each position of a block, a sum of penalties that stops at 255.
pub(super) type Block = [u8; LANES];

/// For one column, the penalty of each letter code on the forward strand and on the reverse strand.
#[derive(Clone, Copy)]
pub(super) struct ColumnPenalties(pub [[u8; 32]; 2]);

/// Fills `forward` with the penalty of each position of `codes` on that strand, and `least` with the lesser of the two
/// strands'. `codes` must go on past the last block for as many letters as there are columns.
pub(super) fn add_up(
    columns: &[ColumnPenalties],
    is_dna: bool,
    codes: &[u8],
    forward: &mut [Block],
    least: &mut [Block],
) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        let add_up = if is_dna { avx2::add_up::<true> } else { avx2::add_up::<false> };
        // SAFETY: the processor has just been seen to have AVX2.
        return unsafe { add_up(columns, codes, forward, least) };
    }
    let _ = is_dna;
    add_up_portably(columns, codes, forward, least);
}

pub(super) fn add_up_portably(columns: &[ColumnPenalties], codes: &[u8], forward: &mut [Block], least: &mut [Block]) {
    for (block, (forward, least)) in forward.iter_mut().zip(least).enumerate() {
        let mut sums = [[0u8; LANES]; 2];
        for (column, codes) in columns.iter().zip(codes[block * LANES..].array_windows::<LANES>()) {
            for (sums, penalties) in sums.iter_mut().zip(&column.0) {
                for (sum, code) in sums.iter_mut().zip(codes) {
                    *sum = sum.saturating_add(penalties[usize::from(code % 32)]);
                }
            }
        }
        (*forward, *least) = (sums[0], std::array::from_fn(|lane| sums[0][lane].min(sums[1][lane])));
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Block, ColumnPenalties, LANES};

    const VECTORS: usize = LANES / 32;

    /// A byte shuffle looks 32 codes up in a table of 16, by their low four bits. That is enough for DNA, whose unknown
    /// letter then reads as code 15. Protein takes two shuffles, but has no reverse strand.
    #[target_feature(enable = "avx2")]
    pub fn add_up<const IS_DNA: bool>(
        columns: &[ColumnPenalties],
        codes: &[u8],
        forward: &mut [Block],
        least: &mut [Block],
    ) {
        for (block, (forward, least)) in forward.iter_mut().zip(least).enumerate() {
            let [mut sums, mut reverse_sums] = [[_mm256_setzero_si256(); VECTORS]; 2];
            for (column, codes) in columns.iter().zip(codes[block * LANES..].array_windows::<LANES>()) {
                let (codes, tables): ([__m256i; VECTORS], [__m128i; 4]) = (cast(*codes), cast(column.0));
                let first = _mm256_broadcastsi128_si256(tables[0]);
                let second = _mm256_broadcastsi128_si256(tables[if IS_DNA { 2 } else { 1 }]);
                for vector in 0..VECTORS {
                    let (in_first, in_second) =
                        (_mm256_shuffle_epi8(first, codes[vector]), _mm256_shuffle_epi8(second, codes[vector]));
                    if IS_DNA {
                        sums[vector] = _mm256_adds_epu8(sums[vector], in_first);
                        reverse_sums[vector] = _mm256_adds_epu8(reverse_sums[vector], in_second);
                    } else {
                        let is_high = _mm256_cmpgt_epi8(codes[vector], _mm256_set1_epi8(15));
                        sums[vector] = _mm256_adds_epu8(sums[vector], _mm256_blendv_epi8(in_first, in_second, is_high));
                    }
                }
            }
            *forward = cast(sums);
            for vector in (0..VECTORS).filter(|_| IS_DNA) {
                sums[vector] = _mm256_min_epu8(sums[vector], reverse_sums[vector]);
            }
            *least = cast(sums);
        }
    }
}
