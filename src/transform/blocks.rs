//! The transform as bits, in blocks of one cache line that carry their own counts.
//!
//! A block has 128 leaves. It holds three planes of one bit a leaf: the low and the high bit of the letter, and whether
//! the leaf is sampled. A leaf that starts a segment has no letter before it. It stands as a sampled A, and its sample
//! tells it from a real one.

use super::view::IN_STEP;
use crate::column::{Column, Columns, vectorized};

pub(super) const BLOCKS: &str = "transform.blocks";
pub(super) const TOTALS: &str = "transform.totals";
pub(super) const SAMPLES: &str = "transform.samples";
pub(super) const COLUMNS: [&str; 3] = [TOTALS, BLOCKS, SAMPLES];

pub(super) const BLOCK_LEAVES: usize = 128;
pub(super) const BLOCK_BYTES: usize = 64;
/// The blocks in a group, within which counts fit their 24 bits.
pub(super) const GROUP_BLOCKS: usize = if cfg!(test) { 4 } else { 1 << 17 };
/// Leaves are sampled at the multiples of this in the text, and at both ends of each segment.
pub(super) const SAMPLE_DISTANCE: usize = 16;

/// The counts of a block are those of the four letters, and then that of the sampled leaves.
pub(super) const COUNTS: usize = 5;
const SAMPLED: usize = 4;
pub(super) const COUNT_BYTES: usize = 3;
/// The byte that says whether any leaf of the block starts a segment. The counts come before it, and the planes after.
pub(super) const FLAG: usize = COUNTS * COUNT_BYTES;

#[derive(Clone, Copy)]
struct Block<'a>(&'a [u8; BLOCK_BYTES]);

impl Block<'_> {
    #[inline(always)]
    fn plane(self, plane: usize) -> u128 {
        u128::from_le_bytes(self.0.as_chunks().0[1 + plane])
    }

    #[inline(always)]
    fn count(self, kind: usize) -> usize {
        let bytes = self.0[kind * COUNT_BYTES..].first_chunk().copied().unwrap_or_default();
        u32::from_le_bytes(bytes) as usize & 0xff_ffff
    }

    #[inline(always)]
    fn leaves_with(self, code: u8) -> u128 {
        let flip = |bit: u8| u128::from(bit & 1).wrapping_sub(1);
        (self.plane(0) ^ flip(code)) & (self.plane(1) ^ flip(code >> 1))
    }

    #[inline(always)]
    fn sampled(self) -> u128 {
        self.plane(2)
    }

    #[inline(always)]
    fn bit(self, plane: usize, rank: usize) -> u8 {
        self.0[16 * (1 + plane) + rank % BLOCK_LEAVES / 8] >> (rank % 8) & 1
    }
}

/// The number of `bits` that belong to the leaves of a block before `rank`.
#[inline(always)]
fn ones_before(bits: u128, rank: usize) -> usize {
    static MASKS: [u128; BLOCK_LEAVES] = {
        let (mut masks, mut count) = ([0; BLOCK_LEAVES], 0);
        while count < BLOCK_LEAVES {
            (masks[count], count) = ((1 << count) - 1, count + 1);
        }
        masks
    };
    (bits & MASKS[rank % BLOCK_LEAVES]).count_ones() as usize
}

#[derive(Clone, Copy)]
pub(super) struct Blocks<'a> {
    blocks: Column<'a>,
    /// The counts before each group of blocks. Those of a letter start from its first leaf.
    totals: Column<'a>,
    /// For each sampled leaf, twice its position, plus one if it starts a segment.
    pub samples: Column<'a>,
}

impl<'a> Blocks<'a> {
    pub fn new(columns: &'a impl Columns) -> Self {
        Self { blocks: columns.column(BLOCKS), totals: columns.column(TOTALS), samples: columns.column(SAMPLES) }
    }

