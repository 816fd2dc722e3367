//! What the queries whose rows are words or intervals have in common.

use crate::error::Result;
use crate::output::{Batch, Destination, Format, Row, Sink};
use crate::repeats::Repeat;
use crate::rows::{Interval, IntervalFields};
use crate::sequence::{Region, Text};

/// The letters of a word that are shown, unless whole words are asked for.
const SHOWN_LETTERS: usize = 200;

pub(super) fn max_shown_letters(full_words: bool) -> usize {
    if full_words { usize::MAX } else { SHOWN_LETTERS }
}

/// A word of `length` letters as a row shows it. `prefix` gives so many of its first letters.
pub(super) fn shown_word(full_words: bool, length: usize, prefix: impl FnOnce(usize) -> Vec<u8>) -> Vec<u8> {
    let mut shown = prefix(length.min(max_shown_letters(full_words)));
    if length > max_shown_letters(full_words) {
        shown.extend(b"...");
    }
    shown
}

/// In BED the dataset is the interval's name.
#[inline]
pub(super) fn push_interval(batch: &mut Batch<Interval>, dataset: &str, text: &Text<'_>, region: Region) {
    if batch.is(Format::Bed) {
        batch.line().bed(text, region).text(dataset);
    } else {
        let Region { record, start, end } = region;
        batch.push(IntervalFields { dataset, record: text.record(record).name, start, end, length: region.length() });
    }
}

/// How a repeated word is shown.
#[derive(Clone, Copy)]
pub(super) struct Occurrences<'a> {
    pub text: Text<'a>,
    /// Whether each occurrence has a row, and not just the first.
    pub all: bool,
    pub full_words: bool,
}

impl Occurrences<'_> {
    /// `push` is given an occurrence, the name of its record and the word. In BED the word is the interval's name.
    pub fn write<R: Row>(
        &self,
        repeat: Repeat<'_>,
        sink: &mut Sink<'_, R>,
        push: impl Fn(&mut Batch<R>, Region, &[u8], &[u8]),
    ) -> Result<()> {
        let word = shown_word(self.full_words, repeat.node.depth(), |shown| repeat.node.label_range(0..shown));
        let mut write = |region: Region| {
            let batch = sink.batch()?;
            if batch.is(Format::Bed) {
                batch.line().bed(&self.text, region).text(&word);
            } else {
                push(batch, region, self.text.record(region.record).name, &word);
            }
            Ok(())
        };
        if self.all { repeat.node.occurrences().try_for_each(write) } else { write(repeat.first) }
    }
}
