//! Types that keep 0-based offsets and 1-based coordinates apart.

/// A 0-based offset into a text, all of whose records lie end to end.
/// [`Text::locate`](super::Text::locate) turns it into a record and a coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub(crate) usize);

impl Position {
    /// The number of letters before this one, in all records.
    pub fn offset(self) -> usize {
        self.0
    }
}

/// A record of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordId(pub(crate) usize);

impl RecordId {
    /// The number of records before this one.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A letter of a record, as users count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Location {
    /// The record that holds the letter.
    pub record: RecordId,
    /// Its 1-based coordinate there.
    pub start: usize,
}

/// A stretch of a record, as users count: 1-based, inclusive and on the forward strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Region {
    /// The record that holds the stretch.
    pub record: RecordId,
    /// The first letter.
    pub start: usize,
    /// The last letter. The whole of an empty record is `1-0`.
    pub end: usize,
}

impl Region {
    /// The number of letters.
    pub fn length(self) -> usize {
        (self.end + 1).saturating_sub(self.start)
    }
}

impl Location {
    pub(crate) fn spanning(self, length: usize) -> Region {
        Region { record: self.record, start: self.start, end: self.start + length - 1 }
    }
}

/// A strand of DNA. Protein and text have only the forward one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The text as it is written, `+`.
    Forward,
    /// Its reverse complement, `-`.
    Reverse,
}

impl Strand {
    pub(crate) fn opposite(self) -> Self {
        if self == Self::Forward { Self::Reverse } else { Self::Forward }
    }
}

/// The strands of DNA that a query takes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strands {
    /// The sequence as it is written.
    Forward,
    /// The sequence and its reverse complement.
    Both,
}
