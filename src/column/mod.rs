//! Bit-packed arrays of integers, of which every stored structure is made.
//!
//! Columns come from files, so no read trusts its index: out of range, it gives zero.

mod archived;
mod ascending;
mod boundaries;
mod bytes;
mod guard;
mod hints;
mod owned;

use std::ops::Range;

pub(crate) use archived::ArchivedShape;
pub(crate) use ascending::{Ascending, Unsorted};
pub(crate) use boundaries::Boundaries;
pub(crate) use guard::{Guard, LazyBytes};
pub(crate) use hints::{
    on_huge_pages, prefetch, return_freed_memory, vectorized, with_huge_capacity, zeroed_on_huge_pages,
};
pub(crate) use owned::{ColumnBuffer, ColumnSet, bits_for};

/// The most bits that one unaligned eight-byte load always yields.
pub(crate) const WINDOW_BITS: usize = 56;

/// Zero bytes after the last value, so that the load never runs off the end.
const PADDING: usize = 8;

/// A collection of columns known by name.
pub(crate) trait Columns {
    /// The column of that name, or an empty one.
    fn column(&self, name: &str) -> Column<'_>;
}

/// A borrowed array of integers of `width` bits each, least significant bit first.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    bytes: &'a [u8],
    width: usize,
    length: usize,
    /// If there is a guard, `bytes` is empty.
    guard: Option<&'a Guard>,
}

impl<'a> Column<'a> {
    pub const EMPTY: Self = Self { bytes: &[], width: 8, length: 0, guard: None };

    /// Returns `None` unless `bytes` are exactly what `length` values of `width` bits take.
    pub fn new(bytes: &'a [u8], width: usize, length: usize) -> Option<Self> {
        let needed = length.checked_mul(width)?.div_ceil(8) + PADDING;
        ((1..=WINDOW_BITS).contains(&width) && bytes.len() == needed).then_some(Self {
            bytes,
            width,
            length,
            guard: None,
        })
    }

    /// A column over `bytes` that were sized by [`size`](Self::size).
    #[inline]
    pub fn unchecked(bytes: &'a [u8], width: usize, length: usize) -> Self {
        debug_assert_eq!(bytes.len(), Self::size(width, length));
        Self { bytes, width, length, guard: None }
    }

    /// A column over the bytes behind `guard`, which were sized by [`size`](Self::size).
    pub fn guarded(guard: &'a Guard, width: usize, length: usize) -> Self {
        let bytes = guard.0.ready();
        Self { bytes, width, length, guard: bytes.is_empty().then_some(guard) }
    }

    /// The same column with all its bytes made ready, for work that reads much of it.
    #[inline]
    pub fn whole(self) -> Self {
        self.guard.map_or(self, |guard| Self { bytes: guard.0.whole(), guard: None, ..self })
    }

    /// Whether both are views of the same bytes in memory.
    pub fn is_same_view(self, other: Column<'_>) -> bool {
        self.bytes.as_ptr() == other.bytes.as_ptr() && self.length == other.length
    }

    /// One window of values, as the bytes of a column.
    #[inline]
    pub fn window_bytes(window: u64) -> [u8; 16] {
        u128::from(window).to_le_bytes()
    }

    #[inline]
    pub fn of_window(bytes: &'a [u8; 16], width: usize) -> Self {
        Self { bytes, width, length: 64 >> width.trailing_zeros(), guard: None }
    }

    /// The bytes that `length` values of `width` bits take, padding included.
    #[inline]
    pub fn size(width: usize, length: usize) -> usize {
        (length * width).div_ceil(8) + PADDING
    }

    pub fn len(self) -> usize {
        self.length
    }

    pub fn width(self) -> usize {
        self.width
    }

    /// The packed values, for columns whose width is whole bytes.
    pub fn bytes(self) -> &'a [u8] {
        &self.whole().bytes[..self.length * self.width / 8]
    }

    /// Likewise, but none at all while the column is guarded.
    pub fn ready_bytes(self) -> &'a [u8] {
        if self.guard.is_some() { self.bytes } else { self.bytes() }
    }

    /// The bytes at `offsets`, unless they lie past the end.
    #[inline(always)]
    pub fn slice(self, offsets: Range<usize>) -> Option<&'a [u8]> {
        self.bytes.get(offsets.clone()).or_else(|| self.guard?.0.slice(offsets))
    }

    /// The bytes that hold any bit of a value.
    pub fn packed(self) -> &'a [u8] {
        &self.whole().bytes[..(self.length * self.width).div_ceil(8)]
    }

    /// The bits from value `index` on. The low [`WINDOW_BITS`] are valid.
    #[inline]
    pub fn window(self, index: usize) -> u64 {
        let bit = index.wrapping_mul(self.width);
        match self.bytes.get(bit / 8..bit / 8 + 8).and_then(<[u8]>::first_chunk) {
            Some(bytes) => u64::from_le_bytes(*bytes) >> (bit % 8),
            None => self.guard.map_or(0, |guard| guard.window(bit / 8) >> (bit % 8)),
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> usize {
        (self.window(index) & ((1 << self.width) - 1)) as usize
    }

    #[inline]
    pub fn prefetch(self, index: usize) {
        prefetch(self.bytes, index.wrapping_mul(self.width) / 8);
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + use<'a> {
        (0..self.length).map(move |index| self.get(index))
    }

    /// Row `index` of a column of running totals: from the total before it to its own.
    #[inline]
    pub fn span(self, index: usize) -> Range<usize> {
        let end = self.get(index);
        index.checked_sub(1).map_or(0, |before| self.get(before).min(end))..end
    }
}

/// The first index in `range` that is not `before`, which must hold for a prefix of the range.
#[inline]
pub(crate) fn partition_point(range: Range<usize>, mut before: impl FnMut(usize) -> bool) -> usize {
    let Range { mut start, mut end } = range;
    while start < end {
        let middle = start + (end - start) / 2;
        if before(middle) {
            start = middle + 1;
        } else {
            end = middle;
        }
    }
    start
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_every_width_come_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in 1..=WINDOW_BITS {
            let values: Vec<usize> = (0..random.usize(..200_000)).map(|_| random.usize(..1 << width)).collect();
            let packed = ColumnBuffer::from_fn(width, values.len(), |index| values[index]);
            assert!(packed.view().iter().eq(values.iter().copied()), "width {width}");
            assert_eq!(packed.view().get(values.len() + 100), 0);
        }
    }

    #[test]
    fn bytes_that_do_not_fit_the_shape_are_refused() {
        assert!(Column::new(&[0; 10], 4, 4).is_some());
        assert!(Column::new(&[0; 10], 4, 5).is_none());
        assert!(Column::new(&[0; 8], 0, 5).is_none());
        assert!(Column::new(&[0; 8], 32, 1 << 59).is_none());
    }
}
