//! What a table is a table of, and how much a cell or a title looks like one of its values.

use std::path::Path;

use super::cells::{is_missing, is_number};
use crate::sequence::Alphabet;
use crate::sequence::read::names::{has_sequence_suffix, locate_file};
use crate::sequence::read::oligo;

/// From this many letters on, a cell of valid letters is hardly ever a name.
const CERTAIN_LETTERS: usize = 15;

/// The values of a table.
#[derive(Clone, Copy)]
pub(in crate::sequence::read) enum Content<'a> {
    Patterns(Alphabet),
    Regexes(Alphabet),
    /// The sequences of a dataset or a query, which may have gaps.
    Sequences(Alphabet),
    /// The paths of sequence files, relative to this folder.
    Paths(&'a Path),
}

/// How sure it is that a cell is a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    No,
    Possible,
    Certain,
}

/// What a column's title says of it. The later variants are the better claims to hold the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Title {
    /// `name`, `Sequence ID`.
    Name,
    /// Something else about a row, such as `PAM sequence`, `strand` or `protein file`.
    Ancillary,
    Unknown,
    /// `primer` or `motif`, which may head the values or their names.
    Ambiguous,
    /// `Forward sequence`, `genome file`.
    Value,
    /// Just `sequence` or `path`, which wins alone.
    Exact,
}

const NAMES: &str = "name names id ids identifier label accession header";
/// Titles that serve for the names when they do not head the values.
const WEAK_NAMES: &str = "dataset sample primer guide enzyme strain";
/// Titles that show a row to be a header, but say nothing of where the values are.
const SUBJECTS: &str = "gene protein antigen well cell locus";
/// What titles add without changing their meaning, as in `Sequence (5' to 3')`.
const FILLERS: &str = "to the of prime";
const ANCILLARY: &str = "pam strand chr chrom chromosome start end position length size tm gc type direction \
    orientation overhang context note notes comment comments description quality qual score count status scale";
const ANCILLARY_FILES: &str = "protein proteins proteome faa pep cds rna transcripts gff gtf annotation genes bed \
    vcf bam url ftp md note notes comment comments description";
const SEQUENCES: &str = "sequence sequences seq seqs séquence sequenz secuencia";
const VALUES: &str = "forward reverse fwd fw rev rv f r sense antisense spacer protospacer recognition regex regexp";
const AMBIGUOUS: &str = "pattern patterns word words motif motifs oligo oligos site sites primer primers guide guides \
    probe probes target consensus kmer kmers peptide peptides epitope left right dna rna grna sgrna crrna cdna sirna \
    tag barcode bc cb umi cdr aa";

fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// The words of a title in lower case. `SequenceName` has two, and `sgRNA` one.
fn words(title: &[u8]) -> Vec<String> {
    let title = String::from_utf8_lossy(&title[..title.len().min(200)]);
    let mut words = Vec::new();
    for word in title.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()) {
        if is_in(AMBIGUOUS, &word.to_lowercase()) {
            words.push(word.to_lowercase());
            continue;
        }
        let letters: Vec<char> = word.chars().collect();
        let parts = letters.chunk_by(|before, after| !(before.is_lowercase() && after.is_uppercase()));
        words.extend(parts.map(|part| String::from_iter(part).to_lowercase()));
    }
    words.retain(|word| !is_in(FILLERS, word));
    words
}

/// Whether a title is one under which names are commonly found.
pub(super) fn may_head_names(title: &[u8]) -> bool {
    words(title).iter().any(|word| is_in(NAMES, word) || is_in(WEAK_NAMES, word))
}

/// Whether a cell is just a word that heads names or subjects, and not a name such as `primer 1`.
pub(super) fn is_subject_title(cell: &[u8]) -> bool {
    let cell = String::from_utf8_lossy(&cell[..cell.len().min(20)]).to_lowercase();
    [NAMES, WEAK_NAMES, SUBJECTS].iter().any(|list| is_in(list, &cell))
}

