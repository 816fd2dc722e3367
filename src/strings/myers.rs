//! One column of the edit-distance table in bit vectors (Myers 1999), with Hyyrö's transpositions.

use smallvec::{SmallVec, smallvec};

/// For each code, a bit mask of the positions in a pattern that it matches, in blocks of 64.
#[derive(Clone, Debug)]
pub(crate) struct MatchMasks {
    length: usize,
    blocks: usize,
    bits: SmallVec<[u64; 16]>,
}

/// Where the distance rises and falls down one block of the column, and what transpositions need from the previous
/// step.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    rises: u64,
    falls: u64,
    diagonal: u64,
    matched: u64,
}

/// The edit distance of every prefix of the pattern, updated for each letter of a text.
/// If its `blocks` are an array, they stay in registers.
pub(crate) struct EditColumn<'a, B = Vec<Block>> {
    bits: &'a [u64],
    length: usize,
    blocks: B,
    /// The distance of the whole pattern.
    distance: usize,
}

impl MatchMasks {
    /// `codes` gives the codes that match at each position. All are below `alphabet`.
    pub fn new<C: IntoIterator<Item = u8>>(alphabet: usize, codes: impl ExactSizeIterator<Item = C>) -> Self {
        let (length, blocks) = (codes.len(), codes.len().div_ceil(64));
        let mut bits = smallvec![0; alphabet * blocks];
        for (position, codes) in codes.enumerate() {
            codes.into_iter().for_each(|code| bits[usize::from(code) * blocks + position / 64] |= 1 << (position % 64));
        }
        Self { length, blocks, bits }
    }

    /// The masks of the pattern read backwards.
    pub fn reversed(&self) -> Self {
        let (spare, mut bits) = (64 * self.blocks - self.length, self.bits.clone());
        for (new, old) in bits.chunks_mut(self.blocks.max(1)).zip(self.bits.chunks(self.blocks.max(1))) {
            let from_end = |block: usize| u128::from(old.iter().rev().nth(block).map_or(0, |bits| bits.reverse_bits()));
            new.iter_mut()
                .enumerate()
                .for_each(|(block, new)| *new = ((from_end(block + 1) << 64 | from_end(block)) >> spare) as u64);
        }
        Self { bits, ..*self }
    }

    #[inline]
    pub fn of(&self, code: u8) -> &[u64] {
        self.bits.get(usize::from(code) * self.blocks..(usize::from(code) + 1) * self.blocks).unwrap_or_default()
    }

    /// The masks of DNA, from those of the four bases in each block. A fifth code matches nothing.
    pub fn of_bases(length: usize, blocks: &[[u64; 4]]) -> Self {
        let mut bits = smallvec![0; 5 * blocks.len()];
        for (block, masks) in blocks.iter().enumerate() {
            masks.iter().enumerate().for_each(|(base, &mask)| bits[base * blocks.len() + block] = mask);
        }
        Self { length, blocks: blocks.len(), bits }
    }

    pub fn block_count(&self) -> usize {
        self.blocks
    }

    pub fn column(&self) -> EditColumn<'_> {
        EditColumn {
            bits: &self.bits,
            length: self.length,
            blocks: vec![Block::FIRST; self.blocks],
            distance: self.length,
        }
    }

    /// Likewise, for a pattern of exactly `N` blocks.
    #[inline(always)]
    pub fn short_column<const N: usize>(&self) -> EditColumn<'_, [Block; N]> {
        EditColumn { bits: &self.bits, length: self.length, blocks: [Block::FIRST; N], distance: self.length }
    }
}

impl Block {
    const FIRST: Self = Self { rises: u64::MAX, falls: 0, diagonal: 0, matched: 0 };
}

impl<B: AsMut<[Block]>> EditColumn<'_, B> {
    /// Takes the next letter of the text, and returns the distance of the whole pattern. Unless
    /// it is `anchored`, a match may start anywhere.
    #[inline(always)]
    pub fn step<const TRANSPOSING: bool>(&mut self, code: u8, anchored: bool) -> usize {
        let (mut rise_in, mut fall_in, mut swap_in) = (u64::from(anchored), 0, 0);
        let (mut rose, mut fell) = (0, 0);
        let blocks = self.blocks.as_mut();
        let masks = &self.bits[usize::from(code) * blocks.len()..][..blocks.len()];
        for (block, &matched) in blocks.iter_mut().zip(masks) {
            let reached = matched | fall_in;
            let mut diagonal =
                ((reached & block.rises).wrapping_add(block.rises) ^ block.rises) | reached | block.falls;
            if TRANSPOSING {
                let swappable = !block.diagonal & matched;
                diagonal |= (swappable << 1 | swap_in) & block.matched;
                (swap_in, block.diagonal, block.matched) = (swappable >> 63, diagonal, matched);
            }
            (rose, fell) = (block.falls | !(diagonal | block.rises), diagonal & block.rises);
            let (rose_above, fell_above) = (rose << 1 | rise_in, fell << 1 | fall_in);
            (block.rises, block.falls) = (fell_above | !(diagonal | rose_above), rose_above & diagonal);
            (rise_in, fall_in) = (rose >> 63, fell >> 63);
        }
        let last = self.length.wrapping_sub(1) % 64;
        self.distance = (self.distance + (rose >> last & 1) as usize).wrapping_sub((fell >> last & 1) as usize);
        self.distance
    }
}

impl EditColumn<'_> {
    /// The distance of each prefix of the pattern, given that of the empty one.
    pub fn distances(&self, empty: usize) -> Vec<usize> {
        let step = |distance: &mut usize, position: usize| {
            let Block { rises, falls, .. } = self.blocks[position / 64];
            *distance = *distance + (rises >> (position % 64) & 1) as usize - (falls >> (position % 64) & 1) as usize;
            Some(*distance)
        };
        [empty].into_iter().chain((0..self.length).scan(empty, step)).collect()
    }
}
