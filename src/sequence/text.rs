//! The borrowed view of a packed text and its records.

use std::fmt;
use std::ops::Range;

use super::{Alphabet, Location, Position, RecordId, Region, Sequences, Strand, Word};
use crate::column::{Boundaries, Column, Columns, partition_point};
use crate::error::{Error, Result};
use crate::suggest;

pub(super) const LETTERS: &str = "text.letters";
pub(super) const LETTER_COUNTS: &str = "text.letter_counts";
pub(super) const SEGMENT_STARTS: &str = "segments.starts";
pub(super) const SEGMENT_ENDS: &str = "segments.ends";
pub(super) const SEGMENT_DIRECTORY: &str = "segments.directory";
pub(super) const SEGMENT_LENGTHS: &str = "segments.lengths";
pub(super) const RECORD_ENDS: &str = "records.ends";
pub(super) const RECORD_DIRECTORY: &str = "records.directory";
pub(super) const NAMES: &str = "records.names";
pub(super) const NAME_ENDS: &str = "records.name_ends";

/// The records of an index, end to end, read where they lie.
///
/// A *segment* is a maximal run of known letters in a record. No word of the text spans two.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    alphabet: Alphabet,
    letters: Column<'a>,
    letter_counts: Column<'a>,
    segment_starts: Column<'a>,
    segments: Boundaries<'a>,
    segment_lengths: Column<'a>,
    pub(super) records: Boundaries<'a>,
    pub(super) names: Column<'a>,
    pub(super) name_ends: Column<'a>,
}

/// One named sequence of a [`Text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The header up to the first white space. It need not be UTF-8.
    pub name: &'a [u8],
    /// The whole record. Its `end` is the record's length.
    pub region: Region,
}

impl<'a> Text<'a> {
    /// The column of the packed letters.
    pub(crate) const LETTERS: &'static str = LETTERS;

    /// The columns that a text is made of.
    pub(crate) const COLUMNS: [&'static str; 10] = [
        LETTERS,
        LETTER_COUNTS,
        SEGMENT_STARTS,
        SEGMENT_ENDS,
        SEGMENT_DIRECTORY,
        SEGMENT_LENGTHS,
        RECORD_ENDS,
        RECORD_DIRECTORY,
        NAMES,
        NAME_ENDS,
    ];

    pub(crate) fn new(alphabet: Alphabet, columns: &'a impl Columns) -> Self {
        let column = |name| columns.column(name);
        Self {
            alphabet,
            letters: column(LETTERS),
            letter_counts: column(LETTER_COUNTS),
            segment_starts: column(SEGMENT_STARTS),
            segments: Boundaries::new(column(SEGMENT_ENDS), column(SEGMENT_DIRECTORY)),
            segment_lengths: column(SEGMENT_LENGTHS),
            records: Boundaries::new(column(RECORD_ENDS), column(RECORD_DIRECTORY)),
            names: column(NAMES),
            name_ends: column(NAME_ENDS),
        }
    }

    /// Whether the columns have shapes that fit each other. It reads none of their values.
    pub(crate) fn is_well_formed(&self) -> bool {
        self.letters.width() == self.alphabet.width()
            && self.letter_counts.len() == self.alphabet.size()
            && self.segment_starts.len() == self.segments.ends.len()
            && self.name_ends.len() == self.records.ends.len()
    }

    /// The same text with all its letters checked or decompressed, for work that reads most of them.
    pub(crate) fn whole(&self) -> Self {
        Self { letters: self.letters.whole(), ..*self }
    }

    /// The number of letters, as the records give it.
    pub(crate) fn length_of_records(&self) -> usize {
        self.records.ends.iter().next_back().unwrap_or(0)
    }

    /// The alphabet.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The number of letters in all records, unknown ones included.
    pub fn length(&self) -> usize {
        self.letters.len()
    }

