//! Patterns, checked against an alphabet and packed.

use std::ops::Range;

use super::{Differences, SearchOptions};
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, PackedWords, Query, Word};

/// The set of codes that match at one position of a DNA or protein pattern, with one bit for each code.
pub(super) type Class = u32;

/// What [`search_many`](super::search_many) looks for. In a pattern, each IUPAC code matches the
/// letters it stands for.
#[derive(Clone, Debug)]
pub struct Patterns<'a> {
    pub(super) options: &'a SearchOptions,
    pub(super) alphabet: Alphabet,
    words: PackedWords,
    classes: Vec<Class>,
    slots: Vec<Slot>,
}

/// Where a pattern is stored: in `classes` if it has IUPAC codes, and otherwise in `words`.
#[derive(Clone, Debug)]
struct Slot {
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
    /// An empty list of patterns. Fails if `options` do not fit the alphabet or contradict each other.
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
        Ok(Self { options, alphabet, words: PackedWords::new(alphabet), classes: Vec::new(), slots: Vec::new() })
    }

    /// Adds a pattern. Fails if it is empty, has a letter that the alphabet lacks, or does not fit the options.
    pub fn push(&mut self, letters: impl AsRef<[u8]>) -> Result<()> {
        self.push_letters(letters.as_ref(), false)
    }

    /// Like [`push`](Self::push), with two exceptions for a FASTQ read. An unknown letter in it matches nothing. A read
    /// no longer than the number of differences allowed is reported with no hits.
    pub fn push_query(&mut self, query: Query<'_>) -> Result<()> {
        if self.options.is_too_short(query) {
            self.slots.push(Slot { range: 0..0, is_degenerate: false });
            return Ok(());
        }
        self.push_letters(query.letters, query.is_read)
    }

    #[inline]
    fn push_letters(&mut self, letters: &[u8], is_read: bool) -> Result<()> {
        if letters.is_empty() {
            return Err(Error::invalid("pattern", "", "is empty; give at least one letter"));
        }
        let slot = match self.words.push(letters) {
            (range, true) => Slot { range, is_degenerate: false },
            (_, false) => Slot { range: self.push_classes(letters, is_read)?, is_degenerate: true },
        };
        let max_differences = self.options.differences.most();
        match &self.options.differences {
            _ if letters.len() <= max_differences => {
                return Err(Error::invalid(
                    "pattern",
                    letters,
                    format!("would match everywhere with {max_differences} differences; allow fewer than its length"),
                ));
            }
            Differences::Variants(_) if slot.is_degenerate => return self.alphabet.check(letters),
            Differences::Variants(relation) => relation.check_length("pattern", letters, letters.len())?,
            _ => {}
        }
        self.slots.push(slot);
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
        self.slots.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Letters<'_> {
        let Slot { range, is_degenerate } = self.slots[index].clone();
        if is_degenerate { Letters::Degenerate(&self.classes[range]) } else { Letters::Plain(self.words.get(range)) }
    }

    /// The reverse complement of each DNA pattern. Reversing the whole buffers does all at once.
    pub(super) fn reverse_complements(&self) -> Self {
        let words = self.words.reverse_complement();
        let classes: Vec<_> =
            self.classes.iter().rev().map(|class| class.reverse_bits() >> (Class::BITS - 4)).collect();
        let mirror = |&Slot { ref range, is_degenerate }| {
            let total = if is_degenerate { classes.len() } else { words.len() };
            Slot { range: total - range.end..total - range.start, is_degenerate }
        };
        let slots = self.slots.iter().map(mirror).collect();
        Self { words, classes, slots, ..*self }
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
