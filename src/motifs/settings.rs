//! What a search for motifs is asked for.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::sequence::{Alphabet, Strands};
use crate::stats::Lengths;

/// The length of the longest motif that may be asked for.
pub(super) const MAX_LENGTH: usize = 100;
const MIN_LENGTH: usize = 3;
const DEFAULT_LONGEST: usize = 30;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub alphabet: Alphabet,
    pub both_strands: bool,
    pub lengths: RangeInclusive<usize>,
    pub top: usize,
    pub max_e_value: f64,
    pub seed: u64,
}

impl Settings {
    /// The strands and the lengths have defaults that depend on the alphabet.
    pub fn new(
        alphabet: Alphabet,
        strands: Option<Strands>,
        lengths: Option<Lengths>,
        top: usize,
        max_e_value: f64,
        seed: u64,
    ) -> Result<Self> {
        if alphabet == Alphabet::Text {
            return Err(Error::invalid(
                "alphabet",
                alphabet.name(),
                "has no motifs; they are found in DNA and protein",
            ));
        }
        if strands == Some(Strands::Both) && alphabet != Alphabet::Dna {
            return Err(Error::invalid("strand", "both", format!("has no meaning for {alphabet}")));
        }
        if max_e_value.is_nan() || max_e_value <= 0.0 {
            return Err(Error::conflict("the greatest e-value must be above 0").settled_by(&["max_e_value"]));
        }
        let shortest =
            lengths.map_or(if alphabet == Alphabet::Dna { 6 } else { MIN_LENGTH }, |lengths| lengths.shortest);
        let longest = lengths.and_then(|lengths| lengths.longest).unwrap_or(DEFAULT_LONGEST.max(shortest));
        if shortest < MIN_LENGTH || longest > MAX_LENGTH {
            return Err(
                Error::conflict(format!("a motif has {MIN_LENGTH} to {MAX_LENGTH} letters")).settled_by(&["length"])
            );
        }
        let both_strands = alphabet == Alphabet::Dna && strands != Some(Strands::Forward);
        Ok(Self { alphabet, both_strands, lengths: shortest..=longest, top, max_e_value, seed })
    }

    /// The error for sequences that are too short, or unknown. `what` and `name` say which they are.
    pub(super) fn no_room(&self, what: &'static str, name: &str) -> Error {
        let problem = format!("has no {} known letters in a row, so it has no room for a motif", self.lengths.start());
        Error::invalid(what, name, problem).settled_by(&["length"])
    }

    /// The number of letter codes.
    pub(super) fn letters(&self) -> usize {
        self.alphabet.size()
    }

    pub(super) fn strand_count(&self) -> usize {
        1 + usize::from(self.both_strands)
    }
}
