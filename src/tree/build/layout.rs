//! The thresholds of a build, and how a cap on memory sets them.

use crate::sequence::Sequences;
use crate::tree::links;

/// None of them changes an answer, and the `most_` fields change no byte. Tests move them all, so
/// that small texts take the paths of large ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// Positions take at least this many bits.
    pub least_position_bits: usize,
    /// Links to nodes with more ancestors than this are stored.
    pub tall_ancestors: usize,
    /// Buckets aim at this size, which fits a core's own cache.
    pub suffixes_per_bucket: usize,
    /// The difference cover samples one position in `1 << cover_bits`.
    pub cover_bits: u32,
    /// The suffixes that one pass over the text may deal.
    pub most_dealt: usize,
    /// The suffixes that may be sorted at once. A larger bucket is sorted in runs, which are merged.
    pub most_sorted: usize,
    /// The bytes of nodes that may be held before they move to scratch files.
    pub most_held: usize,
    /// With more segments than this, their ends do not fit in the processor's cache, so the sorter prefetches them.
    pub max_cached_segments: usize,
    /// Whether the leaves go to a scratch file.
    pub spills_leaves: bool,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            least_position_bits: 1,
            tall_ancestors: links::MOST_ANCESTORS,
            suffixes_per_bucket: 1 << 12,
            // One position in 32 is sampled, and the period is 2,048.
            cover_bits: 5,
            most_dealt: usize::MAX,
            most_sorted: usize::MAX,
            most_held: usize::MAX,
            max_cached_segments: 1 << 14,
            spills_leaves: false,
        }
    }
}

/// A dealt suffix is one word.
const BYTES_DEALT: usize = 8;
/// A suffix in a sorter and another in the wave before it, if each makes a deep and large node.
const BYTES_SORTED: usize = 176;

impl Layout {
    /// What is held once scratch files are in use.
    pub const HELD_WHEN_SPILLING: usize = 2 << 20;

    /// The least memory in which `sequences` can be indexed. The peak is the sorting of the cover's
    /// samples when they all start alike, at two bytes a letter.
    pub fn least_memory(sequences: &Sequences) -> usize {
        Self::fixed_memory(sequences) + 2 * sequences.length() + 64 * sequences.record_count()
    }

    /// The memory in which so many letters of DNA need no scratch file for their leaves.
    pub fn ample_memory(letters: u64) -> u64 {
        (56 << 20) + 21 * letters
    }

    /// The program with its buffers, the packed text and the cover.
    fn fixed_memory(sequences: &Sequences) -> usize {
        let program = (48 + rayon::current_num_threads()) << 20;
        let letters = sequences.length() * (10 * sequences.alphabet().width() + 24) / 80;
        program + letters + sequences.header_bytes() + 32 * sequences.record_count()
    }

    /// The layout that builds `sequences` in `memory` bytes, unless those are too few.
    pub fn within(memory: usize, sequences: &Sequences) -> Option<Self> {
        if memory < Self::least_memory(sequences) {
            return None;
        }
        let spare = (memory - Self::fixed_memory(sequences)).max(8 << 20);
        let spills_leaves = spare < 20 * sequences.length();
        // Held nodes are counted twice, since they are copied when they are packed.
        let (most_held, working) =
            if spills_leaves { (Self::HELD_WHEN_SPILLING, spare) } else { (spare / 5, spare / 5 * 2) };
        let (most_dealt, most_sorted) = (working / 2 / BYTES_DEALT, working / 2 / BYTES_SORTED);
        Some(Self { most_dealt, most_sorted, most_held, spills_leaves, ..Self::default() })
    }
}
