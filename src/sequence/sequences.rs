//! Records gathered in memory, ready to be indexed.

use std::fmt;

use super::digest::ContentHasher;
use super::{Alphabet, Digest};
use crate::error::{Error, Result};
use crate::units;

/// Byte strings laid end to end.
#[derive(Clone, Default)]
pub(super) struct Strings {
    pub bytes: Vec<u8>,
    pub ends: Vec<usize>,
}

impl Strings {
    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.close();
    }

    /// Makes one string of what was appended to `bytes` since the last.
    pub fn close(&mut self) {
        self.ends.push(self.bytes.len());
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.ends.len()).map(|index| self.get(index))
    }
}

/// The records of a dataset before indexing, at one byte a letter.
///
/// Fill it with [`push`](Self::push) or from files with [`read`](Self::read).
#[derive(Clone)]
pub struct Sequences {
    pub(super) alphabet: Alphabet,
    pub(super) names: Strings,
    /// What follows the name in each header, including the white space that separates them.
    pub(super) descriptions: Strings,
    pub(super) letters: Strings,
    /// Whether some letters count as unknown only because they are in lower case.
    pub(crate) masked: bool,
}

impl Sequences {
    /// An empty set of records.
    pub fn new(alphabet: Alphabet) -> Self {
        Self {
            alphabet,
            names: Strings::default(),
            descriptions: Strings::default(),
            letters: Strings::default(),
            masked: false,
        }
    }

    /// Adds a record. Its name is `header` up to the first white space.
    ///
    /// Fails if the header has no name or more than one line.
    pub fn push(&mut self, header: impl AsRef<[u8]>, letters: impl AsRef<[u8]>) -> Result<()> {
        let header = header.as_ref().trim_ascii();
        if header.is_empty() || header.contains(&b'\n') || header.contains(&b'\r') {
            return Err(Error::invalid("header", header, "must be one line that starts with a name"));
        }
        self.push_header(header);
        self.letters.push(letters.as_ref());
        Ok(())
    }

    pub(super) fn push_header(&mut self, header: &[u8]) {
        let (name, description) = split_header(header);
        self.names.push(name);
        self.descriptions.push(description);
    }

    /// Appends a letter to the last record, which is first begun if there is none.
    pub(crate) fn push_letter(&mut self, letter: u8) {
        if self.letters.ends.pop().is_none() {
            self.push_header(b"sequence");
        }
        self.letters.bytes.push(letter);
        self.letters.close();
    }

    /// The code of a letter, unless it is unknown or masked.
    #[inline]
    pub(crate) fn code(&self, letter: u8) -> Option<u8> {
        self.alphabet.code(letter).filter(|_| !(self.masked && letter.is_ascii_lowercase()))
    }

    pub(crate) fn header_bytes(&self) -> usize {
        self.names.bytes.len() + self.descriptions.bytes.len()
    }

    /// The header and the letters of each record.
    pub fn records(&self) -> impl Iterator<Item = (Vec<u8>, &[u8])> {
        self.names
            .iter()
            .zip(self.descriptions.iter())
            .map(|(name, description)| [name, description].concat())
            .zip(self.letters.iter())
    }

    /// The alphabet, as given or detected.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The number of records.
    pub fn record_count(&self) -> usize {
        self.names.ends.len()
    }

    /// The number of letters in all records, unknown ones included.
    pub fn length(&self) -> usize {
        self.letters.bytes.len()
    }

    /// The digest that an index of these records has. It takes one pass over them.
    pub fn digest(&self) -> Digest {
        let mut hasher = ContentHasher::new(self.alphabet);
        for strings in [&self.names, &self.descriptions, &self.letters] {
            hasher.begin_strings(strings.ends.iter().copied());
            hasher.update(&strings.bytes);
        }
        hasher.finish(self.masked)
    }
}

/// A header's name, and all that follows it.
pub(super) fn split_header(header: &[u8]) -> (&[u8], &[u8]) {
    header.split_at(header.iter().position(u8::is_ascii_whitespace).unwrap_or(header.len()))
}

impl fmt::Debug for Sequences {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Sequences")
            .field("alphabet", &self.alphabet)
            .field("records", &self.names.ends.len())
            .field("length", &self.length())
            .finish()
    }
}

/// What a dataset holds, as a note says it.
pub(crate) fn describe_content(alphabet: Alphabet, records: usize, length: usize) -> String {
    let plural = if records == 1 { "" } else { "s" };
    format!("{} letters of {alphabet} in {} record{plural}", units::count(length), units::count(records))
}
