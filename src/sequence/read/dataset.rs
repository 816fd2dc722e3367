//! Gathers the records of one dataset from its files.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::limit::{BYTES_PER_RECORD, Limit, MOST_RECORDS};
use super::lines::Lines;
use super::records::Records;
use crate::column::with_huge_capacity;
use crate::error::{Error, Result};
use crate::progress::{Progress, check_cancelled};
use crate::sequence::sequences::Strings;
use crate::sequence::{Alphabet, Sequences};
use crate::setters::setters;

/// How [`Sequences::read`] takes its files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The alphabet. If none is given, the letters decide between DNA and protein.
    pub alphabet: Option<Alphabet>,
    /// Whether a repeated record name becomes `NAME_2`, `NAME_3` and so on, rather than an error.
    pub rename_duplicates: bool,
    /// Whether lower case counts as unknown. It has no effect on the text alphabet.
    pub skip_masked: bool,
    /// The most letters that are taken.
    pub max_letters: Option<u64>,
    /// The memory, in bytes, that the input must be fit to be indexed in. By default, what is available.
    pub memory: Option<u64>,
}

impl ReadOptions {
    setters! {
        /// Sets the alphabet. By default it is detected from the letters.
        alphabet: impl Into<Option<Alphabet>>,
        /// Sets whether repeated record names are numbered instead of refused.
        rename_duplicates: bool,
        /// Sets whether lower-case letters count as unknown.
        skip_masked: bool,
        /// Refuses input with more letters than this.
        max_letters: impl Into<Option<u64>>,
        /// Refuses input that cannot be indexed in this many bytes of memory.
        memory: impl Into<Option<u64>>,
    }
}

/// The file and line of a record's header.
type Origin<'a> = (&'a Path, u64);