    #[inline(always)]
    fn block(&self, rank: usize) -> Block<'a> {
        let offset = rank / BLOCK_LEAVES * BLOCK_BYTES;
        Block(
            self.blocks.slice(offset..offset + BLOCK_BYTES).and_then(<[u8]>::first_chunk).unwrap_or(&[0; BLOCK_BYTES]),
        )
    }

    #[inline(always)]
    pub fn prefetch(&self, rank: usize) {
        self.blocks.prefetch(rank / BLOCK_LEAVES * BLOCK_BYTES);
    }

    #[inline(always)]
    fn count_before_block(&self, block: Block<'_>, rank: usize, kind: usize) -> usize {
        self.totals.get(rank / BLOCK_LEAVES / GROUP_BLOCKS * COUNTS + kind) + block.count(kind)
    }

    /// The leaves of the block of `rank` that follow this letter, and where a step takes the first of them.
    #[inline(always)]
    fn leaves_after(&self, rank: usize, code: u8) -> (u128, usize) {
        let block = self.block(rank);
        let mut leaves = block.leaves_with(code);
        if block.0[FLAG] != 0 {
            leaves &= !self.segment_starts(block, rank);
        }
        (leaves, self.count_before_block(block, rank, code.into()))
    }

    #[cold]
    fn segment_starts(&self, block: Block<'_>, rank: usize) -> u128 {
        let (mut starts, mut sampled) = (0, block.sampled());
        for sample in (self.count_before_block(block, rank, SAMPLED)..).take(sampled.count_ones() as usize) {
            starts |= ((self.samples.get(sample) & 1) as u128) << sampled.trailing_zeros();
            sampled &= sampled - 1;
        }
        starts
    }

    /// Where both ends of a range of leaves go when `code` is put in front of their suffixes.
    #[inline(always)]
    pub fn step(&self, start: usize, end: usize, code: u8) -> (usize, usize) {
        let (leaves, first) = self.leaves_after(start, code);
        let (end_leaves, end_first) =
            if start / BLOCK_LEAVES == end / BLOCK_LEAVES { (leaves, first) } else { self.leaves_after(end, code) };
        (first + ones_before(leaves, start), end_first + ones_before(end_leaves, end))
    }

    /// The leaf of the suffix that starts one letter earlier. This one must not start a segment.
    #[inline(always)]
    pub fn previous(&self, rank: usize) -> usize {
        let block = self.block(rank);
        let (leaves, first) = self.leaves_after(rank, block.bit(0, rank) | block.bit(1, rank) << 1);
        first + ones_before(leaves, rank)
    }

    #[inline(always)]
    pub fn is_sampled(&self, rank: usize) -> bool {
        self.block(rank).bit(2, rank) == 1
    }

    /// The number of sampled leaves before `rank`.
    #[inline(always)]
    pub fn samples_before(&self, rank: usize) -> usize {
        let block = self.block(rank);
        self.count_before_block(block, rank, SAMPLED) + ones_before(block.sampled(), rank)
    }

    pub fn leaf_start(&self, mut rank: usize) -> usize {
        vectorized(
            #[inline(always)]
            || {
                let mut steps = 0;
                while steps < SAMPLE_DISTANCE && !self.is_sampled(rank) {
                    (rank, steps) = (self.previous(rank), steps + 1);
                }
                self.samples.get(self.samples_before(rank)) / 2 + steps
            },
        )
    }

    pub fn locate(&self, ranks: &mut [usize]) {
        vectorized(
            #[inline(always)]
            || {
                for ranks in ranks.chunks_mut(IN_STEP) {
                    self.locate_in_step(ranks);
                }
            },
        );
    }

    #[inline(always)]
    fn locate_in_step(&self, ranks: &mut [usize]) {
        let (mut active, mut count) = (std::array::from_fn::<u8, IN_STEP, _>(|lane| lane as u8), ranks.len());
        let mut distances = [0; IN_STEP];
        ranks.iter().for_each(|&rank| self.prefetch(rank));
        // Whether a leaf is sampled cannot be predicted, so no branch depends on it.
        for distance in 1..=SAMPLE_DISTANCE as u8 {
            for slot in 0..std::mem::take(&mut count) {
                let lane = usize::from(active[slot % IN_STEP]);
                let (rank, goes_on) = (ranks[lane], !self.is_sampled(ranks[lane]));
                ranks[lane] = std::hint::select_unpredictable(goes_on, self.previous(rank), rank);
                distances[lane % IN_STEP] = distance - u8::from(!goes_on);
                self.prefetch(ranks[lane]);
                active[count % IN_STEP] = lane as u8;
                count += usize::from(goes_on);
            }
        }
        for rank in ranks.iter_mut() {
            *rank = self.samples_before(*rank);
            self.samples.prefetch(*rank);
        }
        for (rank, distance) in ranks.iter_mut().zip(distances) {
            *rank = self.samples.get(*rank) / 2 + usize::from(distance);
        }
    }
}
