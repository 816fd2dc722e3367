//! Tables of named values, as people and spreadsheets save them: patterns, sequences or paths.
//!
//! The first lines are held back as a sample. From them `layout` works out the delimiter, the header
//! (`header`) and the columns (`columns`), by asking `content` how much each cell looks like a value.
//! The rest of the table is then streamed.

mod cells;
mod columns;
mod content;
mod header;
mod layout;

use std::collections::VecDeque;

use cells::{Cell, Dialect, is_missing};
pub(crate) use cells::{is_decoration, split_cells};
pub(crate) use columns::ColumnChoice;
pub(super) use content::Content;
use content::Evidence;
use header::{cell_at, width};
use layout::{Layout, Sample};

use super::lines::Lines;
use crate::error::Result;

const SAMPLE_LINES: usize = 100;
const SAMPLE_BYTES: usize = 1 << 20;

/// A quote that is still open after this many lines was never meant to be closed.
const MAX_LINES_IN_CELL: usize = 50;

/// One value of a table.
pub(super) struct Entry {
    /// Empty if its row has no name.
    pub name: Cell,
    /// What tells it from the other values of its row. Empty if the table has one column of values.
    pub label: Cell,
    pub value: Cell,
    pub line: u64,
}

impl Entry {
    /// `NAME:LABEL` where a row has several values.
    pub fn full_name(&self) -> Cell {
        if self.name.is_empty() || self.label.is_empty() {
            self.name.clone()
        } else {
            [&self.name[..], &self.label].join(&b':')
        }
    }
}

pub(super) struct Table<'a> {
    content: Content<'a>,
    rows: RowReader<'a>,
    layout: Layout,
    /// The rows of the sample that have not been handed out yet, each with its line.
    waiting_rows: VecDeque<(u64, Vec<Cell>)>,
    waiting_entries: VecDeque<Entry>,
}

impl<'a> Table<'a> {
    /// Starts on the table at the present line. No line may have more than `max_line` bytes.
    pub fn open(
        lines: &mut Lines<'_>,
        content: Content<'a>,
        choices: &[ColumnChoice],
        max_line: usize,
    ) -> Result<Self> {
        let (mut held, mut comment, mut bytes) = (VecDeque::new(), Vec::new(), 0);
        while held.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES {
            let Some((number, line)) = lines.take_whole(max_line)? else { break };
            bytes += line.len() + 1;
            match line.trim_ascii_start().strip_prefix(b"#") {
                Some(text) if held.is_empty() => {
                    for delimiter in [b'\t', b',', b';'].map(Some) {
                        note_if_row(content, Dialect { delimiter, keeps_braces: false }, &line, number, lines);
                    }
                    comment = text.to_vec();
                }
                _ if held.is_empty() && is_decoration(&line) => {}
                _ => held.push_back((number, line)),
            }
        }
        let telling =
            held.iter().map(|(_, line)| &line[..]).filter(|line| !is_decoration(line) && !line.starts_with(b"#"));
        // A line that starts with a semicolon is a comment, unless the other lines show it to be the delimiter.
        let dialect = layout::detect_dialect(content, &Vec::from_iter(telling.filter(|line| !line.starts_with(b";"))));
        let mut rows = RowReader { content, dialect, held, max_line };
        let mut waiting_rows = VecDeque::new();
        while !rows.held.is_empty() || (waiting_rows.is_empty() && lines.line().is_some()) {
            waiting_rows.extend(rows.next(lines)?);
        }
        let (line_numbers, sampled) = waiting_rows.iter().cloned().unzip();
        let comment = dialect.split(&comment).unwrap_or_default();
        let sample = Sample {
            content,
            rows: sampled,
            line_numbers,
            comment,
            is_whole: lines.line().is_none(),
            is_spaced: dialect.delimiter == Some(b' '),
        };
        let layout = sample.layout(choices, lines)?;
        waiting_rows.drain(..layout.skipped_rows);
        Ok(Self { content, rows, layout, waiting_rows, waiting_entries: VecDeque::new() })
    }

    /// Whether the next line, if it is letters alone, is one value as it stands. Long lists are read faster so.
    #[inline]
    pub fn is_at_plain_list(&self) -> bool {
        self.rows.dialect.delimiter.is_none() && self.waiting_rows.is_empty() && self.waiting_entries.is_empty()
    }

    pub fn has_header(&self) -> bool {
        !self.layout.header.is_empty()
    }