impl Sequences {
    /// Reads FASTA, FASTQ, GenBank, EMBL, GFF3, PIR or 2bit files, tables of named sequences or bare
    /// sequences, plain or compressed with gzip,
    /// bzip2, xz or zstd; `-` is standard input. Under the text alphabet, a file that does not
    /// start with a header is one record, byte for byte.
    ///
    /// A malformed file is an [`Error::Input`] with the line at fault.
    pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions, progress: &dyn Progress) -> Result<Self> {
        let (sequences, unknown) = Self::read_and_count_unknown(paths, options, progress)?;
        if unknown > 0 {
            let kinds = if sequences.masked { "masked or unknown" } else { "unknown" };
            let (length, alphabet) = (sequences.length(), sequences.alphabet);
            progress.note(&format!(
                "{unknown} of {length} letters are {kinds} in {alphabet}; they keep their positions and match nothing"
            ));
        }
        Ok(sequences)
    }

    /// Takes records that are in memory, each a header and its letters, under the same options as a file. The letters
    /// may have white space between them, unless the alphabet is text.
    pub fn of_records(
        records: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (mut sequences, path) = (Self::new(options.alphabet.unwrap_or(Alphabet::Dna)), Path::new("the records"));
        let is_text = sequences.alphabet == Alphabet::Text;
        for (header, letters) in records {
            let letters =
                Vec::from_iter(letters.as_ref().iter().copied().filter(|byte| is_text || !byte.is_ascii_whitespace()));
            if let Some(byte) =
                letters.iter().find(|byte| !(is_text || byte.is_ascii_alphabetic() || b"-.*".contains(byte)))
            {
                let problem = format!("has '{}', which is no letter of DNA or protein", byte.escape_ascii());
                return Err(Error::invalid("record", header, problem).settled_by(&["alphabet text"]));
            }
            sequences.push(header, letters)?;
        }
        if sequences.length() == 0 {
            return Err(Error::input(path, None, "there are no letters to index"));
        }
        if let Some(limit) = options.max_letters.filter(|&limit| sequences.length() as u64 > limit) {
            return Err(Error::input(path, None, format!("there are more letters than the limit of {limit}")));
        }
        let origins = Vec::from_iter((1..).map(|number| (path, number)).take(sequences.record_count()));
        sequences.separate_names(&origins, options.rename_duplicates)?;
        sequences.survey(options).map_err(|[dna, protein]| {
            let problem = format!("is protein, but '{}' is DNA", String::from_utf8_lossy(sequences.names.get(dna)));
            Error::invalid("record", sequences.names.get(protein), problem).settled_by(&["alphabet"])
        })?;
        Ok(sequences)
    }

    /// Like [`read`](Self::read), but the number of unknown letters is returned and not noted.
    pub(crate) fn read_and_count_unknown(
        paths: &[impl AsRef<Path>],
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<(Self, usize)> {
        let sizes = paths.iter().map(|path| Some(path.as_ref().metadata().ok()?.len()).filter(|&size| size > 0));
        let size: Option<u64> = sizes.sum();
        progress.begin("reading", size);

        let mut sequences = Self::new(options.alphabet.unwrap_or(Alphabet::Dna));
        let mut origins = Vec::new();
        let room = Limit::of_memory(options.memory);
        // Page faults would otherwise take longer than the reading.
        sequences.letters.bytes = with_huge_capacity(room.letters.min(size.unwrap_or(0) as usize));
        for path in paths {
            let verbatim = sequences.alphabet == Alphabet::Text;
            let lines = Lines::open_as(path.as_ref(), verbatim, progress)?;
            let records =
                Records::new(lines, verbatim, room.clone().or_stated(options.max_letters))?.expect_sequences()?;
            sequences.read_file(path.as_ref(), records, &room, &mut origins)?;
        }
        check_cancelled(progress)?;
        sequences.separate_names(&origins, options.rename_duplicates)?;
        let unknown = sequences.survey(options).map_err(|[dna, protein]| {
            let [name, other] = [protein, dna].map(|record| String::from_utf8_lossy(sequences.names.get(record)));
            let ((path, line), (other_path, other_line)) = (origins[protein], origins[dna]);
            let problem = format!(
                "the record '{name}' is protein, but '{other}' in {}, line {other_line}, is DNA; \
                 index them apart, or choose the alphabet",
                other_path.display()
            );
            Error::input(path, Some(line), problem).settled_by(&["alphabet"])
        })?;
        Ok((sequences, unknown))
    }

    fn read_file<'a>(
        &mut self,
        path: &'a Path,
        mut records: Records<'_>,
        room: &Limit,
        origins: &mut Vec<Origin<'a>>,
    ) -> Result<()> {
        let before = self.length();
        while let Some(line) = records.read(&mut self.letters.bytes, None)? {
            if records.header.is_empty() {
                return Err(records.source.lines.error_at(line, "this header has no name; give it one"));
            }
            self.letters.close();
            self.push_header(&records.header);
            origins.push((path, line));
            if origins.len() > MOST_RECORDS {
                return Err(records.source.lines.error_at(line, "there are over a billion records; split the input"));
            }
            if self.length() + self.header_bytes() + BYTES_PER_RECORD * origins.len() > room.letters {
                return Err(room.error(&records.source.lines, line));
            }
        }
        if self.length() == before { Err(records.no_sequence()) } else { Ok(()) }
    }

    /// Rows and regions tell records apart by name, so no two may share one.
    fn separate_names(&mut self, origins: &[Origin], rename: bool) -> Result<()> {
        let mut first_with = HashMap::with_capacity(origins.len());
        let mut repeated = HashSet::new();
        for (record, name) in self.names.iter().enumerate() {
            let first = *first_with.entry(name).or_insert(record);
            if first != record && !rename {
                let ((path, line), (first_path, first_line)) = (origins[record], origins[first]);
                let problem = format!(
                    "the record name '{}' was already used in {}, line {first_line}; \
                     rename one, or have the repeats numbered",
                    String::from_utf8_lossy(name),
                    first_path.display()
                );
                return Err(Error::input(path, Some(line), problem).settled_by(&["rename_duplicates"]));
            } else if first != record {
                repeated.insert(record);
            }
        }
        if repeated.is_empty() {
            return Ok(());
        }
        let mut names = Strings::default();
        let mut last_numbers = HashMap::new();
        for (record, name) in self.names.iter().enumerate() {
            let mut unique = name.to_vec();
            while repeated.contains(&record) && first_with.contains_key(unique.as_slice()) {
                let number = last_numbers.entry(name).or_insert(1usize);
                *number += 1;
                unique = [name, format!("_{number}").as_bytes()].concat();
            }
            names.push(&unique);
        }
        self.names = names;
        Ok(())
    }
}
