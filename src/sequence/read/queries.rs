//! Streams the patterns or words of a file, a batch at a time.

use std::fmt;
use std::path::Path;

use super::format::{self, Format};
use super::limit::Limit;
use super::lines::{Lines, MAX_LINE};
use super::oligo;
use super::records::Records;
use super::survey::evident_alphabet;
use super::table::{ColumnChoice, Content, Table};
use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::Alphabet;
use crate::sequence::sequences::{Strings, split_header};

/// A batch ends at this many queries, or sooner if they are long.
const BATCH_QUERIES: usize = 1 << 14;
const BATCH_LETTERS: usize = 1 << 24;

/// A pattern, word or query sequence as the user gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query<'a> {
    /// The header up to the first white space, or the letters if there is none.
    pub name: &'a [u8],
    /// What follows the name in the header, with the white space that parts them.
    pub description: &'a [u8],
    /// The letters as they were written.
    pub letters: &'a [u8],
    /// The line where it starts, if it came from a file.
    pub line: Option<u64>,
    /// Whether it is a FASTQ read, in which N is a failed call and not a wildcard.
    pub is_read: bool,
    /// A read's qualities, as FASTQ writes them. Other queries have none.
    pub qualities: &'a [u8],
}

/// Queries that lie end to end in memory, because short ones come by the million.
#[derive(Clone, Default)]
pub struct QueryBatch {
    names: Strings,
    descriptions: Strings,
    letters: Strings,
    /// Those of reads lie at the same offsets as their letters.
    qualities: Vec<u8>,
    lines: Vec<u64>,
    are_reads: bool,
}

impl QueryBatch {
    /// The number of queries.
    pub fn len(&self) -> usize {
        self.letters.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The query at `index`.
    ///
    /// # Panics
    /// If `index` is out of range.
    #[inline]
    pub fn query(&self, index: usize) -> Query<'_> {
        let (name, letters) = (self.names.get(index), self.letters.get(index));
        let name = if name.is_empty() { letters } else { name };
        Query {
            name,
            description: self.descriptions.get(index),
            letters,
            line: self.lines.get(index).copied(),
            is_read: self.are_reads,
            qualities: self
                .qualities
                .get(self.letters.ends[index] - letters.len()..self.letters.ends[index])
                .unwrap_or_default(),
        }
    }

    /// Queries from their names and letters. Those that are written as on an oligo order are read so if `takes_oligos`.
    pub(crate) fn of_given(given: &[(Vec<u8>, Vec<u8>)], takes_oligos: bool, progress: &dyn Progress) -> Self {
        let (mut batch, mut is_noted) = (Self::default(), false);
        for (name, written) in given {
            let oligo = takes_oligos.then(|| oligo::read(written)).flatten();
            if let Some(oligo) = oligo.as_ref().filter(|_| !std::mem::replace(&mut is_noted, true)) {
                progress.note(&oligo::describe(written, oligo));
            }
            batch.names.push(if name.is_empty() { written } else { name });
            batch.descriptions.close();
            batch.letters.push(oligo.as_ref().map_or(written, |oligo| &oligo.letters));
        }
        batch
    }

    /// The queries in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Query<'_>> {
        (0..self.len()).map(|index| self.query(index))
    }
}

/// Queries that are named by their own letters.
impl<T: AsRef<[u8]>> FromIterator<T> for QueryBatch {
    fn from_iter<I: IntoIterator<Item = T>>(queries: I) -> Self {
        let mut batch = Self::default();
        for letters in queries {
            batch.names.close();
            batch.descriptions.close();
            batch.letters.push(letters.as_ref());
        }
        batch
    }
}

/// How a file of patterns is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct PatternOptions {
    /// Whether the patterns are regular expressions.
    pub regex: bool,
    /// The columns of a table that hold the patterns. With none, their content and their titles decide.
    pub columns: Vec<ColumnChoice>,
}

/// The queries of a file: records of any format, one a line, or a table of names and sequences. Names may repeat.
pub struct Queries<'a> {
    records: Records<'a>,
    layout: Layout,
    alphabet: Alphabet,
    /// Whether the queries are whole sequences, and not patterns.
    are_sequences: bool,
    are_regexes: bool,
    has_started: bool,
}

enum Layout {
    Records,
    Table(Box<Table<'static>>),
    /// Each line is a pattern of text, in which any byte may stand.
    Lines,
}

impl<'a> Queries<'a> {
    /// Opens a file of patterns, or standard input for `-`. `progress` advances by the bytes read.
    pub fn open(path: impl AsRef<Path>, alphabet: Alphabet, progress: &'a dyn Progress) -> Result<Self> {
        Self::open_patterns(path, alphabet, &PatternOptions::default(), progress)
    }

