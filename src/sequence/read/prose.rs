//! Tells words, numbers and names from the letters of a sequence.

/// The groups of letters in a line, without the position numbers that may stand between them.
fn groups(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    let is_separator = |byte: &u8| byte.is_ascii_whitespace() || byte.is_ascii_digit() || !byte.is_ascii();
    line.split(is_separator).filter(|group| !group.is_empty())
}

pub(super) fn is_mostly_bases(line: &[u8]) -> bool {
    let count = |letters: &[u8]| line.iter().filter(|byte| letters.contains(&byte.to_ascii_uppercase())).count();
    count(b"EFIJLOPQZ") == 0 && count(b"ACGTUN") >= 2 * count(b"RYSWKMBDHV")
}

/// Whether a line with no header above it has words. Amino acids come in groups of ten or more, and words are shorter.
pub(super) fn has_words(line: &[u8]) -> bool {
    groups(line).rev().skip(1).any(|group| group.len() < 10) && !is_mostly_bases(line)
}

/// Whether the first line of a file with no header can be taken for a sequence.
pub(super) fn starts_a_sequence(line: &[u8]) -> bool {
    let letters = line.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let is_upper_case = !line.iter().any(u8::is_ascii_lowercase);
    letters > 0 && !has_words(line) && (letters >= 30 || is_upper_case || is_mostly_bases(line))
}

/// What a line under a FASTA header is, if it is not letters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NotLetters {
    /// Such as BioMart's `Sequence unavailable`, or the second line of a header.
    Sentence,
    /// Words or a name, and then a long run of letters, as alignments are printed.
    LabelledLetters,
    ThreeLetterCodes,
    ColourSpace,
    /// A row of a matrix, or qualities.
    Numbers,
}

/// Judges a line that has more than letters in it.
pub(super) fn judge(line: &[u8]) -> Option<NotLetters> {
    let line = line.trim_ascii();
    if is_colour_space(line) {
        return Some(NotLetters::ColourSpace);
    }
    let words: Vec<&[u8]> = groups(line).take(200).collect();
    let letters: usize = words.iter().flat_map(|word| *word).filter(|byte| byte.is_ascii_alphabetic()).count();
    let numbers = line.split(u8::is_ascii_whitespace).filter(|token| token.iter().any(u8::is_ascii_digit)).count();
    if letters <= 1 && numbers >= 3 && !line.contains(&b'-') {
        return Some(NotLetters::Numbers);
    }
    if words.len() < 2 || !line.iter().any(u8::is_ascii_whitespace) || is_mostly_bases(line) {
        return None;
    }
    if words.iter().all(|word| is_three_letter_code(word)) {
        return Some(NotLetters::ThreeLetterCodes);
    }
    // Groups of a sequence have one length, except that the last may be shorter.
    let is_grouped = words.iter().rev().skip(1).all(|word| word.len() == words[0].len())
        && words[words.len() - 1].len() <= words[0].len();
    let is_capitalized = matches!(words[0], [first, rest @ ..] if first.is_ascii_uppercase() && !rest.is_empty() && rest.iter().all(u8::is_ascii_lowercase));
    let has_lower_case = line.iter().any(u8::is_ascii_lowercase);
    let is_sentence = (is_capitalized && !(is_grouped && words[0].len() == 10))
        || (has_lower_case && !(is_grouped && (words.len() > 2 || words[0].len().is_multiple_of(5))))
        || line.eq_ignore_ascii_case(b"sequence unavailable");
    let has_long_run = words.iter().any(|word| word.len() >= 25);
    match (is_sentence, has_long_run) {
        (true, false) => Some(NotLetters::Sentence),
        (true, true) if words[0].len() < 25 && !is_grouped => Some(NotLetters::LabelledLetters),
        _ => None,
    }
}

/// Whether a record's one line is what a script printed for a sequence that it did not have.
pub(super) fn is_placeholder(line: &[u8]) -> bool {
    matches!(line, b"None" | b"null" | b"unavailable" | b"Unavailable" | b"N/A")
}

/// A SOLiD read is one base and then the colours 0 to 3.
pub(super) fn is_colour_space(line: &[u8]) -> bool {
    matches!(line, [b'A' | b'C' | b'G' | b'T', colours @ ..] if colours.len() >= 2
        && colours.iter().all(|colour| b"0123.".contains(colour))
        && colours.iter().any(u8::is_ascii_digit))
}

fn is_three_letter_code(word: &[u8]) -> bool {
    const CODES: &str =
        "ala arg asn asp cys gln glu gly his ile leu lys met phe pro ser thr trp tyr val sec pyl xaa ter";
    CODES.split(' ').any(|code| code.as_bytes().eq_ignore_ascii_case(word))
}
