//! The transform by its runs of equal letters, with leaves sampled only where runs start (the r-index of Gagie, Navarro
//! and Prezza). Its size follows the number of runs, and not the length of the text.
//!
//! A step to the left moves each run as a whole, from its *source* to its *target*. The runs are listed in the order of
//! their targets, which is by letter and then by source. The leaf of a segment's last letter is no run's target, so it
//! is listed as a run of its own whose source lies past the last leaf.

use crate::column::{Boundaries, Column, Columns};

pub(super) const SOURCES: &str = "runs.sources";
pub(super) const SOURCE_DIRECTORY: &str = "runs.source_directory";
pub(super) const TARGETS: &str = "runs.targets";
pub(super) const TARGET_DIRECTORY: &str = "runs.target_directory";
pub(super) const SAMPLES: &str = "runs.samples";
pub(super) const HEADS: &str = "runs.heads";
pub(super) const HEAD_DIRECTORY: &str = "runs.head_directory";
pub(super) const NEIGHBOURS: &str = "runs.neighbours";
pub(super) const COLUMNS: [&str; 8] =
    [TARGETS, TARGET_DIRECTORY, SOURCES, SOURCE_DIRECTORY, SAMPLES, HEADS, HEAD_DIRECTORY, NEIGHBOURS];

/// The value that stands for a source, so that sources ascend through all four letters.
pub(super) fn source_key(code: u8, rank: usize, leaves: usize) -> usize {
    usize::from(code) * (leaves + 1) + rank
}

#[derive(Clone, Copy)]
pub(super) struct Runs<'a> {
    sources: Boundaries<'a>,
    /// The first leaf of each run's target, and then the number of leaves.
    targets: Boundaries<'a>,
    /// The position of the first leaf of each run's target, and then that of the very last leaf.
    samples: Column<'a>,
    /// The positions of the first leaves of the sources and of the segments, in ascending order.
    heads: Boundaries<'a>,
    /// For each of those, the position of the leaf before it.
    neighbours: Column<'a>,
    leaves: usize,
    longest_repeat: usize,
}

impl<'a> Runs<'a> {
    pub fn new(columns: &'a impl Columns, leaves: usize, longest_repeat: usize) -> Option<Self> {
        let sorted = |values, directory| Boundaries::new(columns.column(values), columns.column(directory));
        (columns.column(TARGETS).len() > 0).then(|| Self {
            sources: sorted(SOURCES, SOURCE_DIRECTORY),
            targets: sorted(TARGETS, TARGET_DIRECTORY),
            samples: columns.column(SAMPLES),
            heads: sorted(HEADS, HEAD_DIRECTORY),
            neighbours: columns.column(NEIGHBOURS),
            leaves,
            longest_repeat,
        })
    }

    pub fn count(&self) -> usize {
        self.sources.ends.len()
    }

    /// Where one end of a range of leaves goes when `code` is put in front of their suffixes.
    pub fn step(&self, rank: usize, code: u8) -> usize {
        let key = source_key(code, rank, self.leaves);
        let Some(run) = key.checked_sub(1).and_then(|before| self.sources.interval(before).checked_sub(1)) else {
            return 0;
        };
        (self.targets.ends.get(run) + key.saturating_sub(self.sources.ends.get(run)))
            .min(self.targets.ends.get(run + 1))
    }

    /// Steps to the right until a run starts. Until then the leaf shares each letter with the leaf before it, so the
    /// first leaf of a word takes fewer steps than the word has letters.
    pub fn leaf_start(&self, mut rank: usize) -> usize {
        for steps in 0..=self.longest_repeat {
            let run = self.targets.interval(rank).saturating_sub(1);
            match rank.saturating_sub(self.targets.ends.get(run)) {
                0 => return self.samples.get(run).saturating_sub(steps),
                offset => rank = self.sources.ends.get(run) % (self.leaves + 1) + offset,
            }
        }
        0
    }

    pub fn last_leaf_start(&self, rank: usize) -> usize {
        if rank + 1 >= self.leaves {
            self.samples.iter().next_back().unwrap_or(0)
        } else {
            self.neighbour(self.leaf_start(rank + 1))
        }
    }

    /// Given the position of a leaf, returns that of the leaf before it. Two leaves of one run stay neighbours after a
    /// step to the left, so the nearest head before the position has the answer.
    #[inline]
    fn neighbour(&self, position: usize) -> usize {
        let head = self.heads.interval(position).saturating_sub(1);
        (self.neighbours.get(head) + position.saturating_sub(self.heads.ends.get(head))) % (1 << 48)
    }

    pub fn locate(&self, ranks: &mut [usize]) {
        let mut next = None;
        for slot in ranks.iter_mut().rev() {
            let position = match next {
                Some((rank, position)) if rank == *slot + 1 => self.neighbour(position),
                _ => self.last_leaf_start(*slot),
            };
            next = Some((std::mem::replace(slot, position), position));
        }
    }

    /// The first leaf from `rank` on whose position is sampled, or else the number of leaves.
    pub fn next_sampled(&self, rank: usize) -> usize {
        let run = rank.checked_sub(1).map_or(0, |before| self.targets.interval(before));
        self.targets.ends.get(run).clamp(rank.min(self.leaves), self.leaves)
    }
}
