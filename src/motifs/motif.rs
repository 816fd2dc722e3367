//! A motif that was found, with its sites.

use std::collections::BTreeMap;

use bstr::BString;
use itertools::Itertools;

use crate::sequence::{Alphabet, RecordId, Region, Strand};
use crate::stats::Number;

/// A position weight matrix, with the evidence for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motif {
    /// The dataset in which it was found.
    pub dataset: String,
    /// Its rank in that dataset, from 1.
    pub number: usize,
    /// DNA or protein.
    pub alphabet: Alphabet,
    /// For each column, the probability of each of the [`letters`](Self::letters).
    pub matrix: Vec<Vec<f64>>,
    /// The frequencies of those letters, against which sites are scored.
    pub background: Vec<f64>,
    /// The least score of a site, in bits.
    pub threshold: f64,
    /// Its sites, by position. None overlaps another, or a site of another motif.
    pub sites: Vec<Site>,
    /// The name of each record that holds a site.
    pub record_names: BTreeMap<RecordId, BString>,
    /// The number of records that hold a site.
    pub records: usize,
    /// Its sites per letter, divided by the same in the control.
    pub enrichment: f64,
    /// The probability that a search would find so good a motif by chance.
    pub p_value: Number,
    /// The p-value times the number of searches that were made.
    pub e_value: Number,
    /// The number of a better motif beside whose sites most of this one's lie. The two are then likely to be pieces of
    /// one longer element.
    pub beside: Option<usize>,
    /// Whether its sites were sought on both strands.
    pub both_strands: bool,
    /// The closest known motif, if any were given.
    pub known: Option<KnownMatch>,
}

/// The known motif that a [`Motif`] most resembles.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KnownMatch {
    /// Its identifier in its file, such as `MA0139.1`.
    pub identifier: String,
    /// Its second name, such as `CTCF`. It may be empty.
    pub name: String,
    /// The strand of the known motif that matches.
    pub strand: Strand,
    /// Its probabilities on that strand.
    pub matrix: Vec<Vec<f64>>,
    /// The column of the motif at which it starts, from 0. It is negative if the known motif starts first.
    pub offset: isize,
    /// The probability that an unrelated matrix would match as well.
    pub p_value: f64,
    /// The p-value times the number of known motifs.
    pub e_value: f64,
}

impl KnownMatch {
    /// Both its names, as a note or a title shows them.
    pub(crate) fn title(&self) -> String {
        if self.name.is_empty() { self.identifier.clone() } else { format!("{} ({})", self.name, self.identifier) }
    }
}

/// One occurrence of a [`Motif`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// Where it lies. [`Text::record`](crate::sequence::Text::record) gives the name of its record.
    pub region: Region,
    /// The strand on which the motif reads.
    pub strand: Strand,
    /// The logarithm of the odds of its letters under the matrix against the background, in bits.
    pub score: f64,
}

impl Motif {
    /// The letters in the order of the matrix: ACGT, or the twenty standard amino acids.
    pub fn letters(&self) -> Vec<u8> {
        let codes = (0..self.alphabet.size() as u8).filter(|&code| self.alphabet.is_standard(code));
        codes.map(|code| self.alphabet.letter(code)).collect()
    }

    /// One IUPAC code for each column, by the rules of Cavener (1987). A letter stands alone if it has at least half of
    /// the probability and twice that of the next. Otherwise two letters share a code if they have three quarters.
    pub fn consensus(&self) -> String {
        let letters = self.letters();
        let code =
            |column: &Vec<f64>| consensus_code(self.alphabet, column.iter().copied().zip(letters.iter().copied()));
        self.matrix.iter().map(code).map(char::from).collect()
    }
}

/// The code of a column, given as the probability of each letter.
fn consensus_code(alphabet: Alphabet, column: impl Iterator<Item = (f64, u8)>) -> u8 {
    let any = if alphabet == Alphabet::Dna { b'N' } else { b'X' };
    let Some(((best, letter), (second, other))) = column.sorted_by(|one, other| other.0.total_cmp(&one.0)).next_tuple()
    else {
        return any;
    };
    if best >= 0.5 && best >= 2.0 * second {
        return letter;
    }
    let pair = [letter.min(other), letter.max(other)];
    let shared = (b'A'..=b'Z').find(|&code| alphabet.meanings(code) == Some(&pair[..]));
    // Most pairs of amino acids have no code.
    let alone = if best >= 0.5 { letter } else { any };
    shared.filter(|_| best + second >= 0.75).unwrap_or(alone)
}
