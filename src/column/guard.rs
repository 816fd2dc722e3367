//! Columns whose bytes must be checked or decompressed before they are read.

use std::fmt;
use std::ops::Range;

/// The bytes of a column, each part of which is made ready when it is first asked for. No method fails: a source that
/// meets damage records it elsewhere, and gives bytes that mean nothing.
pub(crate) trait LazyBytes: Send + Sync {
    /// The eight bytes from `offset`, or zero if there are not so many.
    fn window(&self, offset: usize) -> u64;

    /// The bytes at `offsets`, unless they lie past the end.
    fn slice(&self, offsets: Range<usize>) -> Option<&[u8]> {
        self.whole().get(offsets)
    }

    /// Makes all the bytes ready.
    fn whole(&self) -> &[u8];

    /// All the bytes if they are ready, and otherwise none. The address may be used for prefetching.
    fn ready(&self) -> &[u8];
}

/// Stands before a column's bytes. A guarded column has no bytes of its own, so its reads fail the bounds check that
/// they make in any case, and come here. Columns without a guard thus pay nothing for it.
pub(crate) struct Guard(pub Box<dyn LazyBytes>);

impl Guard {
    #[cold]
    #[inline(never)]
    pub(super) fn window(&self, offset: usize) -> u64 {
        self.0.window(offset)
    }
}

impl fmt::Debug for Guard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Guard")
    }
}
