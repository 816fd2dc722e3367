//! The details of the input that queries ignore but extraction restores: descriptions, case, U and unknown letters.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::LazyLock;

use super::alphabet::complement_keeping_case;
use super::digest::ContentHasher;
use super::{Alphabet, Digest, RecordId, Region, Strand, Text};
use crate::column::{ColumnSet, Columns, partition_point};

pub(super) const DESCRIPTIONS: &str = "spelling.descriptions";
pub(super) const DESCRIPTION_ENDS: &str = "spelling.description_ends";
pub(super) const LOWER_CASE: &str = "spelling.lower_case";
pub(super) const URACIL: &str = "spelling.uracil";
pub(super) const UNKNOWN: &str = "spelling.unknown";
pub(super) const UNKNOWN_LETTERS: &str = "spelling.unknown_letters";

/// A text together with the way it was written, from [`Index::spelling`](crate::Index::spelling).
#[derive(Debug)]
pub struct Spelling<'a> {
    text: Text<'a>,
    columns: ColumnSet,
}

impl<'a> Spelling<'a> {
    pub(crate) const COLUMNS: [&'static str; 6] =
        [DESCRIPTIONS, DESCRIPTION_ENDS, LOWER_CASE, URACIL, UNKNOWN, UNKNOWN_LETTERS];

    pub(crate) fn new(text: Text<'a>, columns: ColumnSet) -> Self {
        Self { text, columns }
    }

    /// The record's whole header: its name and description.
    pub fn header(&self, record: RecordId) -> Vec<u8> {
        let span = self.columns.column(DESCRIPTION_ENDS).span(record.0);
        let description = self.columns.column(DESCRIPTIONS).bytes().get(span).unwrap_or_default();
        [self.text.record(record).name, description].concat()
    }

    /// The letters of `region` as they came in, in time linear in their number.
    pub fn letters(&self, region: Region) -> Vec<u8> {
        self.spell(self.text.offsets(region))
    }

    /// Writes `region` as one FASTA record. Part of a record is named `RECORD:START-END`.
    pub fn write_fasta(&self, region: Region, output: impl Write) -> io::Result<()> {
        self.write_strand(region, Strand::Forward, output)
    }

    /// The header of one strand of a region.
    pub(crate) fn region_header(&self, region: Region, strand: Strand) -> Vec<u8> {
        let (record, mut header) = (self.text.record(region.record), self.header(region.record));
        let part = if region == record.region { String::new() } else { format!(":{}-{}", region.start, region.end) };
        let ending = if strand == Strand::Reverse { "/rc" } else { "" };
        header.splice(record.name.len()..record.name.len(), part.bytes().chain(ending.bytes()));
        header
    }

    /// The letters of a strand of `region`. The reverse strand keeps their case, and has T opposite A, as in samtools.
    /// It has a meaning only in DNA.
    pub(crate) fn strand_letters(&self, offsets: Range<usize>, strand: Strand) -> Vec<u8> {
        let mut letters = self.spell(offsets);
        if strand == Strand::Reverse {
            letters.reverse();
            static OPPOSITE: LazyLock<[u8; 256]> =
                LazyLock::new(|| std::array::from_fn(|letter| complement_keeping_case(letter as u8)));
            let opposite = &*OPPOSITE;
            letters.iter_mut().for_each(|letter| *letter = opposite[usize::from(*letter)]);
        }
        letters
    }

    /// Like [`write_fasta`](Self::write_fasta), for either strand of DNA. The name of a reverse complement ends
    /// in `/rc`.
    pub(crate) fn write_strand(&self, region: Region, strand: Strand, mut output: impl Write) -> io::Result<()> {
        const LINE: usize = 70;
        const CHUNK: usize = LINE << 12;
        output.write_all(&[b">", &self.region_header(region, strand)[..], b"\n"].concat())?;

        // Wrapping text could put a '>' at the start of a line.
        let wrapped = self.text.alphabet() != Alphabet::Text;
        let offsets = self.text.offsets(region);
        for start in offsets.clone().step_by(CHUNK) {
            let end = offsets.end.min(start + CHUNK);
            let mirrored = offsets.start + offsets.end - end..offsets.start + offsets.end - start;
            let chunk = if strand == Strand::Forward { start..end } else { mirrored };
            for line in self.strand_letters(chunk, strand).chunks(if wrapped { LINE } else { CHUNK }) {
                output.write_all(line)?;
                if wrapped || end == offsets.end {
                    output.write_all(b"\n")?;
                }
            }
        }
        Ok(())
    }

    /// The digest of the content, worked out anew.
    pub(crate) fn digest(&self) -> Digest {
        const CHUNK: usize = 1 << 18;
        let mut hasher = ContentHasher::new(self.text.alphabet());
        hasher.begin_strings(self.text.name_ends.iter());
        hasher.update(self.text.names.bytes());
        hasher.begin_strings(self.columns.column(DESCRIPTION_ENDS).iter());
        hasher.update(self.columns.column(DESCRIPTIONS).bytes());
        hasher.begin_strings(self.text.records.ends.iter());
        for start in (0..self.text.length()).step_by(CHUNK) {
            hasher.update(&self.spell(start..self.text.length().min(start + CHUNK)));
        }
        // Letters that are neither known nor unknown were masked.
        let unknown: usize = self.runs(UNKNOWN, &(0..self.text.length())).map(|(_, run)| run.len()).sum();
        hasher.finish(self.text.letter_counts().into_iter().fold(unknown, usize::saturating_add) < self.text.length())
    }

    fn spell(&self, offsets: Range<usize>) -> Vec<u8> {
        let mut letters = self.text.word(offsets.start, offsets.len()).letters(self.text.alphabet());
        for (_, run) in self.runs(URACIL, &offsets) {
            letters[run].iter_mut().filter(|letter| **letter == b'T').for_each(|letter| *letter = b'U');
        }
        let unknown_letters = self.columns.column(UNKNOWN_LETTERS);
        for (index, run) in self.runs(UNKNOWN, &offsets) {
            letters[run].fill(unknown_letters.get(index) as u8);
        }
        for (_, run) in self.runs(LOWER_CASE, &offsets) {
            letters[run].make_ascii_lowercase();
        }
        letters
    }

    /// The numbered runs of a column of starts and ends that meet `within`, relative to its start.
    /// A last run with no end goes on to the end of the text.
    fn runs(&self, name: &str, within: &Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let bounds = self.columns.column(name);
        let Range { start: from, end: to } = *within;
        let bound = move |index: usize| if index < bounds.len() { bounds.get(index) } else { usize::MAX };
        let first = partition_point(0..bounds.len(), |index| bound(index) <= from) / 2;
        (first..).take_while(move |run| bound(2 * run) < to).map(move |run| {
            let start = bound(2 * run).max(from);
            (run, start - from..bound(2 * run + 1).clamp(start, to) - from)
        })
    }
}
