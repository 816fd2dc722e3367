//! Works out the layout of a table from its first lines, and says what it had to guess.

use itertools::Itertools;

use super::cells::{Cell, Dialect};
use super::columns::{self, ColumnChoice, Profile, Undecided};
use super::content::{Content, Evidence, Title};
use super::header::{self, cell_at, width};
use crate::error::Result;
use crate::sequence::read::lines::Lines;

/// Where the values and the names of a table are.
pub(super) struct Layout {
    /// Empty if the table has no header.
    pub header: Vec<Cell>,
    /// The rows that come before the data.
    pub skipped_rows: usize,
    pub name: Option<usize>,
    pub values: Vec<usize>,
    /// The columns that the first rows have. A value beyond them means that a row is split wrongly.
    pub width: usize,
}

/// The dialect under which `lines` hold the most values.
pub(super) fn detect_dialect(content: Content<'_>, lines: &[&[u8]]) -> Dialect {
    let dialect = |delimiter| Dialect { delimiter, keeps_braces: matches!(content, Content::Regexes(_)) };
    let rows = |dialect: Dialect| {
        // The lines of a quoted cell cannot be joined before the delimiter is known, so their quotes are dropped.
        let unquoted =
            move |line: &[u8]| dialect.split(&Vec::from_iter(line.iter().copied().filter(|&byte| byte != b'"')));
        lines.iter().filter_map(move |line| dialect.split(line).or_else(|| unquoted(line)))
    };
    let weight = |dialect| rows(dialect).flatten().map(|cell| content.weight(&cell)).sum::<usize>();
    let split_rows = |dialect| rows(dialect).filter(|cells| cells.len() > 1).count();

    let delimited = [b';', b',', b'\t'].map(Some).map(dialect).into_iter().filter(|&dialect| split_rows(dialect) > 0);
    let (list, spaced) = (dialect(None), dialect(Some(b' ')));
    if let Some(best) = delimited.max_by_key(|&dialect| (weight(dialect), split_rows(dialect))) {
        return if weight(list) > weight(best) { list } else { best };
    }
    // Spaces also cut one sequence into groups, but groups are too short to be certain values.
    let has_certain_cell = || rows(spaced).flatten().any(|cell| content.evidence(&cell) == Evidence::Certain);
    let is_spaced = 2 * split_rows(spaced) > lines.len()
        && match content {
            Content::Paths(_) => weight(spaced) > weight(list),
            Content::Sequences(_) => true,
            _ => weight(spaced) > weight(list) || has_certain_cell(),
        };
    if is_spaced { spaced } else { list }
}

/// The first rows of a table, from which its layout is worked out.
pub(super) struct Sample<'a> {
    pub content: Content<'a>,
    pub rows: Vec<Vec<Cell>>,
    pub line_numbers: Vec<u64>,
    /// The last comment above the first row, which may be the header.
    pub comment: Vec<Cell>,
    /// Whether the table has no more rows.
    pub is_whole: bool,
    /// Whether only spaces separate its columns.
    pub is_spaced: bool,
}

