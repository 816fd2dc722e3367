//! Reads DNA as order forms write oligos: `5'-/5Phos/AC*G*TI-3'` is ACGTN.

use crate::sequence::Alphabet;

/// The note for the first pattern that is read this way.
pub(crate) fn describe(written: &[u8], oligo: &Oligo) -> String {
    let shown = |bytes: &[u8]| String::from_utf8_lossy(&bytes[..bytes.len().min(120)]).into_owned();
    format!(
        "reading '{}' as the oligo {}, and others like it in the same way: end marks, labels, linkages and cut marks are \
         dropped, and inosine is N",
        shown(written),
        shown(&oligo.letters)
    )
}

/// The bases of an oligo, from its 5' end.
pub(crate) struct Oligo {
    pub letters: Vec<u8>,
}

/// Modifications that are themselves a base, by their code without its leading `5`, `i` or `3`.
const MODIFIED_BASES: [(&str, u8); 14] = [
    ("deoxyI", b'N'),
    ("5NitInd", b'N'),
    ("deoxyU", b'T'),
    ("BiodT", b'T'),
    ("FluorT", b'T'),
    ("AmMC6T", b'T'),
    ("5Br-dU", b'T'),
    ("Super-dT", b'T'),
    ("Me-dC", b'C'),
    ("5HydMe-dC", b'C'),
    ("ddC", b'C'),
    ("2AmPr", b'A'),
    ("N6Me-dA", b'A'),
    ("8oxodG", b'G'),
];

/// A slash in a longer cell more likely separates two oligos than marks a cut.
const MAX_SITE_LENGTH: usize = 20;

/// Quenchers that lie between two bases and replace neither.
const INTERNAL_LABELS: [&str; 2] = ["ZEN", "TAO"];

/// The starts of the labels that papers join to an oligo with a dash, as in `FAM-ACGT-BHQ1`.
const END_LABELS: [&str; 17] = [
    "FAM", "6FAM", "HEX", "VIC", "TET", "ROX", "JOE", "NED", "CY3", "CY5", "TAMRA", "BHQ", "BBQ", "MGB", "NFQ",
    "BIOTIN", "PHOS",
];

/// The oligo that `written` stands for. It is `None` if that is plain letters already, or is no oligo.
pub(crate) fn read(written: &[u8]) -> Option<Oligo> {
    // A fold has no early exit, so it is vectorized.
    if written.iter().fold(true, |all, byte| all & matches!(byte, b'A' | b'C' | b'G' | b'T')) {
        return None;
    }
    let is_plain = |&letter: &u8| Alphabet::Dna.code(letter).is_some() || Alphabet::Dna.meanings(letter).is_some();
    let has_sugars = has_sugar_prefixes(written);
    if written.iter().all(|letter| is_plain(letter) || letter.is_ascii_whitespace()) && !has_sugars {
        return None;
    }
    let text = str::from_utf8(written).ok()?.replace(['′', '’', '‘', '´', 'ʹ'], "'").replace(['–', '—', '‐', '−'], "-");
    let text: String = text.split_whitespace().collect();
    let (text, is_backwards) = strip_end_marks(&text);
    let text = strip_cut_marks(strip_labels(text));
    // A lone plus between two long halves joins the indexes of a dual barcode, and is no locked base.
    if text
        .split_once('+')
        .is_some_and(|(first, second)| first.len() >= 6 && first.len() == second.len() && !second.contains('+'))
    {
        return None;
    }
    let mut rest = text.as_bytes();
    let mut letters = Vec::new();
    let is_base = |letter: &u8| b"ACGTU".contains(letter);
    while let [first, after @ ..] = rest {
        rest = match first {
            b'(' | b'[' if let Some((code, copies, after)) = degenerate_position(after) => {
                letters.extend(std::iter::repeat_n(code, copies));
                after
            }
            b'/' | b'[' => {
                let closing = after.iter().position(|&byte| byte == if *first == b'/' { b'/' } else { b']' })?;
                let is_at_end = letters.is_empty() || matches!(after[closing + 1..], [] | [b'/' | b'[', ..]);
                letters.extend(modification(str::from_utf8(&after[..closing]).ok()?, is_at_end)?);
                &after[closing + 1..]
            }
            // A phosphorothioate linkage, and a locked base.
            b'*' if !letters.is_empty() && !after.is_empty() => after,
            b'+' if after.first().is_some_and(is_base) => after,
            b'r' | b'm' if has_sugars && after.first().is_some_and(is_base) => after,
            b'I' | b'i' => {
                letters.push(if *first == b'I' { b'N' } else { b'n' });
                after
            }
            letter if is_plain(letter) => {
                letters.push(*letter);
                after
            }
            _ => return None,
        };
    }
    if is_backwards {
        letters.reverse();
    }
    // Otherwise words and peptides with an I would pass for oligos.
    let bases = letters.iter().filter(|&&letter| Alphabet::Dna.code(letter).is_some()).count();
    (bases > 0 && 2 * bases >= letters.len()).then_some(Oligo { letters })
}