    pub fn next(&mut self, lines: &mut Lines<'_>) -> Result<Option<Entry>> {
        while self.waiting_entries.is_empty() {
            let row = if self.waiting_rows.is_empty() { self.rows.next(lines)? } else { self.waiting_rows.pop_front() };
            let Some((line, cells)) = row else { return Ok(None) };
            // Tables that were joined repeat their header.
            if cells != self.layout.header {
                self.take_row(line, cells).map_err(|problem| lines.error_at(line, problem))?;
            }
        }
        Ok(self.waiting_entries.pop_front())
    }

    fn take_row(&mut self, line: u64, mut cells: Vec<Cell>) -> Result<(), String> {
        let (layout, noun) = (&self.layout, self.content.noun());
        let columns = if layout.header.is_empty() { layout.width } else { layout.header.len() };
        let is_stray = |column: usize| {
            !layout.values.contains(&column) && self.content.evidence(&cells[column]) == Evidence::Certain
        };
        if (columns..width(&cells)).any(is_stray) {
            return Err(format!(
                "this row has a {noun} beyond the table's {columns} columns; quote any cell that holds the delimiter"
            ));
        }
        // A name is one line wherever it is shown.
        let name = layout.name.map_or(&[][..], |column| cell_at(&cells, column));
        let name: Cell = name.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }).collect();
        for &column in &layout.values {
            let value = cells.get_mut(column).map(std::mem::take).unwrap_or_default();
            let label = if layout.values.len() > 1 { layout.label(column) } else { Cell::new() };
            if !value.is_empty() && (layout.width == 1 || !is_missing(&value)) {
                self.waiting_entries.push_back(Entry { name: name.clone(), label, value, line });
            }
        }
        if self.waiting_entries.is_empty() {
            let column = layout.values.first().map_or(1, |column| column + 1);
            return Err(format!("this row has no {noun} in column {column}; fill it in, or remove the row"));
        }
        Ok(())
    }
}

/// Turns lines into rows. It passes over comments, and joins the lines of a quoted cell.
struct RowReader<'a> {
    content: Content<'a>,
    dialect: Dialect,
    /// The lines that were read to detect the dialect, each with its number.
    held: VecDeque<(u64, Vec<u8>)>,
    max_line: usize,
}

impl RowReader<'_> {
    fn next_line(&mut self, lines: &mut Lines<'_>) -> Result<Option<(u64, Vec<u8>)>> {
        self.held.pop_front().map_or_else(|| lines.take_whole(self.max_line), |line| Ok(Some(line)))
    }

    /// Quotes that were meant as ditto marks or inches join whole rows into one cell.
    fn holds_rows(&self, cell: &[u8]) -> bool {
        let Some(delimiter) = self.dialect.delimiter.filter(|delimiter| cell.contains(delimiter)) else { return false };
        cell.split(|&byte| byte == delimiter || byte == b'\n')
            .any(|part| self.content.evidence(part) == Evidence::Certain)
    }

    fn next(&mut self, lines: &mut Lines<'_>) -> Result<Option<(u64, Vec<Cell>)>> {
        while let Some((number, mut row)) = self.next_line(lines)? {
            let marker = row.trim_ascii_start().first().copied();
            if marker == Some(b'#') {
                note_if_row(self.content, self.dialect, &row, number, lines);
            }
            if is_decoration(&row) || marker == Some(b'#') || (marker == Some(b';') && self.dialect.delimiter != marker)
            {
                continue;
            }
            for joined in 0..MAX_LINES_IN_CELL {
                if let Some(cells) = self.dialect.split(&row) {
                    if joined > 0 && cells.iter().any(|cell| self.holds_rows(cell)) {
                        return Err(lines
                            .error_at(number, "a quote opens here and takes in other rows; remove the stray quotes"));
                    }
                    return Ok(Some((number, cells)));
                }
                let Some((_, more)) = self.next_line(lines)? else { break };
                row.push(b'\n');
                row.extend(more);
            }
            return Err(lines.error_at(number, "a quote opens here and is never closed; close it, or remove it"));
        }
        Ok(None)
    }
}

/// Says so if a comment has the look of a row, as when a name is `#1` or Excel's `#N/A`.
fn note_if_row(content: Content<'_>, dialect: Dialect, comment: &[u8], number: u64, lines: &Lines<'_>) {
    if dialect.split(comment).unwrap_or_default().iter().skip(1).any(|cell| content.evidence(cell) == Evidence::Certain)
    {
        lines.note_once_at(
            "comment",
            number,
            "passing over this row and any other that starts with '#', which marks a comment",
        );
    }
}
