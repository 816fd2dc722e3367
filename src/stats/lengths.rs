//! The word lengths that a ranking covers.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::sequence::Alphabet;

/// One length or a range of them, written `8`, `4-12` or `20-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lengths {
    pub(crate) shortest: usize,
    pub(crate) longest: Option<usize>,
}

impl Lengths {
    /// No text is longer than this.
    const MAX_LENGTH: usize = 1 << 40;

    /// From `shortest` to `longest`. A range with no end stops one letter past the longest repeat,
    /// since all longer words occur once.
    pub fn new(shortest: usize, longest: Option<usize>) -> Result<Self> {
        let lengths = Self { shortest, longest };
        let longest = longest.unwrap_or(shortest);
        if shortest == 0 || longest < shortest || longest > Self::MAX_LENGTH {
            return Err(Error::invalid("length", lengths.to_string(), "must run upwards, between 1 and 2^40"));
        }
        Ok(lengths)
    }

    /// One length.
    pub fn exactly(length: usize) -> Result<Self> {
        Self::new(length, Some(length))
    }

    pub(crate) fn default_for(alphabet: Alphabet) -> Self {
        let (shortest, longest) = if alphabet == Alphabet::Dna { (4, 12) } else { (2, 5) };
        Self { shortest, longest: Some(longest) }
    }

    pub(crate) fn is_single(self) -> bool {
        self.longest == Some(self.shortest)
    }

    pub(crate) fn end(self, longest_repeat: usize) -> usize {
        self.longest.unwrap_or(self.shortest.max(longest_repeat + 1))
    }
}

impl FromStr for Lengths {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let number = |part: &str| {
            part.trim().parse().map_err(|_| Error::invalid("length", written, "is not like 8, 4-12 or 20-"))
        };
        let (shortest, longest) = written.split_once('-').unwrap_or((written, written));
        Self::new(number(shortest)?, (!longest.is_empty()).then(|| number(longest)).transpose()?)
    }
}

impl fmt::Display for Lengths {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.longest {
            None => write!(formatter, "{}-", self.shortest),
            Some(_) if self.is_single() => write!(formatter, "{}", self.shortest),
            Some(longest) => write!(formatter, "{}-{longest}", self.shortest),
        }
    }
}
