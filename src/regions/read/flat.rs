//! Reads the feature tables of GenBank and EMBL entries.

use super::cells::coordinate;
use crate::error::Result;
use crate::regions::features::{Feature, Features};
use crate::sequence::{Lines, Strand};

/// The key of a feature starts before this column, and its location and qualifiers here.
const LOCATION_COLUMN: usize = 21;

/// Locations are nested no deeper than this.
const MAX_NESTING: usize = 8;

pub(super) fn has_entry(opening: &[u8]) -> bool {
    let starts_entry =
        |line: &[u8]| line.starts_with(b"LOCUS ") || (line.starts_with(b"ID   ") && line.contains(&b';'));
    opening.split(|byte| b"\r\n".contains(byte)).take(20).any(starts_entry)
}

/// A feature whose location may go on over more lines.
struct Pending {
    line: u64,
    location: String,
}

pub(super) fn read(lines: &mut Lines<'_>, features: &mut Features) -> Result<()> {
    let (mut in_table, mut is_open, mut pending) = (false, false, None::<Pending>);
    while let Some((number, line)) = lines.take_whole(1 << 30)? {
        let line = String::from_utf8_lossy(&line);
        let body = line.strip_prefix("FT").or(Some(&*line).filter(|line| in_table && line.starts_with([' ', '\t'])));
        let indent = line.len() - body.unwrap_or(&line).trim_start().len();
        let body = body.map(str::trim);
        if line.trim().is_empty() {
            continue;
        }
        if let Some((feature, more)) =
            pending.as_mut().zip(body).filter(|(_, more)| indent >= LOCATION_COLUMN && !more.starts_with('/'))
        {
            feature.location.push_str(more);
            continue;
        }
        if let Some(Pending { line, location }) = pending.take() {
            let parts = parts_of(&location.replace(' ', ""), features.records.len().saturating_sub(1), 0)
                .ok_or_else(|| lines.error_at(line, format!("the location '{location:.60}' cannot be read")))?;
            features.list.extend(
                parts.into_iter().enumerate().map(|(index, part)| Feature { is_later_part: index > 0, ..part }),
            );
        }
        match body {
            Some(body) if indent < LOCATION_COLUMN && !body.starts_with('/') && !features.records.is_empty() => {
                let (kind, location) = body.split_once(char::is_whitespace).unwrap_or((body, ""));
                pending = features
                    .wants(kind.as_bytes())
                    .then(|| Pending { line: number, location: location.trim().to_owned() });
            }
            Some(_) => {}
            None => {
                in_table = line.starts_with("FEATURES");
                is_open = !line.starts_with("//") && (is_open || in_table || line.starts_with("FH"));
                add_name(&line, features);
            }
        }
    }
    if is_open || pending.is_some() {
        return Err(lines.error("the last entry does not end in //, so the file is cut short; copy it again"));
    }
    Ok(())
}

/// An entry goes by its accession with the version, by its accession, and by its locus.
fn add_name(line: &str, features: &mut Features) {
    let words = Vec::from_iter(line.split([' ', '\t', ';']).filter(|word| !word.is_empty()).take(4));
    let name = match words[..] {
        ["ID", accession, "SV", version] => {
            return features.records.push(vec![format!("{accession}.{version}").into(), accession.into()]);
        }
        ["LOCUS" | "ID", name, ..] => return features.records.push(vec![name.into()]),
        ["ACCESSION" | "VERSION" | "AC", name, ..] if !line.starts_with(' ') => name,
        _ => return,
    };
    if let Some(names) = features.records.last_mut() {
        names.insert(if words[0] == "VERSION" { 0 } else { names.len() }, name.into());
    }
}

/// The parts of a location, in the order in which they are read. Those in other entries are left out.
fn parts_of(location: &str, record: usize, nesting: usize) -> Option<Vec<Feature>> {
    if let Some((operator, inner)) = location.strip_suffix(')').and_then(|open| open.split_once('(')) {
        let mut depth = 0;
        let is_outer_comma = |letter: char| {
            depth += i64::from(letter == '(') - i64::from(letter == ')');
            letter == ',' && depth == 0
        };
        let operands = Some(inner.split(is_outer_comma)).filter(|_| nesting < MAX_NESTING)?;
        let mut parts =
            operands.map(|operand| parts_of(operand, record, nesting + 1)).collect::<Option<Vec<_>>>()?.concat();
        if operator == "complement" {
            parts.reverse();
            parts.iter_mut().for_each(|part| part.strand = part.strand.map(Strand::opposite));
        }
        return ["complement", "join", "order", "bond"].contains(&operator).then_some(parts);
    }
    if location.contains(':') {
        return Some(Vec::new());
    }
    let number = |written: &str| coordinate(written.trim_matches(['<', '>']).as_bytes());
    let (start, end) = match (location.split_once('^'), location.split_once("..").or(location.split_once('.'))) {
        (Some((before, _)), _) => (number(before)?, number(before)?),
        (_, Some((first, last))) => (number(first)? - 1, number(last)?),
        _ => (number(location)? - 1, number(location)?),
    };
    (start <= end).then(|| vec![Feature::new(record, start, end, Some(Strand::Forward))])
}
