//! Windows of sequence, unpacked to one byte a letter so that they can be scanned and erased.

use std::ops::Range;

use super::kernel::LANES;
use super::settings::MAX_LENGTH;
use crate::sequence::Text;

/// The code of a letter that is unknown, erased, or between two windows. No site holds one.
pub(super) const UNKNOWN: u8 = 31;

/// The columns on each side of a matrix that a step of refinement may add to it.
pub(super) const MARGIN: usize = 6;

/// A scan reads whole vectors, and so reads past the last letter.
pub(super) const PADDING: usize = MAX_LENGTH + LANES;

/// A stretch in which at most one site counts. Its letters run on past its last start, into the next window of its
/// record, so that no site is lost at a cut.
#[derive(Clone, Debug)]
pub(super) struct Window {
    /// Where its letters are: in the text, or in the codes of a sample.
    pub letters: Range<usize>,
    /// The number of its first letters at which a site may start.
    pub starts: usize,
}

impl Window {
    pub fn start_offsets(&self) -> Range<usize> {
        self.letters.start..self.letters.start + self.starts
    }

    /// The number of its starts at which a site of `length` letters has room.
    pub fn room(&self, length: usize) -> usize {
        self.starts.min((self.letters.len() + 1).saturating_sub(length))
    }
}

/// A place where a matrix is laid on a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Placement {
    /// The leftmost letter, on either strand.
    pub start: usize,
    pub is_reverse: bool,
}

#[derive(Clone)]
pub(super) struct Sample {
    pub codes: Vec<u8>,
    pub windows: Vec<Window>,
}

impl Sample {
    /// The letters of `windows` of a text.
    pub fn of_text(text: &Text<'_>, windows: &[Window]) -> Self {
        let mut sample = Self::blank(windows.iter());
        for (own, source) in sample.windows.iter().zip(windows) {
            unpack(text, source.letters.clone(), &mut sample.codes[own.letters.clone()]);
        }
        sample
    }

    /// Windows of the same shapes as `windows`, whose letters are all unknown.
    pub fn blank<'a>(windows: impl Iterator<Item = &'a Window>) -> Self {
        let mut end = 0;
        let place = |window: &Window| {
            let start = end + MARGIN;
            end = start + window.letters.len();
            Window { letters: start..end, starts: window.starts }
        };
        let windows = windows.map(place).collect();
        Self { codes: vec![UNKNOWN; end + PADDING], windows }
    }

    /// The letters of all windows, without those that one shares with the next.
    pub fn letter_count(&self) -> usize {
        self.windows.iter().map(|window| window.starts).sum()
    }

    pub fn letters(&self, window: &Window) -> &[u8] {
        &self.codes[window.letters.clone()]
    }

    /// The letters of a window without those that it shares with the next.
    pub fn own_letters(&self, window: &Window) -> &[u8] {
        &self.letters(window)[..window.starts]
    }

    /// The runs of known letters in the windows.
    pub fn known_runs(&self, windows: &[Window]) -> impl Iterator<Item = &[u8]> {
        windows
            .iter()
            .flat_map(|window| self.own_letters(window).split(|&code| code == UNKNOWN))
            .filter(|run| !run.is_empty())
    }

    /// Calls `visit` with each column and its letter, for a site of `length` letters and `margin` more on each side.
    /// Unknown letters are passed over.
    #[inline]
    pub fn for_each_column(&self, site: Placement, length: usize, margin: usize, mut visit: impl FnMut(usize, usize)) {
        let letters = &self.codes[site.start - margin..site.start + length + margin];
        for (offset, &code) in letters.iter().enumerate().filter(|&(_, &code)| code != UNKNOWN) {
            if site.is_reverse {
                visit(letters.len() - 1 - offset, usize::from(3 - code))
            } else {
                visit(offset, usize::from(code))
            }
        }
    }
}

/// Writes the codes of the text at `offsets`, which lie in one record, over a buffer of unknown letters.
pub(super) fn unpack(text: &Text<'_>, offsets: Range<usize>, codes: &mut [u8]) {
    for word in text.known_words(offsets.clone()) {
        codes
            .iter_mut()
            .skip(word.start() - offsets.start)
            .zip(word.codes())
            .for_each(|(slot, code)| *slot = code.min(UNKNOWN));
    }
}
