//! Patterns, checked against an alphabet and packed.

use crate::error::{Error, Result};
use crate::sequence::{Alphabet, PackedWord, Query};

/// The codes that match at one place of a DNA or protein pattern, a bit each.
pub(super) type Class = u32;

/// What [`search`](super::search) looks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub(super) alphabet: Alphabet,
    pub(super) forward: Letters,
    /// The reverse complement, if this is DNA and that is another pattern.
    pub(super) reverse: Option<Letters>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Letters {
    Plain(PackedWord),
    Degenerate(Vec<Class>),
}

impl Pattern {
    /// A pattern in which each IUPAC code matches the letters it stands for.
    ///
    /// Fails if it is empty or has a letter that the alphabet lacks.
    pub fn new(alphabet: Alphabet, letters: impl AsRef<[u8]>) -> Result<Self> {
        Self::parse(alphabet, letters.as_ref(), false)
    }

    /// Like [`new`](Self::new), except that an unknown letter of a FASTQ read matches nothing.
    pub fn of_query(alphabet: Alphabet, query: &Query) -> Result<Self> {
        Self::parse(alphabet, query.letters(), query.is_read())
    }

    fn parse(alphabet: Alphabet, letters: &[u8], is_read: bool) -> Result<Self> {
        if letters.is_empty() {
            return Err(Error::invalid("pattern", "", "is empty; give at least one letter"));
        }
        let (packed, all_known) = PackedWord::pack(alphabet, letters);
        let forward = if all_known {
            Letters::Plain(packed)
        } else {
            let class_of = |meanings: &[u8]| {
                meanings.iter().filter_map(|&letter| alphabet.code(letter)).map(|code| 1 << code).sum()
            };
            let class = |&letter: &u8| match (alphabet.code(letter), alphabet.meanings(letter)) {
                (Some(code), _) => Ok(1 << code),
                (None, Some(meanings)) => Ok(if is_read { 0 } else { class_of(meanings) }),
                (None, None) if is_read && letter == b'.' => Ok(0),
                (None, None) => Err(alphabet.foreign_letter("pattern", letters, letter)),
            };
            Letters::Degenerate(letters.iter().map(class).collect::<Result<_>>()?)
        };
        let reverse =
            (alphabet == Alphabet::Dna).then(|| forward.reverse_complement()).filter(|reverse| *reverse != forward);
        Ok(Self { alphabet, forward, reverse })
    }

    /// The number of letters.
    pub fn length(&self) -> usize {
        match &self.forward {
            Letters::Plain(codes) => codes.view().len(),
            Letters::Degenerate(classes) => classes.len(),
        }
    }
}

impl Letters {
    fn reverse_complement(&self) -> Self {
        match self {
            Self::Plain(codes) => Self::Plain(codes.view().reverse_complement()),
            Self::Degenerate(classes) => {
                Self::Degenerate(classes.iter().rev().map(|class| class.reverse_bits() >> (Class::BITS - 4)).collect())
            }
        }
    }
}
