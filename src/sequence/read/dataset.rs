//! Gathers the records of one dataset from its files.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::dataset_name;
use super::lines::Lines;
use super::records::Records;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::sequence::sequences::Strings;
use crate::sequence::{Alphabet, Sequences};

/// How [`Sequences::read`] takes its files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The alphabet. If none is given, the letters decide between DNA and protein.
    pub alphabet: Option<Alphabet>,
    /// Whether a repeated record name becomes `NAME_2`, `NAME_3` and so on, rather than an error.
    pub rename_duplicates: bool,
}

/// The file and line of a record's header.
type Origin<'a> = (&'a Path, u64);

impl Sequences {
    /// Reads FASTA or FASTQ files, plain or gzip; `-` is standard input. Under the text alphabet,
    /// a file that does not start with a header is one record, byte for byte.
    ///
    /// A malformed file is an [`Error::Input`] with the line at fault.
    pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions, progress: &dyn Progress) -> Result<Self> {
        let sizes = paths.iter().map(|path| Some(path.as_ref().metadata().ok()?.len()).filter(|&size| size > 0));
        progress.begin("reading", sizes.sum());

        let mut sequences = Self::new(options.alphabet.unwrap_or(Alphabet::Dna));
        let mut origins = Vec::new();
        for path in paths {
            sequences.read_file(path.as_ref(), &mut origins, progress)?;
        }
        sequences.separate_names(&origins, options.rename_duplicates)?;
        sequences.alphabet = options.alphabet.unwrap_or_else(|| Alphabet::detect(&sequences.letters.bytes));
        Ok(sequences)
    }

    fn read_file<'a>(&mut self, path: &'a Path, origins: &mut Vec<Origin<'a>>, progress: &dyn Progress) -> Result<()> {
        let verbatim = self.alphabet == Alphabet::Text;
        let mut records = Records::new(Lines::open(path, progress)?, verbatim)?;
        let before = self.length();
        if records.format.is_some() {
            while let Some(line) = records.read(&mut self.letters.bytes)? {
                if records.header.is_empty() {
                    return Err(records.lines.error_at(line, "this header has no name; give it one"));
                }
                self.letters.close();
                self.push_header(&records.header);
                origins.push((path, line));
            }
        } else if verbatim {
            records.lines.read_rest(&mut self.letters.bytes)?;
            self.letters.close();
            self.push_header(dataset_name(path).replace(char::is_whitespace, "_").as_bytes());
            origins.push((path, 1));
        } else if records.lines.line().is_some() {
            return Err(records.lines.error(
                "this is not FASTA, FASTQ or a bustree index; sequences start with a '>' or '@' header, \
                 and plain text needs --alphabet text",
            ));
        }
        if self.length() == before {
            return Err(records.lines.error_at(0, "the file holds no sequence; check that it was copied whole"));
        }
        Ok(())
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
                     rename one, or index with --rename-duplicates",
                    String::from_utf8_lossy(name),
                    first_path.display()
                );
                return Err(Error::Input { path: path.to_owned(), line: Some(line), problem });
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
