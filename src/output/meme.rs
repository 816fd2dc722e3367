//! Motifs in the minimal MEME format.

use std::fmt::Write;

use itertools::Itertools;

use crate::motifs::Motif;
use crate::sequence::Alphabet;
use crate::stats::Number;

/// The lines that open a file. Without a motif to take them from, the frequencies of the letters are equal.
pub(crate) fn meme_header(alphabet: Alphabet, both_strands: bool, first: Option<&Motif>) -> String {
    let codes = (0..alphabet.size() as u8).filter(|&code| alphabet.is_standard(code));
    let letters: String = codes.map(|code| char::from(alphabet.letter(code))).collect();
    let strands = match alphabet {
        Alphabet::Dna if both_strands => "strands: + -\n\n",
        Alphabet::Dna => "strands: +\n\n",
        _ => "",
    };
    let frequency = |index: usize| first.map_or(1.0 / letters.len() as f64, |motif| motif.background[index]);
    let frequencies =
        letters.chars().enumerate().map(|(index, letter)| format!("{letter} {:.6}", frequency(index))).join(" ");
    format!("MEME version 4\n\nALPHABET= {letters}\n\n{strands}Background letter frequencies\n{frequencies}\n\n")
}

/// One motif, under a `name` that has no white space.
pub(crate) fn meme_entry(motif: &Motif, name: &str) -> String {
    let (letters, length, sites) = (motif.background.len(), motif.matrix.len(), motif.sites.len());
    // Readers take the e-value as a double, and some refuse one that underflows.
    let e_value = Number::to_f64(motif.e_value).max(1e-300);
    let mut entry = format!("MOTIF {name} {}\n", motif.consensus());
    let _ =
        writeln!(entry, "letter-probability matrix: alength= {letters} w= {length} nsites= {sites} E= {e_value:.2e}");
    for column in &motif.matrix {
        let _ = writeln!(entry, " {:.6}", column.iter().format(" "));
    }
    entry + "\n"
}

impl Motif {
    /// The motif as a file in the minimal MEME format.
    pub fn to_meme(&self) -> String {
        meme_header(self.alphabet, self.both_strands, Some(self)) + &meme_entry(self, &self.number.to_string())
    }
}
