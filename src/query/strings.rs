//! The queries that take strings and need no index: `compare`, `rotate` and `periods`.

use std::ffi::OsStr;
use std::fmt;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::extract::push_sequence;
use crate::error::{Error, Result};
use crate::output::{Format, Row, Rows, Sink, Value};
use crate::progress::{Progress, SharedProgress, Silent};
use crate::rows::{Comparison, ComparisonFields, Property, PropertyFields, Sequence};
use crate::sequence::{Alphabet, ReadOptions, Sequences};
use crate::setters::setters;
use crate::strings::{self, Costs, Periodicity};

/// How far apart two strings are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// Substitutions alone.
    Hamming,
    /// Insertions, deletions and substitutions, at these costs.
    Levenshtein(Costs),
    /// Those, and swaps of neighbours, each at a cost of 1.
    Transposition,
    /// Insertions alone.
    Episode,
    /// The length of the longest common subsequence, of any number of strings.
    Subsequence,
}

impl Measure {
    fn name(self) -> &'static str {
        match self {
            Self::Hamming => "hamming",
            Self::Levenshtein(_) => "levenshtein",
            Self::Transposition => "transposition",
            Self::Episode => "episode",
            Self::Subsequence => "subsequence",
        }
    }
}

/// Strings to compare or describe, given directly or as the records of sequence files.
///
/// ```
/// use bustree::query::{Measure, Strings};
/// use bustree::rows::Value;
/// use bustree::strings::Costs;
///
/// let rows = Strings::new(["kitten", "sitting"]).compare(Measure::Levenshtein(Costs::UNIT)).to_vec()?;
/// assert_eq!(rows[0].value, Value::Integer(3));
/// assert_eq!(Strings::new(["GATTACA"]).rotate().to_vec()?[0].letters, "ACAGATT");
/// assert_eq!(Strings::new(["abaababa"]).periods().to_vec()?[0].value, Value::Text("5,7,8".into()));
/// # Ok::<(), bustree::Error>(())
/// ```
#[derive(Clone)]
pub struct Strings {
    given: Vec<Vec<u8>>,
    files: Vec<PathBuf>,
    alphabet: Option<Alphabet>,
    progress: SharedProgress,
}

/// A string as it was written, and as it is compared.
struct Given {
    header: Vec<u8>,
    written: Vec<u8>,
    letters: Vec<u8>,
    /// The alphabet, unless it is a guess at a word in which B or X is a letter like any other.
    alphabet: Option<Alphabet>,
}

impl Strings {
    /// These strings.
    pub fn new(strings: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let given = strings.into_iter().map(|string| string.as_ref().to_vec()).collect();
        Self { given, files: Vec::new(), alphabet: None, progress: Arc::new(Silent) }
    }

    /// The records of these sequence files.
    pub fn from_files(files: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { files: files.into_iter().map(Into::into).collect(), ..Self::new([""; 0]) }
    }

    setters! {
        /// The alphabet, which is otherwise detected. Case matters only in text.
        alphabet: impl Into<Option<Alphabet>>,
        /// Who receives the notes.
        progress: Arc<dyn Progress + Send>,
    }

    /// The distance, and then the two lines of an alignment or the letters of the common subsequence.
    ///
    /// It takes time in proportion to the product of the lengths, and memory in proportion to their sum.
    pub fn compare(self, measure: Measure) -> Rows<Comparison> {
        self.rows(move |mut strings, sink| {
            for (index, string) in strings.iter_mut().enumerate() {
                string.mark_unknown(u8::from(index > 0));
            }
            let mut push = |measure: &str, value| sink.push(ComparisonFields { measure, value });
            let (alignment, first, second) = match (&strings[..], measure) {
                ([first, _, ..], Measure::Subsequence) => {
                    let offsets =
                        strings::common_subsequence(&Vec::from_iter(strings.iter().map(|string| &string.letters[..])))?;
                    push(measure.name(), Value::count(offsets.len()))?;
                    return push(
                        "letters",
                        Value::text(Vec::from_iter(offsets.into_iter().map(|offset| first.written[offset]))),
                    );
                }
                ([first, second], Measure::Hamming) => {
                    (Some(strings::hamming(&first.letters, &second.letters)?), first, second)
                }
                ([first, second], Measure::Episode) => {
                    (strings::episode(&first.letters, &second.letters), first, second)
                }
                ([first, second], _) => {
                    let costs = if let Measure::Levenshtein(costs) = measure { costs } else { Costs::TRANSPOSING };
                    (Some(strings::align(&first.letters, &second.letters, costs)?), first, second)
                }
                _ => {
                    let (name, count) = (measure.name(), strings.len());
                    return Err(Error::conflict(format!(
                        "{name} compares two strings, and there are {count}; only subsequence takes more"
                    )));
                }
            };
            push(
                measure.name(),
                alignment.as_ref().map_or(Value::Missing, |alignment| Value::count(alignment.distance)),
            )?;
            let lines = alignment.into_iter().flat_map(|alignment| alignment.rows(&first.written, &second.written));
            ["first", "second"].into_iter().zip(lines).try_for_each(|(side, line)| push(side, Value::text(line)))
        })
    }