    /// Like [`open`](Self::open), for regular expressions or chosen columns.
    pub(crate) fn open_patterns(
        path: impl AsRef<Path>,
        alphabet: Alphabet,
        options: &PatternOptions,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let is_text = alphabet == Alphabet::Text;
        let mut records = Records::new(Lines::open(path.as_ref(), progress)?, is_text, Limit::of_memory(None))?;
        records.source.verbatim |= options.regex;
        records.source.allows_oligos = alphabet == Alphabet::Dna && records.source.format == Format::Fasta;
        let layout = if records.has_headers() {
            if !options.columns.is_empty() {
                return Err(records
                    .source
                    .lines
                    .error_at(0, "this is not a table, so it has no columns to choose")
                    .settled_by(&["column"]));
            }
            Layout::Records
        } else if is_text && options.columns.is_empty() {
            Layout::Lines
        } else {
            let lines = &mut records.source.lines;
            format::refuse_foreign(lines, !options.columns.is_empty() || options.regex)?;
            let content = if options.regex { Content::Regexes(alphabet) } else { Content::Patterns(alphabet) };
            Layout::Table(Box::new(Table::open(lines, content, &options.columns, MAX_LINE)?))
        };
        Ok(Self { records, layout, alphabet, are_sequences: false, are_regexes: options.regex, has_started: false })
    }

    /// Opens a file of whole sequences. One with no header is a table or one sequence, and one that plainly
    /// starts in another alphabet is an error.
    pub fn open_sequences(path: impl AsRef<Path>, alphabet: Alphabet, progress: &'a dyn Progress) -> Result<Self> {
        let lines = Lines::open(path.as_ref(), progress)?;
        let records = Records::new(lines, alphabet == Alphabet::Text, Limit::of_memory(None))?.expect_sequences()?;
        Ok(Self {
            records,
            layout: Layout::Records,
            alphabet,
            are_sequences: true,
            are_regexes: false,
            has_started: false,
        })
    }

    /// Replaces `batch` with the next few thousand queries, or with none at the end of the file.
    /// A file that holds none at all is an error.
    pub fn read(&mut self, batch: &mut QueryBatch) -> Result<()> {
        batch.names.clear();
        batch.descriptions.clear();
        batch.letters.clear();
        batch.qualities.clear();
        batch.lines.clear();
        batch.are_reads = self.records.source.format == Format::Fastq;
        while batch.len() < BATCH_QUERIES
            && batch.letters.bytes.len() + batch.names.bytes.len() + batch.descriptions.bytes.len() < BATCH_LETTERS
            && let Some(line) = self.read_one(batch)?
        {
            let header = &self.records.header;
            let (name, description) =
                if matches!(self.layout, Layout::Records) { split_header(header) } else { (&header[..], &[][..]) };
            batch.names.push(name);
            batch.descriptions.push(description);
            batch.letters.close();
            batch.lines.push(line);
        }
        if std::mem::replace(&mut self.has_started, true) { Ok(()) } else { self.check_first(batch) }
    }

    /// A file of the wrong alphabet would otherwise pass for one that has no matches.
    fn check_first(&self, batch: &QueryBatch) -> Result<()> {
        let has_header_only = matches!(&self.layout, Layout::Table(table) if table.has_header());
        let header_only = || self.records.source.lines.error_at(0, "the table has a header and no sequence below it");
        let first = batch
            .iter()
            .next()
            .ok_or_else(|| if has_header_only { header_only() } else { self.records.no_sequence() })?;
        if self.are_sequences && batch.letters.bytes.is_empty() && self.records.source.lines.line().is_none() {
            return Err(self.records.no_sequence());
        }
        let is_checked = self.are_sequences && self.alphabet != Alphabet::Text;
        match evident_alphabet(first.letters).filter(|&found| is_checked && found != self.alphabet) {
            Some(found) => {
                let problem =
                    format!("this record is {found}, and the dataset is {}; give a file of that", self.alphabet);
                Err(self.records.source.lines.error_at(batch.lines[0], problem))
            }
            None => Ok(()),
        }
    }

