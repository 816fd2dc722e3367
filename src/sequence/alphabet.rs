//! The three alphabets, and the codes of their letters.

use std::fmt;
use std::str::FromStr;

use rayon::prelude::*;

use crate::error::Error;

const DNA: &[u8] = b"ACGT";
const PROTEIN: &[u8] = b"ACDEFGHIKLMNOPQRSTUVWY";
const UNKNOWN: u8 = u8::MAX;

static DNA_CODES: [u8; 256] = {
    let mut codes = codes_of(DNA);
    codes[b'U' as usize] = 3;
    codes[b'u' as usize] = 3;
    codes
};
static PROTEIN_CODES: [u8; 256] = codes_of(PROTEIN);

const fn codes_of(letters: &[u8]) -> [u8; 256] {
    let mut codes = [UNKNOWN; 256];
    let mut code = 0;
    while code < letters.len() {
        codes[letters[code] as usize] = code as u8;
        codes[letters[code].to_ascii_lowercase() as usize] = code as u8;
        code += 1;
    }
    codes
}

/// The letters that a text is made of. Any other letter is *unknown*: it keeps its position,
/// matches nothing and is spanned by nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// A, C, G and T in either case. U is T.
    Dna,
    /// The twenty standard amino acids, selenocysteine (U) and pyrrolysine (O), in either case.
    Protein,
    /// All 256 bytes, as they are.
    Text,
}

impl Alphabet {
    /// `dna`, `protein` or `text`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dna => "dna",
            Self::Protein => "protein",
            Self::Text => "text",
        }
    }

    /// Fails if `word` has a letter that is not a known one of this alphabet.
    pub fn check(self, word: impl AsRef<[u8]>) -> Result<(), Error> {
        let word = word.as_ref();
        word.iter()
            .find(|&&letter| self.code(letter).is_none())
            .map_or(Ok(()), |&letter| Err(self.foreign_letter("word", word, letter)))
    }

    /// Letters as the tree spells them: in upper case unless they are text, and with T for U in DNA.
    pub fn normalize(self, letters: &[u8]) -> Vec<u8> {
        letters
            .iter()
            .map(|&letter| self.code(letter).map_or(letter.to_ascii_uppercase(), |code| self.letter(code)))
            .collect()
    }

    /// `letters` with each one in lower case replaced by an unknown letter. Text is never masked.
    pub(crate) fn mask(self, letters: &[u8]) -> Vec<u8> {
        let unknown = if self == Self::Dna { b'N' } else { b'X' };
        letters
            .iter()
            .map(|&letter| if self != Self::Text && letter.is_ascii_lowercase() { unknown } else { letter })
            .collect()
    }

    /// The number of codes. Codes sort as their letters do.
    pub(crate) fn size(self) -> usize {
        match self {
            Self::Dna => DNA.len(),
            Self::Protein => PROTEIN.len(),
            Self::Text => 256,
        }
    }

    /// Whether a code is one of the four bases or of the twenty standard amino acids.
    pub(crate) fn is_standard(self, code: u8) -> bool {
        self == Self::Dna || (self == Self::Protein && !b"OU".contains(&self.letter(code)))
    }

    /// Bits per letter in a packed text.
    pub(crate) fn width(self) -> usize {
        if self == Self::Dna { 2 } else { 8 }
    }

    #[inline]
    pub(crate) fn code(self, letter: u8) -> Option<u8> {
        let code = match self {
            Self::Dna => DNA_CODES[usize::from(letter)],
            Self::Protein => PROTEIN_CODES[usize::from(letter)],
            Self::Text => return Some(letter),
        };
        (code != UNKNOWN).then_some(code)
    }

    #[inline]
    pub(crate) fn letter(self, code: u8) -> u8 {
        match self {
            Self::Dna => DNA[usize::from(code & 3)],
            Self::Protein => PROTEIN.get(usize::from(code)).copied().unwrap_or(b'X'),
            Self::Text => code,
        }
    }

    /// Writes the codes of `letters` at this alphabet's width, and says whether all are known.
    /// The last code stands in for one that is not.
    #[inline]
    pub(crate) fn pack(self, letters: &[u8], packed: &mut [u8]) -> bool {
        let mut seen = 0;
        match self {
            Self::Dna => {
                let mut byte_of = |letters: &[u8]| {
                    let codes = letters.iter().map(|&letter| DNA_CODES[usize::from(letter)]);
                    codes.inspect(|code| seen |= code).rfold(0, |byte, code| byte << 2 | code & 3)
                };
                let (fours, rest) = letters.as_chunks::<4>();
                packed.iter_mut().zip(fours).for_each(|(byte, four)| *byte = byte_of(four));
                if !rest.is_empty() {
                    packed[fours.len()] = byte_of(rest);
                }
            }
            Self::Protein => {
                for (byte, &letter) in packed.iter_mut().zip(letters) {
                    seen |= PROTEIN_CODES[usize::from(letter)];
                    *byte = PROTEIN_CODES[usize::from(letter)].min(PROTEIN.len() as u8 - 1);
                }
            }
            Self::Text => packed[..letters.len()].copy_from_slice(letters),
        }
        seen != UNKNOWN
    }

    /// The letters that an IUPAC ambiguity code stands for.
    pub(crate) fn meanings(self, letter: u8) -> Option<&'static [u8]> {
        Some(match (self, letter.to_ascii_uppercase()) {
            (Self::Dna, b'R') => b"AG",
            (Self::Dna, b'Y') => b"CT",
            (Self::Dna, b'S') => b"CG",
            (Self::Dna, b'W') => b"AT",
            (Self::Dna, b'K') => b"GT",
            (Self::Dna, b'M') => b"AC",
            (Self::Dna, b'B') => b"CGT",
            (Self::Dna, b'D') => b"AGT",
            (Self::Dna, b'H') => b"ACT",
            (Self::Dna, b'V') => b"ACG",
            (Self::Dna, b'N') => DNA,
            (Self::Protein, b'B') => b"DN",
            (Self::Protein, b'J') => b"IL",
            (Self::Protein, b'Z') => b"EQ",
            (Self::Protein, b'X') => PROTEIN,
            _ => return None,
        })
    }

    /// The error for a value that contains `letter`, which is not in this alphabet. `what` says what kind of value it
    /// is.
    pub(crate) fn foreign_letter(self, what: &'static str, letters: &[u8], letter: u8) -> Error {
        let letter = letter.escape_ascii();
        Error::invalid(what, letters, format!("has '{letter}', which is not a letter of the {self} alphabet"))
    }

    /// Tells DNA from protein by the whole of `letters`. N, X and gaps count for neither.
    pub fn detect(letters: &[u8]) -> Self {
        Self::of_counts(&byte_counts(letters))
    }

    pub(super) fn of_counts(counts: &[usize; 256]) -> Self {
        let total = |letters: &[u8]| -> usize {
            let both_cases = letters.iter().flat_map(|letter| [*letter, letter.to_ascii_lowercase()]);
            both_cases.map(|letter| counts[usize::from(letter)]).sum()
        };
        let (bases, ambiguous, amino_only) = (total(b"ACGTU"), total(b"RYSWKMBDHV"), total(b"EFIJLOPQZ"));
        let others_per_base = if amino_only == 0 { 1 } else { 9 };
        if bases >= others_per_base * (ambiguous + amino_only) { Self::Dna } else { Self::Protein }
    }
}