    /// The records, in the order they came in.
    pub fn records(&self) -> impl ExactSizeIterator<Item = Record<'a>> {
        (0..self.name_ends.len()).map(|index| self.record(RecordId(index)))
    }

    /// One record, in constant time.
    #[inline]
    pub fn record(&self, record: RecordId) -> Record<'a> {
        Record {
            name: self.names.slice(self.name_ends.span(record.0)).unwrap_or_default(),
            region: Region { record, start: 1, end: self.records.ends.span(record.0).len() },
        }
    }

    /// The record and coordinate of a position, in constant time for records of like lengths.
    #[inline]
    pub fn locate(&self, position: Position) -> Location {
        let record = self.records.interval(position.0);
        let before = position.0.saturating_sub(self.records.ends.span(record).start);
        Location { record: RecordId(record), start: before + 1 }
    }

    /// Reads a region as samtools does: `RECORD`, `RECORD:START-END`, or `RECORD:START` for the rest of the record.
    /// A record whose own name looks like a region wins, unless the name is set in braces, as in `{RECORD}:1-4`.
    ///
    /// Takes time linear in the number of records.
    pub fn region(&self, written: impl AsRef<[u8]>) -> Result<Region> {
        let written = written.as_ref();
        let named = |name: &[u8]| self.records().find(|record| record.name == name);
        let unbraced = |name: &'_ [u8]| name.strip_prefix(b"{")?.strip_suffix(b"}").and_then(named);
        let find = |name: &[u8]| named(name).or_else(|| unbraced(name));
        if let Some(record) = find(written) {
            return Ok(record.region);
        }
        let invalid = |problem: &str| Error::invalid("region", written, problem);
        let colon = memchr::memrchr(b':', written);
        let Some((record, colon)) = colon.and_then(|colon| Some((find(&written[..colon])?, colon))) else {
            let similar =
                suggest::nearest(&written[..colon.unwrap_or(written.len())], self.records().map(|record| record.name));
            return Err(invalid(&format!("names no record of this dataset{}", suggest::offer(similar.as_deref()))));
        };
        let (range, length) = (String::from_utf8_lossy(&written[colon + 1..]).replace(',', ""), record.region.end);
        let (start, end) = range.split_once('-').unwrap_or((&range, ""));
        let bounds = start.parse().ok().zip(if end.is_empty() { Some(length) } else { end.parse().ok() });
        let (start, end) = bounds.ok_or_else(|| invalid("is not RECORD:START-END"))?;
        if start == 0 || start > end || end > length {
            return Err(invalid(&format!("must run forwards within its record, which is 1-{length}")));
        }
        Ok(Region { start, end, ..record.region })
    }

    /// The offsets that `region` covers.
    pub(crate) fn offsets(&self, region: Region) -> Range<usize> {
        let record = self.records.ends.span(region.record.0);
        let end = record.start.saturating_add(region.end).min(record.end).min(self.length());
        record.start.saturating_add(region.start.saturating_sub(1)).min(end)..end
    }

    /// The offsets of the record that holds `position`.
    pub(crate) fn record_offsets_at(&self, position: usize) -> Range<usize> {
        self.records.ends.span(self.records.interval(position))
    }

    /// `length` letters from `start`, with no regard to segments.
    #[inline]
    pub(crate) fn word(&self, start: usize, length: usize) -> Word<'a> {
        Word::new(self.letters, start, length)
    }

    /// The letters from `start` to the end of its segment.
    #[inline(always)]
    pub(crate) fn suffix(&self, start: usize) -> Word<'a> {
        self.word(start, self.segment_end(start).saturating_sub(start))
    }

    /// The segment that holds `position`.
    #[inline(always)]
    pub(crate) fn segment_at(&self, position: usize) -> Range<usize> {
        let segment = self.segments.interval(position);
        self.segment_starts.get(segment)..self.segments.ends.get(segment)
    }

    /// Where the segment that holds `position` starts.
    #[inline]
    pub(crate) fn segment_start(&self, position: usize) -> usize {
        self.segment_starts.get(self.segments.interval(position))
    }

    /// Where the segment that holds `position` ends.
    #[inline(always)]
    pub(crate) fn segment_end(&self, position: usize) -> usize {
        self.segments.ends.get(self.segments.interval(position))
    }

    /// The number of segments.
    pub(crate) fn segment_count(&self) -> usize {
        self.segment_starts.len()
    }

    /// Prepares [`segment_end`](Self::segment_end) for a position that comes soon, and one that comes later.
    #[inline(always)]
    pub(crate) fn prefetch_segments(&self, near: usize, far: usize) {
        self.segments.prefetch(near, far);
    }

    /// The packed letters from `position` on, as many as one load gives.
    #[inline(always)]
    pub(crate) fn window(&self, position: usize) -> u64 {
        self.letters.window(position)
    }

    /// Whether one segment holds all of `offsets`.
    #[inline]
    pub(crate) fn holds(&self, offsets: Range<usize>) -> bool {
        let segment = self.segments.interval(offsets.start);
        self.segment_starts.get(segment) <= offsets.start && offsets.end <= self.segments.ends.get(segment)
    }

    pub(crate) fn is_known(&self, position: usize) -> bool {
        self.holds(position..position + 1)
    }

    /// The code before `position`, unless a segment starts there.
    #[inline]
    pub(crate) fn code_before(&self, position: usize) -> Option<u8> {
        (position > self.segment_start(position)).then(|| self.letters.get(position - 1) as u8)
    }

    #[inline]
    pub(crate) fn prefetch(&self, position: usize) {
        self.letters.prefetch(position);
    }

    pub(crate) fn segments(&self) -> impl ExactSizeIterator<Item = Range<usize>> + use<'a> {
        self.segment_starts.iter().zip(self.segments.ends.iter()).map(|(start, end)| start..end)
    }

    /// The segments that have a letter in `range`.
    pub(crate) fn segments_meeting(
        &self,
        range: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Range<usize>> + use<'a> {
        let (starts, ends) = (self.segment_starts, self.segments.ends);
        let first = self.segments.interval(range.start);
        let end = partition_point(first..starts.len(), |segment| starts.get(segment) < range.end);
        (first..end).map(move |segment| starts.get(segment)..ends.get(segment))
    }

    /// The runs of known letters within `range`.
    pub(crate) fn known_words(&self, range: Range<usize>) -> impl Iterator<Item = Word<'a>> + use<'a> {
        let letters = self.letters;
        self.segments_meeting(range.clone()).map(move |segment| {
            let start = segment.start.max(range.start);
            Word::new(letters, start, segment.end.min(range.end).saturating_sub(start))
        })
    }

    /// The bytes at `offsets` of the packed letters, or as many of them as there are.
    pub(crate) fn packed_bytes(&self, offsets: Range<usize>) -> &'a [u8] {
        let bytes = self.letters.packed();
        &bytes[offsets.start.min(bytes.len())..offsets.end.min(bytes.len())]
    }

    /// A record of this `name` for each of `parts`, read on its strand, with N or X for each unknown letter.
    pub(crate) fn excerpt(&self, parts: impl Iterator<Item = (Range<usize>, Strand)>, name: &[u8]) -> Sequences {
        let mut excerpt = Sequences::new(self.alphabet);
        for (offsets, strand) in parts {
            let (before, letters) = (excerpt.letters.bytes.len(), &mut excerpt.letters.bytes);
            letters.resize(before + offsets.len(), if self.alphabet == Alphabet::Dna { b'N' } else { b'X' });
            let flip = if strand == Strand::Reverse { 3 } else { 0 };
            for word in self.known_words(offsets.clone()) {
                let places = letters.iter_mut().skip(before + word.start() - offsets.start);
                places.zip(word.codes()).for_each(|(letter, code)| *letter = self.alphabet.letter(code ^ flip));
            }
            if strand == Strand::Reverse {
                letters[before..].reverse();
            }
            excerpt.letters.close();
            excerpt.push_header(name);
        }
        excerpt
    }

    /// Each length that a segment has, ascending, with the number of such segments.
    pub(crate) fn segment_lengths(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + use<'a> {
        let pairs = self.segment_lengths;
        (0..pairs.len() / 2).map(move |pair| (pairs.get(2 * pair), pairs.get(2 * pair + 1)))
    }

    /// The records of a DNA text, followed by their reverse complements in reverse order.
    pub(crate) fn both_strands(&self) -> Sequences {
        let records = (0..self.records.ends.len()).map(|record| self.offsets(self.record(RecordId(record)).region));
        let on = |strand| move |offsets| (offsets, strand);
        self.excerpt(records.clone().map(on(Strand::Forward)).chain(records.rev().map(on(Strand::Reverse))), b"strand")
    }

    /// How often each code occurs.
    pub(crate) fn letter_counts(&self) -> Vec<usize> {
        self.letter_counts.iter().collect()
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Text")
            .field("alphabet", &self.alphabet)
            .field("length", &self.length())
            .finish_non_exhaustive()
    }
}
