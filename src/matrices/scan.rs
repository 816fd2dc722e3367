//! Finds the sites of a matrix by trying every start.

use std::ops::Range;

use super::kernel::{self, BLOCK, ByteTables};
use super::weights::{SiteKey, Weights};
use crate::sequence::{Alphabet, Text};

/// The bases in a byte of packed DNA.
const BASES: usize = 4;

pub(crate) struct Scanner {
    pub weights: Weights,
    /// They are empty unless the kernel can scan this text.
    tables: Vec<ByteTables>,
}

impl Scanner {
    pub fn new(weights: Weights, alphabet: Alphabet) -> Self {
        match weights.limit() {
            Some(limit) if alphabet == Alphabet::Dna && kernel::is_available() => {
                Self { tables: byte_tables(&weights, limit), weights }
            }
            _ => Self::portable(weights),
        }
    }

    pub(super) fn portable(weights: Weights) -> Self {
        Self { weights, tables: Vec::new() }
    }

    /// About how many nanoseconds a scan of so many letters takes.
    pub fn cost(&self, letters: usize) -> f64 {
        letters as f64
            * if self.tables.is_empty() {
                4.0 * self.weights.strands.len() as f64
            } else {
                0.025 * self.tables.len() as f64
            }
    }

    /// Appends the sites that start at the offsets `starts`, in order.
    pub fn scan(&self, text: &Text<'_>, starts: Range<usize>, sites: &mut Vec<SiteKey>) {
        let (before, mut rest) = (sites.len(), starts.clone());
        let mut check = |start: usize, strand: usize| {
            if let Some(penalties) = self.weights.strands.get(strand)
                && starts.contains(&start)
                && self.weights.is_site(text, start, penalties)
            {
                sites.push(SiteKey::new(start, penalties.strand));
            }
        };
        if !self.tables.is_empty() {
            let (first_byte, mut found) = (starts.start / BASES, Vec::new());
            let bytes = (starts.end.div_ceil(BASES) - first_byte).next_multiple_of(BLOCK) + self.tables.len() - 1;
            let blocks = kernel::scan(&self.tables, text.packed_bytes(first_byte..first_byte + bytes), &mut found);
            for (block, candidates) in found {
                for (sum, mut bits) in candidates.into_iter().enumerate() {
                    while bits != 0 {
                        check((first_byte + block * BLOCK + bits.trailing_zeros() as usize) * BASES + sum / 2, sum % 2);
                        bits &= bits - 1;
                    }
                }
            }
            rest.start = rest.start.max((first_byte + blocks * BLOCK) * BASES);
        }
        rest.for_each(|start| (0..2).for_each(|strand| check(start, strand)));
        sites[before..].sort_unstable();
    }
}

/// Penalties are scaled so that the limit is 254, and rounded down, so that no site is missed.
fn byte_tables(weights: &Weights, limit: u32) -> Vec<ByteTables> {
    let table = |byte: usize, sum: usize, half: usize| {
        let Some(penalties) = weights.strands.get(sum % 2) else { return [u8::MAX; 16] };
        let penalty = |base: usize, code: usize| {
            let column =
                (byte * BASES + 2 * half + base).checked_sub(sum / 2).and_then(|column| penalties.columns.get(column));
            column.map_or(0, |column| u64::from(column[code]))
        };
        std::array::from_fn(|pair| {
            ((penalty(0, pair & 3) + penalty(1, pair >> 2)) * 255 / (u64::from(limit) + 1)).min(255) as u8
        })
    };
    let bytes = (weights.len() + BASES - 1).div_ceil(BASES);
    (0..bytes).map(|byte| std::array::from_fn(|sum| std::array::from_fn(|half| table(byte, sum, half)))).collect()
}
