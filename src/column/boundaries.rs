//! Sorted positions with a directory, so that finding the interval of a position takes a read or two.

use super::{Column, ColumnBuffer, partition_point};

/// The ends of consecutive intervals, in ascending order.
#[derive(Clone, Copy)]
pub(crate) struct Boundaries<'a> {
    pub ends: Column<'a>,
    /// The shift, then for each bucket of `1 << shift` positions the ends before it.
    directory: Column<'a>,
    shift: usize,
}

impl<'a> Boundaries<'a> {
    pub fn new(ends: Column<'a>, directory: Column<'a>) -> Self {
        Self { ends, directory, shift: directory.get(0) % 64 }
    }

    /// The directory for `ends`, good for positions up to `limit`.
    pub fn directory(ends: &[usize], limit: usize) -> ColumnBuffer {
        // Most buckets hold no end, which spares the search its unpredictable branches.
        Self::directory_of_buckets(ends, limit, (limit / (2 * ends.len() + 1)).min(1 << 14))
    }

    /// Likewise, with buckets of at most so many `positions`.
    pub fn directory_of_buckets(ends: &[usize], limit: usize, positions: usize) -> ColumnBuffer {
        let shift = positions.max(1).ilog2() as usize;
        let mut directory = vec![shift];
        let mut before = 0;
        for bucket in 0..(limit >> shift) + 2 {
            before += ends[before..].iter().take_while(|&&end| end < bucket << shift).count();
            directory.push(before);
        }
        ColumnBuffer::fitting(&directory)
    }

    /// The number of ends at or before `position`, which is the index of its interval.
    #[inline(always)]
    pub fn interval(self, position: usize) -> usize {
        let bucket = position >> self.shift;
        let candidates = self.directory.get(bucket + 1)..self.directory.get(bucket + 2);
        partition_point(candidates, |index| self.ends.get(index) <= position)
    }

    /// Starts the first read of [`interval`](Self::interval) for a `far` position, and the second
    /// for a `near` one.
    #[inline(always)]
    pub fn prefetch(self, near: usize, far: usize) {
        self.directory.prefetch((far >> self.shift) + 1);
        self.ends.prefetch(self.directory.get((near >> self.shift) + 1));
    }
}
