//! Patterns, checked against an alphabet and packed.

use std::ops::Range;

use super::{Differences, SearchOptions};
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, PackedWords, Query, Word};

/// The codes that match at one place of a DNA or protein pattern, a bit each.
pub(super) type Class = u32;

/// What [`search_many`](super::search_many) looks for. In a pattern, each IUPAC code matches the
/// letters it stands for.
#[derive(Clone, Debug)]
pub struct Patterns<'a> {
    pub(super) options: &'a SearchOptions,
    pub(super) alphabet: Alphabet,
    words: PackedWords,
    classes: Vec<Class>,
    places: Vec<Place>,
}

/// Where a pattern's letters lie: in the words, or in the classes if it is degenerate.
#[derive(Clone, Debug)]
struct Place {
    range: Range<usize>,
    is_degenerate: bool,
}

/// One pattern, on one strand.
#[derive(Clone, Copy)]
pub(super) enum Letters<'a> {
    Plain(Word<'a>),
    Degenerate(&'a [Class]),
}

impl<'a> Patterns<'a> {
    /// No patterns yet. Fails if `options` do not fit the alphabet, or each other.
    pub fn new(alphabet: Alphabet, options: &'a SearchOptions) -> Result<Self> {
        if let Differences::Variants(relation) = &options.differences {
            relation.check_alphabet(alphabet)?;
            if alphabet == Alphabet::Dna && !options.forward_only {
                relation.check_strands()?;
            }
            if options.span_unknown {
                return Err(Error::invalid("relation", relation.to_string(), "has no variants with unknown letters"));
            }
            if options.circular {
                return Err(Error::invalid("relation", relation.to_string(), "cannot be searched on a circle"));
            }
        }
        Ok(Self { options, alphabet, words: PackedWords::new(alphabet), classes: Vec::new(), places: Vec::new() })
    }

    /// Adds a pattern. Fails if it is empty, has a letter that the alphabet lacks, or does not fit the options.
    pub fn push(&mut self, letters: impl AsRef<[u8]>) -> Result<()> {
        self.push_letters(letters.as_ref(), false)
    }

    /// Like [`push`](Self::push), except that an unknown letter of a FASTQ read matches nothing, and that a
    /// read which trimming has left no longer than the differences allowed has no hits.
    pub fn push_query(&mut self, query: Query<'_>) -> Result<()> {
        if self.options.is_too_short(query) {
            self.places.push(Place { range: 0..0, is_degenerate: false });
            return Ok(());
        }
        self.push_letters(query.letters, query.is_read)
    }

    #[inline]
    fn push_letters(&mut self, letters: &[u8], is_read: bool) -> Result<()> {
        if letters.is_empty() {
            return Err(Error::invalid("pattern", "", "is empty; give at least one letter"));
        }
        let place = match self.words.push(letters) {
            (range, true) => Place { range, is_degenerate: false },
            (_, false) => Place { range: self.push_classes(letters, is_read)?, is_degenerate: true },
        };
        let most = self.options.differences.most();
        match &self.options.differences {
            _ if letters.len() <= most => {
                return Err(Error::invalid(
                    "pattern",
                    letters,
                    format!("would match everywhere with {most} differences; allow fewer than its length"),
                ));
            }
            Differences::Variants(_) if place.is_degenerate => return self.alphabet.check(letters),
            Differences::Variants(relation) => relation.check_length("pattern", letters, letters.len())?,
            _ => {}
        }
        self.places.push(place);
        Ok(())
    }

    fn push_classes(&mut self, letters: &[u8], is_read: bool) -> Result<Range<usize>> {
        let (alphabet, start) = (self.alphabet, self.classes.len());
        let class_of =
            |letters: &[u8]| letters.iter().filter_map(|&letter| alphabet.code(letter)).map(|code| 1 << code).sum();
        for &letter in letters {
            self.classes.push(match (alphabet.code(letter), alphabet.meanings(letter)) {
                (Some(code), _) => 1 << code,
                (None, Some(meanings)) if !is_read => class_of(meanings),
                (None, meanings) if is_read && (meanings.is_some() || letter == b'.') => 0,
                _ => return Err(alphabet.foreign_letter("pattern", letters, letter)),
            });
        }
        Ok(start..self.classes.len())
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Letters<'_> {
        let Place { range, is_degenerate } = self.places[index].clone();
        if is_degenerate { Letters::Degenerate(&self.classes[range]) } else { Letters::Plain(self.words.get(range)) }
    }

    /// The reverse complement of each DNA pattern. Reversing the whole buffers does all at once.
    pub(super) fn reverse_complements(&self) -> Self {
        let words = self.words.reverse_complement();
        let classes: Vec<_> =
            self.classes.iter().rev().map(|class| class.reverse_bits() >> (Class::BITS - 4)).collect();
        let mirror = |&Place { ref range, is_degenerate }| {
            let total = if is_degenerate { classes.len() } else { words.len() };
            Place { range: total - range.end..total - range.start, is_degenerate }
        };
        let places = self.places.iter().map(mirror).collect();
        Self { words, classes, places, ..*self }
    }
}

impl Letters<'_> {
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Plain(word) => word.len(),
            Self::Degenerate(classes) => classes.len(),
        }
    }
}

impl PartialEq for Letters<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Plain(one), Self::Plain(other)) => one == other,
            (Self::Degenerate(one), Self::Degenerate(other)) => one == other,
            _ => false,
        }
    }
}
