//! Lists as a spreadsheet saves them: a value a line, or a name and a value.

use super::lines::{Lines, says_nothing};
use crate::error::Result;

const DELIMITERS: [u8; 3] = [b'\t', b',', b';'];

/// Titles of the column of names. The titles of the column of values depend on the list.
const NAME_TITLES: [&str; 9] = ["name", "id", "dataset", "sample", "label", "primer", "guide", "enzyme", "strain"];

pub(super) struct Row {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
    pub line: u64,
}

pub(super) struct Sheet {
    value_titles: &'static [&'static str],
    /// Set by the first row.
    layout: Option<Layout>,
}

#[derive(Clone, Copy)]
struct Layout {
    delimiter: Option<u8>,
    name: Option<usize>,
    value: usize,
    /// With a header, other columns can be told from these two.
    has_header: bool,
}

impl Sheet {
    pub fn new(value_titles: &'static [&'static str]) -> Self {
        Self { value_titles, layout: None }
    }

    /// Settles that there is no header row, and one column.
    pub fn take_as_list(&mut self) {
        self.layout.get_or_insert(Layout { delimiter: None, name: None, value: 0, has_header: false });
    }

    /// Whether a line is one value and nothing else, as most are, once the first row has been read.
    pub fn is_one_column(&self) -> bool {
        self.layout.is_some_and(|layout| layout.delimiter.is_none())
    }

    pub fn next_row(&mut self, lines: &mut Lines<'_>) -> Result<Option<Row>> {
        loop {
            lines.skip_while(|line| {
                says_nothing(line) && !line.starts_with(b";") || line.iter().all(|byte| b"\t,; \"".contains(byte))
            })?;
            let Some(line) = lines.line() else { return Ok(None) };
            let row = self.parse(line).map_err(|problem| lines.error(problem))?.map(|[name, value]| Row {
                name,
                value,
                line: lines.number(),
            });
            lines.advance()?;
            if row.is_some() {
                return Ok(row);
            }
        }
    }

    /// The name and the value, unless the line is a header or a comment.
    fn parse(&mut self, line: &[u8]) -> Result<Option<[Vec<u8>; 2]>, &'static str> {
        let is_first = self.layout.is_none();
        if (line.starts_with(b";") && self.layout.is_none_or(|layout| layout.delimiter != Some(b';')))
            || (is_first && line.starts_with(b"sep="))
        {
            return Ok(None);
        }
        let layout = match self.layout {
            Some(layout) => layout,
            None => *self.layout.insert(self.layout_of(line)?),
        };
        let mut cells = split(line, layout.delimiter)?;
        if is_first && layout.has_header {
            return Ok(None);
        }
        if !layout.has_header && cells.iter().skip(layout.value + 1).any(|cell| !cell.is_empty()) {
            return Err(
                "this row has more columns than a name and a value; remove them, or add a header row that names them",
            );
        }
        let mut take = |column: usize| cells.get_mut(column).map(std::mem::take).unwrap_or_default();
        let (name, value) = (layout.name.map(&mut take).unwrap_or_default(), take(layout.value));
        if value.is_empty() {
            Err("this row lacks its second column; fill it in, or part the columns as the first row does")
        } else {
            Ok(Some([name, value]))
        }
    }

    fn layout_of(&self, line: &[u8]) -> Result<Layout, &'static str> {
        let delimiter =
            DELIMITERS.into_iter().find(|&delimiter| split(line, Some(delimiter)).is_ok_and(|cells| cells.len() > 1));
        let cells = split(line, delimiter)?;
        let titled = |titles: &[&str], cell: &[u8]| {
            cell.split(|byte| b" _-()".contains(byte))
                .any(|word| titles.iter().any(|title| word.eq_ignore_ascii_case(title.as_bytes())))
                && !cell.iter().any(|byte| b"./".contains(byte))
        };
        let second = usize::from(cells.iter().skip(1).any(|cell| !cell.is_empty()));
        // A name may well be `genome`, so in the first of two columns a title needs another beside it.
        let is_value_title = |&column: &usize| {
            titled(self.value_titles, &cells[column])
                && (column >= second || cells.iter().skip(1).any(|cell| titled(&NAME_TITLES, cell)))
        };
        let Some(value) = (0..cells.len()).rev().find(is_value_title) else {
            return Ok(Layout { delimiter, name: (second > 0).then_some(0), value: second, has_header: false });
        };
        let others = || (0..cells.len()).filter(|&column| column != value && !cells[column].is_empty());
        let name = others().find(|&column| titled(&NAME_TITLES, &cells[column])).or(others().next());
        Ok(Layout { delimiter, name, value, has_header: true })
    }
}

/// The cells of a line, less their quotes and outer blanks.
fn split(line: &[u8], delimiter: Option<u8>) -> Result<Vec<Vec<u8>>, &'static str> {
    let (mut cells, mut cell, mut quoted) = (Vec::new(), Vec::new(), false);
    let mut bytes = line.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' if quoted && bytes.next_if_eq(&b'"').is_some() => cell.push(byte),
            b'"' if quoted || cell.trim_ascii().is_empty() => quoted = !quoted,
            _ if !quoted && Some(byte) == delimiter => cells.push(std::mem::take(&mut cell)),
            _ => cell.push(byte),
        }
    }
    cells.push(cell);
    if quoted {
        Err("a quote is not closed; keep each cell on one line")
    } else {
        Ok(cells.iter().map(|cell| cell.trim_ascii().to_vec()).collect())
    }
}
