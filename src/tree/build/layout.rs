//! The thresholds of a build, and how a cap on memory sets them.

use crate::sequence::Sequences;
use crate::tree::links;

/// The thresholds of a build. None changes the answer to a query, and the `max_` fields do not change the file either.
/// Tests vary all of them, so that small texts take the same paths as large ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// Positions take at least this many bits.
    pub min_position_bits: usize,
    /// Links to nodes with more ancestors than this are stored.
    pub tall_ancestors: usize,
    /// Buckets aim at this size, which fits a core's own cache.
    pub suffixes_per_bucket: usize,
    /// The difference cover samples one position in `1 << cover_bits`.
    pub cover_bits: u32,
    /// The suffixes that one pass over the text may deal.
    pub max_dealt: usize,
    /// The suffixes that may be sorted at once. A larger bucket is sorted in runs, which are merged.
    pub max_sorted: usize,
    /// The bytes of nodes that may be held before they move to scratch files.
    pub max_held: usize,
    /// With more segments than this, their ends do not fit in the processor's cache, so the sorter prefetches them.
    pub max_cached_segments: usize,
    /// Whether the leaves go to a scratch file.
    pub spills_leaves: bool,
    /// Whether the nodes are wanted. If not, they are only counted, and the tree is never whole.
    pub keeps_nodes: bool,
    /// A transform is stored by runs if they have at least this many letters on average.
    pub letters_per_run: usize,
    /// Whether a transform by runs is all that is wanted of a text that suits one.
    pub may_be_runs: bool,
    /// A text is cut into phrases at one in `1 << phrase_bits` of its windows, which for DNA have `window_bits` bits.
    pub phrase_bits: u32,
    pub window_bits: usize,
    /// A text is sorted as near copies if its phrases make at most so many percent of the work that it would.
    pub max_phrase_percent: usize,
    /// The memory that phrases may take.
    pub max_phrase_bytes: usize,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            min_position_bits: 1,
            tall_ancestors: links::MAX_ANCESTORS,
            suffixes_per_bucket: 1 << 12,
            // One position in 32 is sampled, and the period is 2,048.
            cover_bits: 5,
            max_dealt: usize::MAX,
            max_sorted: usize::MAX,
            max_held: usize::MAX,
            max_cached_segments: 1 << 14,
            spills_leaves: false,
            keeps_nodes: true,
            // A run takes 15 to 20 bytes and a letter in blocks 0.7, so from here on runs halve the size.
            letters_per_run: 48,
            may_be_runs: false,
            phrase_bits: 7,
            window_bits: 24,
            max_phrase_percent: 30,
            max_phrase_bytes: usize::MAX,
        }
    }
}

/// The bytes for each suffix that has been dealt into a bucket.
const BYTES_DEALT: usize = 8;
/// The bytes for each suffix being sorted. This covers the previous wave too, and the worst case of one overflowing
/// node for each suffix.
const BYTES_SORTED: usize = 176;

impl Layout {
    /// The bytes of nodes that stay in memory once scratch files are in use.
    pub const HELD_WHEN_SPILLING: usize = 2 << 20;

    /// The most runs with which a transform of so many leaves is stored by runs.
    pub fn max_runs(self, leaves: usize) -> usize {
        leaves / self.letters_per_run
    }

    pub fn max_phrase_work(self, length: usize) -> usize {
        length.saturating_mul(self.max_phrase_percent) / 100
    }

    /// The least memory in which `sequences` can be indexed. The peak is the sorting of the cover's
    /// samples when they all start alike, at two bytes a letter.
    pub fn min_memory(sequences: &Sequences) -> usize {
        Self::fixed_memory(sequences) + 2 * sequences.length() + 64 * sequences.record_count()
    }

    /// The memory in which so many letters of DNA need no scratch file for their leaves.
    pub fn ample_memory(letters: u64) -> u64 {
        (56 << 20) + 21 * letters
    }

    /// The memory that every build needs: the program and its buffers, the packed text and the cover.
    fn fixed_memory(sequences: &Sequences) -> usize {
        let program = (48 + rayon::current_num_threads()) << 20;
        let letters = sequences.length() * (10 * sequences.alphabet().width() + 24) / 80;
        program + letters + sequences.header_bytes() + 32 * sequences.record_count()
    }

    /// The layout that builds `sequences` in `memory` bytes, unless those are too few.
    pub fn within(memory: usize, sequences: &Sequences) -> Option<Self> {
        if memory < Self::min_memory(sequences) {
            return None;
        }
        // Even where there is more, a build keeps to ten bytes a letter. The leaves take three or four of those.
        let (length, allowed) =
            (sequences.length(), Self::sharing_out(memory - Self::fixed_memory(sequences), sequences.length()));
        Some(Self {
            max_dealt: allowed.max_dealt.min(length / 4 + length / 64 + (1 << 18)),
            max_sorted: allowed.max_sorted.min(length / 256 + (1 << 16)),
            max_held: allowed.max_held.min(3 * length + (1 << 20)),
            max_phrase_bytes: allowed.max_phrase_bytes.min(6 * length + (8 << 20)),
            ..allowed
        })
    }

    /// The layout for a text of `length` letters that takes about `spare` bytes beyond what every build needs.
    pub fn sharing_out(spare: usize, length: usize) -> Self {
        let spare = spare.max(8 << 20);
        let spills_leaves = spare < 20 * length;
        // Held nodes are counted twice, since they are copied when they are packed.
        let (max_held, working) =
            if spills_leaves { (Self::HELD_WHEN_SPILLING, spare) } else { (spare / 5, spare / 5 * 2) };
        let (max_dealt, max_sorted) = (working / 2 / BYTES_DEALT, working / 2 / BYTES_SORTED);
        Self { max_dealt, max_sorted, max_held, max_phrase_bytes: working, spills_leaves, ..Self::default() }
    }
}
