//! A hit as the searchers report it, before it is given a record and coordinates.

use crate::sequence::Strand;

/// A hit, by its offset in the letters that were searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub start: usize,
    pub strand: Strand,
    pub length: usize,
    pub distance: u32,
}
