//! Splits the rows of a table into cells, as spreadsheets quote them.
//!
//! The `csv` crate is not used, because it takes a quote after a space for part of the cell, lets an
//! unclosed quote swallow the rest of the file without an error, and would split the regex `A{2,4}`.

pub(crate) type Cell = Vec<u8>;

/// How the cells of a row are separated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dialect {
    /// `None` for a list of one column. A space stands for any run of spaces.
    pub delimiter: Option<u8>,
    /// Whether a delimiter between braces or brackets belongs to its cell, as in a regular expression.
    pub keeps_braces: bool,
}

impl Dialect {
    /// The cells of a row without their quotes and outer blanks, or `None` if a quote is still open at its end.
    pub fn split(self, row: &[u8]) -> Option<Vec<Cell>> {
        // Most rows need none of the care below.
        if !self.keeps_braces && self.delimiter != Some(b' ') && memchr::memchr(b'"', row).is_none() {
            return Some(row.split(|&byte| Some(byte) == self.delimiter).map(|cell| trim(cell).to_vec()).collect());
        }
        let (mut cells, mut cell) = (Vec::new(), Vec::new());
        let (mut quoted, mut braced) = (false, false);
        let mut bytes = row.iter().copied().peekable();
        while let Some(byte) = bytes.next() {
            match byte {
                b'"' if quoted && bytes.next_if_eq(&b'"').is_some() => cell.push(byte),
                b'"' if quoted || trim(&cell).is_empty() => quoted = !quoted,
                _ if quoted || braced || Some(byte) != self.delimiter => {
                    braced =
                        self.keeps_braces && !quoted && (b"{[".contains(&byte) || (braced && !b"}]".contains(&byte)));
                    cell.push(byte);
                }
                b' ' if cell.is_empty() => {}
                _ => cells.push(std::mem::take(&mut cell)),
            }
        }
        cells.push(cell);
        (!quoted).then(|| cells.iter().map(|cell| trim(cell).to_vec()).collect())
    }
}

/// The cells of one line that `delimiter` separates, unless it has an unclosed quote.
pub(crate) fn split_cells(line: &[u8], delimiter: u8) -> Option<Vec<Cell>> {
    Dialect { delimiter: Some(delimiter), keeps_braces: false }.split(line)
}

/// Removes white space, and the invisible characters that come along when a cell is pasted or exported.
pub(super) fn trim(mut cell: &[u8]) -> &[u8] {
    const INVISIBLE: [&[u8]; 4] = [b"\0", "\u{a0}".as_bytes(), "\u{200b}".as_bytes(), "\u{feff}".as_bytes()];
    loop {
        cell = cell.trim_ascii();
        if cell.first().is_none_or(u8::is_ascii_graphic) && cell.last().is_none_or(u8::is_ascii_graphic) {
            return cell;
        }
        match INVISIBLE.iter().find_map(|blank| cell.strip_prefix(*blank).or_else(|| cell.strip_suffix(*blank))) {
            Some(shorter) => cell = shorter,
            None => return cell,
        }
    }
}

/// Whether a line holds no cells: it is empty but for delimiters, is a Markdown code fence, or tells
/// Excel the delimiter.
pub(crate) fn is_decoration(line: &[u8]) -> bool {
    let line = trim(line);
    line.iter().all(|byte| b"\t,; \"".contains(byte))
        || line.starts_with(b"```")
        || line.strip_prefix(b"\"").unwrap_or(line).starts_with(b"sep=")
}

/// Whether a cell says that it has no value. Several of these spell valid IUPAC patterns.
pub(super) fn is_missing(cell: &[u8]) -> bool {
    const MARKS: [&str; 14] =
        ["", "-", ".", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "none", "NULL", "TBD", "ND"];
    MARKS.iter().any(|mark| mark.as_bytes() == cell)
}

pub(super) fn is_number(cell: &[u8]) -> bool {
    cell.iter().any(u8::is_ascii_digit) && cell.iter().all(|byte| byte.is_ascii_digit() || b".,+-%".contains(byte))
}