    /// Each string turned to its smallest rotation, in linear time. They can also be written as FASTA.
    pub fn rotate(self) -> Rows<Sequence> {
        let rows = self.rows(|strings, sink| {
            strings.into_iter().try_for_each(|mut string| {
                string.written.rotate_left(strings::smallest_rotation(&string.letters));
                push_sequence(sink, &string.header, &string.written)
            })
        });
        rows.also_as(&[Format::Fasta])
    }

    /// The periods and borders of the one string, in linear time.
    pub fn periods(self) -> Rows<Property> {
        self.rows(|strings, sink| {
            let found = match &strings[..] {
                [string] if !string.letters.is_empty() => Periodicity::of(&string.letters),
                _ => {
                    return Err(Error::conflict(
                        "periods takes one string, or a file of one record, with at least one letter",
                    ));
                }
            };
            let properties = [
                ("periods", Value::text(found.periods.iter().join(","))),
                ("borders", Value::text(found.borders.iter().join(","))),
                ("primitive", Value::text(found.is_primitive.to_string())),
                ("overlap", Value::count(found.overlap)),
                ("growth", Value::count(found.growth)),
                ("autocorrelation", Value::count(found.autocorrelation)),
            ];
            properties.into_iter().try_for_each(|(key, value)| sink.push(PropertyFields { key, value }))
        })
    }

    fn rows<R: Row>(
        self,
        produce: impl FnOnce(Vec<Given>, &mut Sink<'_, R>) -> Result<()> + Send + 'static,
    ) -> Rows<R> {
        Rows::new(Arc::clone(&self.progress), move |sink| produce(self.read()?, sink))
    }

    fn read(&self) -> Result<Vec<Given>> {
        let given = |alphabet: Alphabet, header, written: &[u8]| Given {
            header,
            written: written.to_vec(),
            letters: alphabet.normalize(written),
            alphabet: Some(alphabet),
        };
        if !self.files.is_empty() {
            let options = ReadOptions { alphabet: self.alphabet, rename_duplicates: true, ..ReadOptions::default() };
            let sequences = Sequences::read(&self.files, &options, &*self.progress)?;
            return Ok(sequences
                .records()
                .map(|(header, letters)| given(sequences.alphabet(), header, letters))
                .collect());
        }
        if let Some(path) =
            self.given.iter().map(|string| Path::new(OsStr::from_bytes(string))).find(|path| path.is_file())
        {
            self.progress.note(&format!("taking '{}' as a string, and not as the file of that name", path.display()));
        }
        let all = self.given.concat();
        let guess = if all.iter().all(u8::is_ascii_alphabetic) { Alphabet::detect(&all) } else { Alphabet::Text };
        let alphabet = self.alphabet.unwrap_or(guess);
        let is_sure =
            self.alphabet.is_some() || all.iter().all(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase()));
        let typed = |string: &Vec<u8>| Given {
            alphabet: is_sure.then_some(alphabet),
            ..given(alphabet, b"string".to_vec(), string)
        };
        Ok(self.given.iter().map(typed).collect())
    }
}

impl Given {
    /// Replaces each unknown letter by `mark`, so that it differs from those of other strings.
    fn mark_unknown(&mut self, mark: u8) {
        let Some(alphabet) = self.alphabet else { return };
        self.letters.iter_mut().filter(|letter| alphabet.code(**letter).is_none()).for_each(|letter| *letter = mark);
    }
}

impl fmt::Debug for Strings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Strings")
            .field("given", &self.given.len())
            .field("files", &self.files)
            .finish_non_exhaustive()
    }
}