/// The complement of a base or an IUPAC code in upper case.
pub(crate) fn complement(letter: u8) -> u8 {
    const PAIRS: &[u8] = b"ATCGRYKMBVDH";
    PAIRS.iter().position(|&other| other == letter).map_or(letter, |index| PAIRS[index ^ 1])
}

/// The complement of a letter as it was written. U pairs with A.
pub(super) fn complement_keeping_case(letter: u8) -> u8 {
    let upper_case = letter.to_ascii_uppercase();
    let opposite = if upper_case == b'U' { b'A' } else { complement(upper_case) };
    if letter.is_ascii_lowercase() { opposite.to_ascii_lowercase() } else { opposite }
}

/// How often each byte occurs.
pub(super) fn byte_counts(bytes: &[u8]) -> [usize; 256] {
    const CHUNK: usize = 1 << 20;
    if bytes.len() > CHUNK {
        let add = |one: [usize; 256], other: [usize; 256]| std::array::from_fn(|byte| one[byte] + other[byte]);
        return bytes.par_chunks(CHUNK).map(byte_counts).reduce(|| [0; 256], add);
    }
    // Separate tallies keep a run of one byte from waiting on its own counter.
    let mut tallies = [[0usize; 256]; 4];
    for group in bytes.chunks(4) {
        for (tally, &byte) in tallies.iter_mut().zip(group) {
            tally[usize::from(byte)] += 1;
        }
    }
    std::array::from_fn(|byte| tallies.iter().map(|tally| tally[byte]).sum())
}

impl fmt::Display for Alphabet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Alphabet {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [Self::Dna, Self::Protein, Self::Text]
            .into_iter()
            .find(|alphabet| alphabet.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::invalid("alphabet", name, "is not dna, protein or text"))
    }
}