impl Content<'_> {
    /// What messages call one value.
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Patterns(_) | Self::Regexes(_) => "pattern",
            Self::Sequences(_) => "sequence",
            Self::Paths(_) => "path",
        }
    }

    pub(super) fn title(self, cell: &[u8]) -> Title {
        let words = words(cell);
        let has = |list| words.iter().any(|word| is_in(list, word));
        let is_just = |list| words.len() == 1 && has(list);
        match self {
            Self::Paths(_) if cell.iter().any(|byte| b"./".contains(byte)) => Title::Unknown,
            Self::Paths(_) if is_just("path fasta") => Title::Exact,
            Self::Paths(_) if has(ANCILLARY_FILES) => Title::Ancillary,
            Self::Paths(_) if has(NAMES) && !has("file") => Title::Name,
            Self::Paths(_) if has("genome genomes assembly assemblies fasta fna contigs") => Title::Value,
            Self::Paths(_) if has("path paths file files filename filepath location") => Title::Ambiguous,
            Self::Paths(_) => Title::Unknown,
            _ if is_just(SEQUENCES) => Title::Exact,
            _ if has(NAMES) => Title::Name,
            _ if has("pam") && has("without no") => Title::Value,
            _ if has(ANCILLARY) && !(has(SEQUENCES) && has("strand")) => Title::Ancillary,
            _ if has(SEQUENCES) || has(VALUES) => Title::Value,
            _ if has(AMBIGUOUS) => Title::Ambiguous,
            _ => Title::Unknown,
        }
    }

    pub(super) fn evidence(self, cell: &[u8]) -> Evidence {
        if is_missing(cell) || is_number(cell) {
            return Evidence::No;
        }
        match self {
            Self::Paths(folder) => path_evidence(folder, cell),
            Self::Patterns(Alphabet::Dna) if let Some(oligo) = oligo::read(cell) => {
                letter_evidence(Alphabet::Dna, &oligo.letters)
            }
            Self::Regexes(alphabet) if is_regex(alphabet, cell) => Evidence::Certain,
            Self::Patterns(alphabet) | Self::Regexes(alphabet) => letter_evidence(alphabet, cell),
            Self::Sequences(alphabet) => {
                let letters = cell.iter().copied().filter(|byte| !b"-.*".contains(byte));
                letter_evidence(alphabet, &Vec::from_iter(letters.take(1000)))
            }
        }
    }

    /// How much of a value a cell holds, by which delimiters and columns are compared.
    pub(super) fn weight(self, cell: &[u8]) -> usize {
        match self.evidence(cell) {
            Evidence::No => 0,
            evidence if matches!(self, Self::Paths(_)) => evidence as usize,
            _ => cell.iter().filter(|byte| byte.is_ascii_alphabetic()).count(),
        }
    }
}

fn is_letter(alphabet: Alphabet, letter: u8) -> bool {
    alphabet.code(letter).is_some() || alphabet.meanings(letter).is_some()
}

/// A mistyped value counts too, so that it is refused at its line and not passed over as a name or a title.
fn letter_evidence(alphabet: Alphabet, cell: &[u8]) -> Evidence {
    if cell.iter().any(|byte| b"\t,;".contains(byte)) && alphabet != Alphabet::Text {
        return Evidence::No;
    }
    let letters: Vec<u8> = cell.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let count = |wanted: &dyn Fn(u8) -> bool| letters.iter().filter(|&&letter| wanted(letter)).count();
    let (valid, upper_case) =
        (count(&|letter| is_letter(alphabet, letter)), count(&|letter| letter.is_ascii_uppercase()));
    let typical = if alphabet == Alphabet::Dna { count(&|letter| alphabet.code(letter).is_some()) } else { upper_case };
    let is_mostly_typical = 10 * typical >= 7 * letters.len();
    // Any word spells a peptide, but peptides are not written with one capital or as several words.
    let is_word = alphabet == Alphabet::Protein
        && !is_mostly_typical
        && (letters.len() < cell.len() || (upper_case > 0 && letters[0].is_ascii_uppercase()));
    match letters.len() {
        CERTAIN_LETTERS.. if is_mostly_typical || (alphabet == Alphabet::Dna && valid == letters.len()) => {
            Evidence::Certain
        }
        1.. if valid == letters.len() && !is_word => Evidence::Possible,
        4.. if is_mostly_typical && (alphabet == Alphabet::Dna || valid + 1 == letters.len()) => Evidence::Possible,
        _ => Evidence::No,
    }
}

/// Whether a cell uses the syntax of regular expressions as no name would.
fn is_regex(alphabet: Alphabet, cell: &[u8]) -> bool {
    let outside_braces = || {
        let after_opening = cell.split(|&byte| byte == b'}');
        after_opening.flat_map(|part| part.iter().copied().take_while(|&byte| byte != b'{'))
    };
    let has_any = |bytes: &[u8]| cell.iter().any(|byte| bytes.contains(byte));
    let is_spelled_right = outside_braces().filter(u8::is_ascii_alphabetic).all(|letter| is_letter(alphabet, letter));
    let has_stray = outside_braces().any(|byte| b" \t,;".contains(&byte) || (byte.is_ascii_digit() && !has_any(b"\\")));
    cell.len() > 1 && !has_stray && (has_any(b"[{\\|*?") || (has_any(b"(.+") && is_spelled_right))
}

fn path_evidence(folder: &Path, cell: &[u8]) -> Evidence {
    let path = locate_file(folder, cell);
    let has_folder = cell.contains(&b'/') && cell.iter().any(u8::is_ascii_alphabetic);
    match (path.is_file(), has_sequence_suffix(&path)) {
        (true, true) => Evidence::Certain,
        (false, false) if !has_folder => Evidence::No,
        _ => Evidence::Possible,
    }
}