    /// Appends the letters of the next query to `batch`, and returns its line.
    fn read_one(&mut self, batch: &mut QueryBatch) -> Result<Option<u64>> {
        let (letters, lines) = (&mut batch.letters.bytes, &mut self.records.source.lines);
        let (before, takes_oligos) = (
            letters.len(),
            self.alphabet == Alphabet::Dna && !self.are_sequences && !self.are_regexes && !batch.are_reads,
        );
        let line = match &mut self.layout {
            Layout::Records => self.records.read(letters, Some(&mut batch.qualities))?,
            Layout::Lines => {
                lines.skip_while(<[u8]>::is_empty)?;
                let number = lines.line().map(|line| letters.extend_from_slice(line)).map(|()| lines.number());
                return lines.advance().map(|()| number);
            }
            Layout::Table(table) => {
                self.records.header.clear();
                // Most lines of a long list are letters alone, and need no parsing.
                let is_plain = |line: &&[u8]| {
                    let is_bases = line.iter().fold(true, |all, byte| all & matches!(byte, b'A' | b'C' | b'G' | b'T'));
                    let is_peptide = || {
                        self.alphabet == Alphabet::Protein && line.len() > 2 && line.iter().all(u8::is_ascii_uppercase)
                    };
                    !line.is_empty() && (is_bases || is_peptide())
                };
                if let Some(line) = lines.line().filter(|line| table.is_at_plain_list() && is_plain(line)) {
                    letters.extend_from_slice(line);
                    let number = lines.number();
                    return lines.advance().map(|()| Some(number));
                }
                let Some(entry) = table.next(lines)? else { return Ok(None) };
                if matches!(&entry.value[..], b"NA" | b"nan" | b"NaN") && self.alphabet != Alphabet::Text {
                    lines.note_once_at(
                        "missing",
                        entry.line,
                        "taking this for a pattern, although it may mark a missing value",
                    );
                }
                self.records.header = lines.decode(&entry.full_name()).into_owned().into();
                let is_verbatim = self.are_regexes || self.alphabet == Alphabet::Text;
                let has_groups = entry.value.iter().any(u8::is_ascii_whitespace);
                if is_verbatim || !has_groups || (takes_oligos && oligo::read(&entry.value).is_some()) {
                    letters.extend(entry.value);
                } else {
                    let joined = join_groups(&entry.value, !entry.name.is_empty() || table.has_header());
                    if entry
                        .value
                        .split(u8::is_ascii_whitespace)
                        .any(|group| (11..entry.value.len()).contains(&group.len()))
                    {
                        lines.note_once_at(
                            "groups",
                            entry.line,
                            "joining the groups of letters in this cell, and in others like it, into one pattern",
                        );
                    }
                    let problem = "this has a space; separate a name from its sequence with a tab or a comma";
                    letters.extend(joined.ok_or_else(|| lines.error_at(entry.line, problem))?);
                }
                Some(entry.line)
            }
        };
        let is_foreign =
            |any: bool, letter: &u8| any | matches!(letter & !0x20, b'E' | b'F' | b'I' | b'L' | b'O' | b'P' | b'Q');
        if let Some(line) = line.filter(|_| {
            self.are_sequences && self.alphabet == Alphabet::Dna && letters[before..].iter().fold(false, is_foreign)
        }) {
            let message = "this record has letters that are no bases or IUPAC codes, which match nothing; check it for stray words";
            self.records.source.lines.note_once_at("stray words", line, message);
        }
        if let Some((line, oligo)) =
            line.filter(|_| takes_oligos).and_then(|line| Some((line, oligo::read(&letters[before..])?)))
        {
            let written = letters.split_off(before);
            self.records.source.lines.note_once_at("oligo", line, &oligo::describe(&written, &oligo));
            letters.extend(oligo.letters);
            if self.records.header.is_empty() {
                self.records.header = written;
            }
        }
        Ok(line)
    }
}

/// The letters of a pattern that may be written in groups. Unless it `is_one_cell` for certain, a first group could be
/// a name, and only triplets are joined.
fn join_groups(written: &[u8], is_one_cell: bool) -> Option<Vec<u8>> {
    let groups: Vec<_> = written.split(u8::is_ascii_whitespace).filter(|group| !group.is_empty()).collect();
    let are_triplets = groups.len() >= 3
        && groups.iter().rev().skip(1).all(|group| group.len() == 3)
        && groups[groups.len() - 1].len() <= 3;
    let is_lower_case = |group: &&[u8]| group.iter().any(u8::is_ascii_lowercase);
    let has_one_case = groups.iter().all(is_lower_case) || !groups.iter().any(is_lower_case);
    (is_one_cell || groups.len() == 1 || (are_triplets && has_one_case)).then(|| groups.concat())
}

impl fmt::Debug for QueryBatch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Debug for Queries<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Queries").field("line", &self.records.source.lines.number()).finish_non_exhaustive()
    }
}