/// Whether `r` and `m` mark RNA and 2'-O-methyl bases, as in `mA*rCrG`. Alone they are IUPAC codes.
fn has_sugar_prefixes(written: &[u8]) -> bool {
    if !written.iter().any(|byte| b"rm".contains(byte)) {
        return false;
    }
    let letters: Vec<u8> = written.iter().copied().filter(u8::is_ascii_alphabetic).collect();
    letters.windows(6).any(|six| six.chunks(2).all(|pair| b"rm".contains(&pair[0]) && b"ACGTU".contains(&pair[1])))
}

/// Removes `5'-` and `-3'`, and says whether they were the other way round.
fn strip_end_marks(text: &str) -> (&str, bool) {
    let is_backwards = text.starts_with("3'") || text.ends_with("5'");
    let (opening, closing) = if is_backwards { ("3'", "5'") } else { ("5'", "3'") };
    let text = text.strip_prefix(opening).map_or(text, |rest| rest.trim_start_matches('-'));
    (text.strip_suffix(closing).map_or(text, |rest| rest.trim_end_matches('-')), is_backwards)
}

/// Removes the marks of where a restriction enzyme cuts, as in `G^AATTC`, `G/AATTC` and `GGTCTC(1/5)`.
fn strip_cut_marks(text: &str) -> String {
    let is_offsets = |inside: &str| {
        inside.contains('/') && inside.bytes().all(|byte| byte.is_ascii_digit() || b"/-".contains(&byte))
    };
    let before_offsets =
        text.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')).filter(|(_, inside)| is_offsets(inside));
    let text = before_offsets.map_or(text, |(site, _)| site).replace(['^', '↓', '↑', '▼', '▲'], "");
    let is_one_cut = text.matches('/').count() == 1 && !text.contains(['(', '[']) && text.len() <= MAX_SITE_LENGTH;
    if is_one_cut { text.replace('/', "") } else { text }
}

/// Reads `A/G)` or `N)5`, which follow an opening bracket. Returns the IUPAC code, its copies, and what comes next.
fn degenerate_position(after_opening: &[u8]) -> Option<(u8, usize, &[u8])> {
    let closing = after_opening.iter().position(|byte| b")]".contains(byte))?;
    let (inside, rest) = (&after_opening[..closing], &after_opening[closing + 1..]);
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if let ([code], 1..=2) = (inside, digits) {
        return Some((*code, str::from_utf8(&rest[..digits]).ok()?.parse().ok()?, &rest[digits..]));
    }
    let bases = inside.split(|&byte| byte == b'/').map(|choice| Alphabet::Dna.normalize(choice)).collect::<Vec<_>>();
    let mut sorted = bases.concat();
    sorted.sort_unstable();
    let code = b"RYSWKMBDHVN".iter().find(|&&code| Alphabet::Dna.meanings(code) == Some(&sorted[..]))?;
    (bases.len() == sorted.len()).then_some((*code, 1, rest))
}

fn strip_labels(mut text: &str) -> &str {
    let is_label = |part: &str| {
        let part = part.to_ascii_uppercase();
        END_LABELS
            .iter()
            .filter_map(|label| part.strip_prefix(label))
            .any(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
    };
    text = text.strip_prefix("6-").filter(|rest| rest.starts_with("FAM")).unwrap_or(text);
    text = text.split_once('-').filter(|(label, _)| is_label(label)).map_or(text, |(_, rest)| rest);
    text = ["-1", "-2"]
        .iter()
        .find_map(|number| text.strip_suffix(number).filter(|rest| rest.ends_with("BHQ")))
        .unwrap_or(text);
    while let Some((rest, _)) = text.rsplit_once('-').filter(|(_, label)| is_label(label)) {
        text = rest;
    }
    text
}

/// The base, if any, that a modification stands for. It is `None` for an unknown one between bases, which may be either.
fn modification(code: &str, is_at_end: bool) -> Option<Option<u8>> {
    let name = code.strip_prefix(['5', 'i', '3']).unwrap_or(code);
    if let Some(&(_, base)) = MODIFIED_BASES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        return Some(Some(base));
    }
    // 2'-methoxyethyl and 2'-fluoro bases end in their letter.
    if let Some(&[base]) = ["2MOEr", "2F"].iter().find_map(|sugar| name.strip_prefix(sugar)).map(str::as_bytes) {
        return Some(Some(base));
    }
    // `[AG]` belongs to a regular expression.
    let is_choice = code.bytes().all(|byte| byte == b'/' || Alphabet::Dna.code(byte).is_some());
    ((is_at_end && !is_choice && !code.starts_with('i')) || INTERNAL_LABELS.contains(&name)).then_some(None)
}
