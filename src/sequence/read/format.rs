//! Works out the format of a text file from its first lines.

use super::foreign;
use super::lines::{Lines, says_nothing};
use super::prose::is_mostly_bases;
use crate::error::Result;
use crate::sequence::Alphabet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Fasta,
    Pir,
    Fastq,
    GenBank,
    Embl,
    /// No headers: one sequence, a list or a table.
    Bare,
}

/// Returns the format, and leaves `lines` on the first header. A file with no headers stays at its first line.
pub(super) fn detect(lines: &mut Lines<'_>, verbatim: bool) -> Result<Format> {
    if verbatim {
        return Ok(of_header(lines.line().unwrap_or_default())
            .filter(|format| matches!(format, Format::Fasta | Format::Fastq))
            .unwrap_or(Format::Bare));
    }
    lines.skip_while(|line| line.trim_ascii().is_empty() || line.starts_with(b"```"))?;
    let ahead = lines.peek()?;
    let first = split(&ahead).find(|line| !says_nothing(line));
    if ahead.starts_with(b"##gff-version") || first.is_some_and(is_gff_feature) {
        lines.skip_while(|line| !line.starts_with(b">"))?;
        let problem = "this is a GFF or GTF file with no ##FASTA section, so it holds no sequence; give the genome that it annotates";
        return if lines.line().is_some() { Ok(Format::Fasta) } else { Err(lines.error_at(0, problem)) };
    }
    // The files of a GenBank release have a preamble.
    if first.is_some_and(|line| line.trim_ascii_end().ends_with(b"Genetic Sequence Data Bank")) {
        lines.skip_while(|line| !line.starts_with(b"LOCUS "))?;
    } else if first.is_none_or(|line| of_header(line.trim_ascii_start()).is_some()) {
        if let Some(problem) =
            first.is_none().then(|| foreign::by_first_lines(&Vec::from_iter(split(&ahead)), true)).flatten()
        {
            return Err(lines.error_at(0, problem));
        }
        lines.skip_while(says_nothing)?;
        let indent = lines.line().map_or(0, |line| line.len() - line.trim_ascii_start().len());
        lines.restart_at(indent)?;
    }
    Ok(match of_header(lines.line().unwrap_or_default()) {
        Some(Format::Fasta) if is_pir(&lines.peek()?) => Format::Pir,
        format => format.unwrap_or(Format::Bare),
    })
}

/// Fails if a file with no headers is in a well-known format that is not read.
pub(super) fn refuse_foreign(lines: &mut Lines<'_>, may_be_table: bool) -> Result<()> {
    let ahead = lines.peek()?;
    let first_lines: Vec<_> = split(&ahead).collect();
    let has_sequence =
        || first_lines.iter().flat_map(|line| cells(line)).any(|cell| cell.len() >= 15 && is_bases(cell));
    foreign::by_first_lines(&first_lines, may_be_table || has_sequence())
        .map_or(Ok(()), |problem| Err(lines.error_at(0, problem)))
}

fn split(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let terminator = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    text.split(move |&byte| byte == terminator).map(|line| line.strip_suffix(b"\r").unwrap_or(line))
}

fn of_header(line: &[u8]) -> Option<Format> {
    match line {
        [b'>', ..] => Some(Format::Fasta),
        [b'@', ..] => Some(Format::Fastq),
        _ if line.starts_with(b"LOCUS ") => Some(Format::GenBank),
        _ if line.starts_with(b"ID   ") => Some(Format::Embl),
        _ => None,
    }
}

fn is_gff_feature(line: &[u8]) -> bool {
    let is_integer = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    let fields: Vec<_> = line.splitn(10, |&byte| byte == b'\t').collect();
    matches!(fields[..], [_, _, _, start, end, _, b"+" | b"-" | b"." | b"?", b"0" | b"1" | b"2" | b".", _] if is_integer(start) && is_integer(end))
}

/// FASTA headers such as `>P1;size=10` start as PIR's do, so the line of title and the closing `*` are needed too.
fn is_pir(ahead: &[u8]) -> bool {
    const TYPES: [&[u8]; 10] = [b"P1", b"F1", b"D1", b"DL", b"DC", b"RL", b"RC", b"N3", b"N1", b"XX"];
    let mut lines = split(ahead);
    let (Some(header), Some(title)) = (lines.next(), lines.next()) else { return false };
    let has_type = header.get(3) == Some(&b';') && TYPES.contains(&&header[1..3]);
    let is_letters = !title.is_empty() && title.iter().all(|byte| byte.is_ascii_alphabetic() || b"-*".contains(byte));
    let is_closed =
        || lines.take_while(|line| !line.starts_with(b">")).any(|line| line.trim_ascii_end().ends_with(b"*"));
    has_type
        && !title.starts_with(b">")
        && (!is_letters || (title.len() < 30 && is_closed()))
        && !(title.contains(&b' ') && is_mostly_bases(title))
}

