//! Parses GenBank and EMBL flat files. Of a record they keep its accession, definition and letters.

use super::records::{Format, Records};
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

impl Records<'_> {
    pub(super) fn read_flat(&mut self, letters: &mut Vec<u8>) -> Result<()> {
        let (first_line, before) = (self.lines.number(), letters.len());
        let Heading { name, definition, length } = self.read_heading()?;
        while !self.lines.line().ok_or_else(|| self.lines.error(TRUNCATED))?.starts_with(b"//") {
            self.take_line(letters)?;
        }
        let found = letters.len() - before;
        let problem = match length {
            _ if found == 0 => "has no sequence; download it in full, or as FASTA".to_owned(),
            Some(length) if length != found => format!("has {found} letters but states {length}; download it again"),
            _ => {
                // These formats write lower case by convention, and mean no masking by it.
                letters[before..].make_ascii_uppercase();
                self.header = format!("{name} {}", definition.trim_end_matches('.')).trim().into();
                return self.lines.advance();
            }
        };
        Err(self.lines.error_at(first_line, format!("the record '{name}' {problem}")))
    }

    /// Reads up to the first line of letters, or to the end of a record that has none.
    fn read_heading(&mut self) -> Result<Heading> {
        let keywords = if self.format == Some(Format::Embl) { EMBL } else { GENBANK };
        let (mut heading, mut keyword, mut version) = (Heading::default(), String::new(), None);
        let (first_line, mut has_accession) = (self.lines.number(), false);
        while keyword != keywords.sequence {
            let line = self.lines.decode(self.lines.line().ok_or_else(|| self.lines.error(TRUNCATED))?);
            let mut words = line.split([' ', '\t', ';']).filter(|word| !word.is_empty());
            let continues = line.is_empty() || line.starts_with(' ');
            if !continues {
                keyword = words.next().unwrap_or_default().to_owned();
            }
            let is_first = self.lines.number() == first_line;
            if is_first != (keyword == keywords.opening && !continues) {
                let problem =
                    format!("a record runs from {} to //; check this one and the one before", keywords.opening);
                return Err(self.lines.error(problem));
            }
            if is_first {
                let words: Vec<_> = words.collect();
                let is_unit = |word: &str| ["bp", "aa", "bp.", "aa."].contains(&word.to_ascii_lowercase().as_str());
                heading.name = words.first().copied().unwrap_or_default().to_owned();
                heading.length =
                    words.array_windows().find(|[_, unit]| is_unit(unit)).and_then(|[length, _]| length.parse().ok());
                version = words
                    .array_windows()
                    .find(|[word, _]| *word == "SV")
                    .map(|[_, number]| format!("{}.{number}", heading.name));
            } else if keyword == "//" {
                break;
            } else if keyword == keywords.definition && heading.definition.len() < 1 << 16 {
                heading
                    .definition
                    .extend(line.split_whitespace().skip(usize::from(!continues)).flat_map(|word| [" ", word]));
            } else if let Some(word) = words.next().filter(|&word| !continues && word != "." && word != "unknown") {
                if keyword == keywords.version && !word.starts_with("GI:") {
                    version = Some(word.to_owned());
                } else if keyword == keywords.accession && !std::mem::replace(&mut has_accession, true) {
                    heading.name = word.to_owned();
                }
            }
            self.lines.skip()?;
        }
        Ok(Heading {
            name: version.unwrap_or(heading.name),
            definition: heading.definition.trim().to_owned(),
            ..heading
        })
    }
}
