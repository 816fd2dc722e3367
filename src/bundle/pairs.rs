//! Reads a user's file of related pairs of blocks.

use std::path::Path;

use itertools::Itertools;

use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::{Alphabet, Lines, is_decoration, split_cells};

/// Two related blocks, and the line that they stand on.
pub(super) struct PairLine {
    pub blocks: [Vec<u8>; 2],
    pub line: u64,
}

struct Row {
    cells: Vec<Vec<u8>>,
    line: u64,
}

/// Each line has two blocks, separated by white space, a comma, a semicolon or `~`. As a spreadsheet saves it, the
/// file may also have a title, a header and other columns. The caller checks the blocks.
pub(super) fn read(alphabet: Alphabet, path: &Path, progress: &dyn Progress) -> Result<Vec<PairLine>> {
    let mut lines = Lines::open(path, progress)?;
    let mut rows = Vec::new();
    while let Some(line) = lines.line() {
        let is_empty = line.starts_with(b"#") || (alphabet != Alphabet::Text && is_decoration(line));
        let cells = if is_empty { Vec::new() } else { cells_of(alphabet, line) };
        if !cells.is_empty() {
            rows.push(Row { cells, line: lines.number() });
        }
        if is_empty { lines.skip()? } else { lines.advance()? }
    }

    let is_block = |cell: &Vec<u8>| !cell.is_empty() && alphabet.check(cell).is_ok();
    // Any word spells a peptide, so in a file of upper-case blocks a row without them is taken for titles.
    let is_upper_case = |cell: &Vec<u8>| !cell.iter().any(u8::is_ascii_lowercase);
    let has_upper_case = rows.iter().flat_map(|row| &row.cells).any(|cell| is_block(cell) && is_upper_case(cell));
    let is_titles = |row: &&Row| {
        let is_pair =
            matches!(&row.cells[..], [one, other] if one.len() == other.len() && is_block(one) && is_block(other));
        let is_like_data = |cell: &Vec<u8>| {
            if has_upper_case {
                is_upper_case(cell) && cell.iter().all(u8::is_ascii_alphabetic)
            } else {
                is_block(cell)
            }
        };
        let has_other_length =
            rows.last().is_some_and(|last| last.cells.iter().all(|cell| cell.len() != row.cells[0].len()));
        let is_known = row.cells.iter().any(|cell| cell.eq_ignore_ascii_case(b"ref"))
            && row.cells.iter().any(|cell| cell.eq_ignore_ascii_case(b"alt"));
        (is_known && has_other_length)
            || alphabet != Alphabet::Text
                && !row.cells.iter().any(|cell| !cell.is_empty() && is_like_data(cell))
                && (!is_pair || has_other_length)
    };
    let titles = rows.iter().take_while(is_titles).count() % rows.len().max(1);
    if let Some(header) = rows[..titles].last() {
        lines.note(&format!("taking line {} as the header", header.line));
    }
    let rows = &rows[titles..];

    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let holds_blocks = |&column: &usize| {
        2 * rows.iter().filter(|row| row.cells.get(column).is_some_and(is_block)).count() > rows.len()
    };
    let columns = if width > 2 { (0..width).filter(holds_blocks).collect_array() } else { Some([0, 1]) };
    if let Some([first, second]) = columns.filter(|_| width > 2) {
        lines.note(&format!("taking the pairs from columns {} and {}", first + 1, second + 1));
    }
    let pair_of = |row: &Row| {
        if row.cells.len() > 2 && row.cells.iter().any(|cell| denies_relation(cell)) {
            let problem = "a further column seems to say that this pair is not related; list only the pairs that are";
            return Err(lines.error_at(row.line, problem));
        }
        let chosen = columns.or((row.cells.len() == 2).then_some([0, 1]));
        let has_third = |chosen: &[usize; 2]| {
            let is_third = |(column, cell): (usize, &Vec<u8>)| {
                !chosen.contains(&column)
                    && is_block(cell)
                    && row.cells.get(chosen[0]).is_some_and(|first| first.len() == cell.len())
            };
            row.cells.iter().enumerate().any(is_third)
        };
        let blocks = chosen
            .filter(|chosen| !has_third(chosen))
            .and_then(|[first, second]| Some([row.cells.get(first)?.clone(), row.cells.get(second)?.clone()]));
        let problem = "this is not a pair; give two equally long blocks a line, such as `AC AG`";
        blocks.map(|blocks| PairLine { blocks, line: row.line }).ok_or_else(|| lines.error_at(row.line, problem))
    };
    rows.iter().map(pair_of).collect()
}

/// Whether a cell is a score of at most zero, or a word for no.
fn denies_relation(cell: &[u8]) -> bool {
    let cell = String::from_utf8_lossy(cell).to_lowercase().replace(',', ".");
    matches!(&*cell, "false" | "no") || cell.parse::<f64>().is_ok_and(|score| score <= 0.0)
}

fn cells_of(alphabet: Alphabet, line: &[u8]) -> Vec<Vec<u8>> {
    let fields = |separators: &[u8]| -> Vec<Vec<u8>> {
        let is_separator = |byte: &u8| byte.is_ascii_whitespace() || separators.contains(byte);
        line.split(is_separator).filter(|field| !field.is_empty()).map(<[u8]>::to_vec).collect()
    };
    if alphabet == Alphabet::Text {
        // In text, punctuation may be a letter, so it separates blocks only where white space does not.
        return Some(fields(b"")).filter(|fields| fields.len() == 2).unwrap_or_else(|| fields(b",;~\""));
    }
    let loose = fields(b",;~\"\0");
    let delimited = [b'\t', b';', b',']
        .into_iter()
        .filter_map(|delimiter| split_cells(line, delimiter))
        .find(|cells| cells.len() > 1);
    // Only a row with further columns needs its cells kept whole, since notes have spaces.
    let cells = delimited.filter(|_| loose.len() > 2).unwrap_or(loose);
    cells.into_iter().filter(|cell| !cell.is_empty()).collect()
}
