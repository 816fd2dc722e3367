//! Parses GenBank and EMBL flat files. Of a record they keep its accession, definition and letters.

use super::format::Format;
use super::letters::SequenceLines;
use crate::error::Result;

/// The keywords of a format.
struct Keywords {
    opening: &'static str,
    accession: &'static str,
    version: &'static str,
    definition: &'static str,
    sequence: &'static str,
}

const GENBANK: Keywords = Keywords {
    opening: "LOCUS",
    accession: "ACCESSION",
    version: "VERSION",
    definition: "DEFINITION",
    sequence: "ORIGIN",
};
const EMBL: Keywords = Keywords { opening: "ID", accession: "AC", version: "SV", definition: "DE", sequence: "SQ" };

const TRUNCATED: &str = "the file ends inside a record, before its '//' line; copy it again";

/// What the lines before the sequence say.
#[derive(Default)]
struct Heading {
    name: String,
    definition: String,
    length: Option<usize>,
}

/// Whether a word stands where an accession has not been given yet. Submission tools write `XXX`.
fn is_placeholder(word: &str) -> bool {
    let word = word.split('.').next().unwrap_or_default();
    matches!(word, "" | "unknown" | "<unknown") || (word.len() >= 3 && word.bytes().all(|letter| letter == b'X'))
}

#[derive(Default)]
pub(super) struct FlatReader {
    /// The records so far that had no name but a placeholder.
    unnamed: usize,
}

impl FlatReader {
    pub fn read(&mut self, source: &mut SequenceLines<'_>, header: &mut Vec<u8>, letters: &mut Vec<u8>) -> Result<()> {
        let (first_line, before) = (source.lines.number(), letters.len());
        let Heading { mut name, definition, length } = read_heading(source)?;
        while !source.lines.line().ok_or_else(|| source.lines.error(TRUNCATED))?.starts_with(b"//") {
            source.take_line(letters)?;
        }
        let (lines, found) = (&mut source.lines, letters.len() - before);
        let problem = match length {
            _ if found == 0 => Some("has no sequence; download it in full, or as FASTA".to_owned()),
            Some(length) if length != found => {
                Some(format!("has {found} letters but states {length}; download it again"))
            }
            _ => None,
        };
        if let Some(problem) = problem {
            return Err(lines.error_at(first_line, format!("the record '{name}' {problem}")));
        }
        if is_placeholder(&name) {
            self.unnamed += 1;
            if self.unnamed > 1 {
                name = format!("{name}_{}", self.unnamed);
                let message = format!(
                    "this entry has no accession or name of its own, so such entries are numbered, as in '{name}'"
                );
                lines.note_once_at("unnamed entry", first_line, &message);
            }
        }
        // These formats write lower case by convention, and mean no masking by it.
        letters[before..].make_ascii_uppercase();
        *header = format!("{name} {}", definition.trim_end_matches('.')).trim().into();
        // Where files were joined and one lacked its last newline, the next record starts on this line.
        let is_joined = lines.line().is_some_and(|line| line.starts_with(b"//LOCUS ") || line.starts_with(b"//ID   "));
        if is_joined { lines.restart_at(2) } else { lines.advance() }
    }
}

/// Reads up to the first line of letters, or to the end of a record that has none.
fn read_heading(source: &mut SequenceLines<'_>) -> Result<Heading> {
    let (keywords, lines) = (if source.format == Format::Embl { EMBL } else { GENBANK }, &mut source.lines);
    let (mut heading, mut keyword, first_line) = (Heading::default(), String::new(), lines.number());
    let (mut version, mut accession, mut entry_name) = (None, None, None);
    while keyword != keywords.sequence {
        let line = lines.decode(lines.line().ok_or_else(|| lines.error(TRUNCATED))?);
        let mut words: Vec<_> = line.split([' ', '\t', ';']).filter(|word| !word.is_empty()).collect();
        let continues = line.is_empty() || line.starts_with(' ');
        if !continues {
            keyword = if words.is_empty() { String::new() } else { words.remove(0).to_owned() };
        }
        let is_first = lines.number() == first_line;
        if is_first != (keyword == keywords.opening && !continues) {
            let problem = format!("a record runs from {} to //; check this one and the one before", keywords.opening);
            return Err(lines.error(problem));
        }
        match words[..] {
            _ if is_first => {
                let is_unit = |word: &str| ["bp", "aa", "bp.", "aa."].contains(&word.to_ascii_lowercase().as_str());
                heading.name = words.first().copied().unwrap_or_default().to_owned();
                heading.length =
                    words.array_windows().find(|[_, unit]| is_unit(unit)).and_then(|[length, _]| length.parse().ok());
                let number = words.array_windows().find(|[word, number]| *word == "SV" && !is_placeholder(number));
                version = number
                    .filter(|_| !is_placeholder(&heading.name))
                    .map(|[_, number]| format!("{}.{number}", heading.name));
            }
            _ if keyword == "//" => break,
            _ if keyword == keywords.definition && heading.definition.len() < 1 << 16 => {
                heading
                    .definition
                    .extend(line.split_whitespace().skip(usize::from(!continues)).flat_map(|word| [" ", word]));
            }
            _ if continues => {}
            // ENA asks submitters to name each entry in a line `AC * _NAME`.
            ["*", name, ..] if keyword == keywords.accession => {
                entry_name = Some(name.strip_prefix('_').unwrap_or(name).to_owned())
            }
            [word, ..] if is_placeholder(word) || word.starts_with("GI:") => {}
            [word, ..] if keyword == keywords.version => version = Some(word.to_owned()),
            [word, ..] if keyword == keywords.accession => _ = accession.get_or_insert_with(|| word.to_owned()),
            _ => {}
        }
        lines.skip()?;
    }
    let name = version.or(accession).or(entry_name).unwrap_or(heading.name);
    Ok(Heading { name, definition: heading.definition.trim().to_owned(), ..heading })
}