fn cells(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| b"\t,; \"".contains(byte)).filter(|cell| !cell.is_empty())
}

fn is_letters(cell: &[u8]) -> bool {
    cell.iter().all(|byte| byte.is_ascii_alphabetic() || b"-.*".contains(byte))
}

fn is_bases(cell: &[u8]) -> bool {
    is_letters(cell) && is_mostly_bases(cell)
}

/// The alphabet of a file with no headers, if it is a table of named sequences and not one bare sequence.
pub(super) fn table_alphabet(ahead: &[u8]) -> Option<Alphabet> {
    let lines: Vec<&[u8]> = split(ahead).filter(|line| !says_nothing(line)).take(50).collect();
    let rows: Vec<Vec<&[u8]>> = lines.iter().map(|line| cells(line).collect()).collect();
    let is_protein = |cell: &&[u8]| {
        is_letters(cell) && (cell.len() >= 30 || (cell.len() >= 4 && !cell.iter().any(u8::is_ascii_lowercase)))
    };
    let weight = |is_kind: &dyn Fn(&&[u8]) -> bool| {
        rows.iter().filter_map(|row| row.iter().copied().filter(is_kind).map(<[u8]>::len).max()).sum::<usize>()
    };
    let (bases, residues) = (weight(&|cell| cell.len() >= 4 && is_bases(cell)), weight(&is_protein));
    let is_delimited = |line: &&[u8]| line.trim_ascii().iter().any(|byte| b"\t,;".contains(byte));
    // Prose has spaces too, so spaces make a table only of rows that are a name and one long word.
    let can_be_table = lines.iter().any(is_delimited) || rows.iter().all(|row| row.len() <= 2);
    let rows_with_sequence = rows
        .iter()
        .filter(|row| row.iter().any(|cell| is_protein(cell) || (cell.len() >= 4 && is_bases(cell))))
        .count();
    let is_table = can_be_table
        && 2 * rows_with_sequence + 1 >= rows.len()
        && bases + residues > 0
        && (rows.iter().any(|row| has_name(row)) || are_numbered_by_name(&rows));
    is_table.then_some(if 2 * bases >= residues { Alphabet::Dna } else { Alphabet::Protein })
}

/// Whether a row has a cell that is neither a position number nor one of the even groups of a sequence.
fn has_name(row: &[&[u8]]) -> bool {
    let words: Vec<&[u8]> =
        row.iter().copied().filter(|cell| !cell.iter().all(u8::is_ascii_digit) && cell.is_ascii()).collect();
    let has_other_letters = |one: &[u8], other: &[u8]| {
        let is_pure = |cell: &[u8]| cell.iter().all(|letter| b"ACGTUN-".contains(&letter.to_ascii_uppercase()));
        let has_both_cases = other.iter().any(u8::is_ascii_lowercase) && other.iter().any(u8::is_ascii_uppercase);
        (one.len() != other.len() || has_both_cases) && is_pure(one) && !is_bases(other)
    };
    match words[..] {
        [first, second, ..] => {
            let is_whole_group = words.len() == 2 && second.len() > first.len() || words.len() > 2 && !is_bases(first);
            words.iter().any(|word| !is_letters(word))
                || (first.len() < second.len() && (is_whole_group || second.len() > 10))
                || has_other_letters(first, second)
                || has_other_letters(second, first)
        }
        _ => false,
    }
}

/// Whether the numbers that open the rows are names, such as those of chromosomes. Position numbers would step by
/// the length of a row.
fn are_numbered_by_name(rows: &[Vec<&[u8]>]) -> bool {
    let numbered = |row: &Vec<&[u8]>| match row[..] {
        [number, letters] => Some((str::from_utf8(number).ok()?.parse::<usize>().ok()?, letters.len())),
        _ => None,
    };
    match rows.iter().map_while(numbered).take(2).collect::<Vec<_>>()[..] {
        [(first, length), (second, next_length)] => ![length, next_length].contains(&first.abs_diff(second)),
        [(_, length)] => length > 1000,
        _ => false,
    }
}
