//! Judges the letters once they are read: their alphabet, and those that will match nothing.

use super::ReadOptions;
use crate::sequence::alphabet::byte_counts;
use crate::sequence::{Alphabet, Sequences};

const AMINO_ACIDS_ONLY: &[u8] = b"EFIJLOPQZ";

impl Sequences {
    /// Settles the alphabet and the masking, and counts the unknown letters. Fails with a record of DNA and one
    /// of protein.
    pub(super) fn survey(&mut self, options: &ReadOptions) -> Result<usize, [usize; 2]> {
        if self.alphabet == Alphabet::Text {
            return Ok(0);
        }
        let counts = byte_counts(&self.letters.bytes);
        let total = |wanted: &dyn Fn(u8) -> bool| -> usize {
            (0..=u8::MAX).filter(|&letter| wanted(letter)).map(|letter| counts[usize::from(letter)]).sum()
        };
        if options.alphabet.is_none() && total(&|letter| AMINO_ACIDS_ONLY.contains(&letter.to_ascii_uppercase())) > 0 {
            let first_of = |alphabet| self.letters.iter().position(|record| evident_alphabet(record) == Some(alphabet));
            if let Some(protein) = first_of(Alphabet::Protein)
                && let Some(dna) = first_of(Alphabet::Dna)
            {
                return Err([dna, protein]);
            }
        }
        let alphabet = options.alphabet.unwrap_or_else(|| Alphabet::of_counts(&counts));
        self.alphabet = alphabet;
        self.masked =
            options.skip_masked && total(&|letter| letter.is_ascii_lowercase() && alphabet.code(letter).is_some()) > 0;

        let closing =
            self.letters.iter().filter(|record| alphabet == Alphabet::Protein && record.ends_with(b"*")).count();
        Ok(total(&|letter| self.code(letter).is_none()) - closing)
    }
}

/// The alphabet of a record whose first letters leave no doubt.
pub(super) fn evident_alphabet(record: &[u8]) -> Option<Alphabet> {
    let telling = record.iter().map(u8::to_ascii_uppercase).filter(|letter| !b"NX-.*".contains(letter));
    let sample: Vec<u8> = telling.take(500).collect();
    let count = |letters: &[u8]| sample.iter().filter(|letter| letters.contains(letter)).count();
    let amino_only = count(AMINO_ACIDS_ONLY);
    if amino_only >= 2 && 8 * amino_only >= sample.len() {
        return Some(Alphabet::Protein);
    }
    let has_every_base = || [&b"A"[..], b"C", b"G", b"TU"].into_iter().all(|base| count(base) > 0);
    (amino_only == 0 && sample.len() >= 16 && 20 * count(b"ACGTU") >= 19 * sample.len() && has_every_base())
        .then_some(Alphabet::Dna)
}