impl Sample<'_> {
    pub fn layout(&self, choices: &[ColumnChoice], lines: &Lines<'_>) -> Result<Layout> {
        let has_choice = |row: &Vec<Cell>| {
            choices.iter().any(|choice| choice.index().is_none() && choice.position_in(row).is_some())
        };
        let header_row = self.rows.iter().position(has_choice).or_else(|| header::find(self.content, &self.rows));
        let skipped_rows = header_row.map_or(0, |index| index + 1);
        let header = self.header(header_row);
        let profiles = columns::profile(self.content, &header, &self.rows[skipped_rows..]);
        let mut layout = Layout { header, skipped_rows, name: None, values: Vec::new(), width: profiles.len() };
        let first_line = self.line_numbers.get(header_row.unwrap_or(0)).copied().unwrap_or(0);
        let undecided = |problem: String| lines.error_at(first_line, problem).settled_by(&["column"]);
        let noun = self.content.noun();

        for choice in choices {
            let column = choice.position_in(&layout.header).or(choice.index().filter(|&index| index < layout.width));
            let all = layout.describe(&Vec::from_iter(0..layout.width), "and", lines);
            layout.values.push(column.ok_or_else(|| undecided(format!("there is no column '{choice}', only {all}")))?);
        }
        layout.values = layout.values.iter().copied().unique().collect();
        if choices.is_empty() && !self.rows.is_empty() {
            layout.values =
                columns::choose_values(self.content, &profiles, self.is_whole).map_err(|why| match why {
                    Undecided::Between(rivals) => {
                        let rivals = layout.describe(&rivals, "or", lines);
                        undecided(format!("the {noun}s could be in {rivals}; choose the column"))
                    }
                    Undecided::NoColumn => undecided(format!("no column holds {noun}s; add one, or choose the column")),
                })?;
        }
        if layout.values.is_empty() {
            return Ok(layout);
        }
        layout.name = columns::choose_name(&profiles, &layout.values);

        let has_known_title = layout.header.iter().any(|title| self.content.title(title) != Title::Unknown);
        let is_plain_header = header_row == Some(0)
            && has_known_title
            && layout.values.iter().all(|&column| {
                let title = cell_at(&layout.header, column);
                !title.is_empty()
                    && (self.content.title(title) >= Title::Value || self.content.evidence(title) == Evidence::No)
            })
            && (layout.width > 1 || self.content.title(cell_at(&layout.header, 0)) == Title::Exact);
        if header_row.is_some() && !is_plain_header && choices.is_empty() {
            let above = if header_row == Some(0) { "" } else { ", and passing over the lines above it" };
            lines.note(&format!("taking line {first_line} as the header{above}"));
        }
        let first = &profiles[layout.values[0]];
        let is_rival = |column: &&Profile| {
            let needed = if first.title == Title::Exact { Evidence::Certain } else { Evidence::Possible };
            // Names that spell values are rivals only if they are written as values are.
            let is_name = Some(column.index) == layout.name && (!layout.header.is_empty() || !column.is_upper_case);
            column.index != first.index && column.evidence >= needed && !is_name
        };
        let is_unusual = first.title < Title::Ambiguous && layout.width > 1 && (layout.width, first.index) != (2, 1);
        let is_guess = layout.values.len() > 1
            || is_unusual
            || first.title == Title::Ancillary
            || profiles.iter().any(|column| is_rival(&column));
        if layout.values.iter().any(|&column| is_written_backwards(cell_at(&layout.header, column))) {
            lines.note("a column is titled 3' to 5', but sequences are read from 5' to 3'; reverse them, or write each as 3'-...-5'");
        }
        if choices.is_empty() && (is_guess || (self.is_spaced && layout.header.is_empty())) {
            lines.note(&format!("taking the {noun}s from {}", layout.describe(&layout.values, "and", lines)));
        }
        Ok(layout)
    }

    fn header(&self, header_row: Option<usize>) -> Vec<Cell> {
        let data = &self.rows[header_row.map_or(0, |index| index + 1)..];
        let Some(mut header) = header_row.map(|index| self.rows[index].clone()) else {
            let is_header = data.first().is_some_and(|row| row.len() > 1 && row.len() == self.comment.len())
                && self.comment.iter().any(|title| self.content.title(title) >= Title::Ambiguous);
            return if is_header { self.comment.clone() } else { Vec::new() };
        };
        // R's write.table gives the column of row names no title, which shifts all the others.
        let heads_values = |shift: usize| {
            let mut titled =
                (0..header.len()).filter(|&column| self.content.title(&header[column]) >= Title::Ambiguous);
            titled
                .any(|column| data.iter().all(|row| self.content.evidence(cell_at(row, column + shift)) > Evidence::No))
        };
        if !data.is_empty()
            && data.iter().all(|row| width(row) == header.len() + 1)
            && heads_values(1)
            && !heads_values(0)
        {
            header.insert(0, Cell::new());
        }
        header
    }
}

fn is_written_backwards(title: &[u8]) -> bool {
    title.iter().filter(|byte| byte.is_ascii_digit()).eq(b"35")
}

impl Layout {
    /// What tells the values of one row apart: the column's title if no other has it, or else its number.
    pub fn label(&self, column: usize) -> Cell {
        let title = cell_at(&self.header, column);
        let is_shared = self.values.iter().any(|&other| other != column && cell_at(&self.header, other) == title);
        if title.is_empty() || is_shared { (column + 1).to_string().into() } else { title.to_vec() }
    }

    /// Columns as a message lists them.
    fn describe(&self, columns: &[usize], conjunction: &str, lines: &Lines<'_>) -> String {
        let describe = |&column: &usize| match cell_at(&self.header, column) {
            [] => format!("column {}", column + 1),
            title => format!("column {} ('{}')", column + 1, lines.decode(&title[..title.len().min(80)])),
        };
        columns.iter().take(20).map(describe).join(&format!(" {conjunction} "))
    }
}
