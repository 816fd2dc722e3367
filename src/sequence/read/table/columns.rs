//! Chooses the columns that hold a table's values and its names, by their content and their titles together.

use std::fmt;

use super::cells::{Cell, is_missing, is_number};
use super::content::{Content, Evidence, Title, may_head_names};
use super::header::{cell_at, width};

/// A column of a table, as a user names it: by its title, or by its number counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ColumnChoice(String);

impl ColumnChoice {
    /// The column with this title, in any case. If no title matches, a number counts the columns from 1.
    pub fn new(title_or_number: impl Into<String>) -> Self {
        Self(title_or_number.into())
    }

    pub(super) fn position_in(&self, header: &[Cell]) -> Option<usize> {
        let wanted = self.0.trim();
        let exact = header.iter().position(|title| title == wanted.as_bytes());
        exact.or_else(|| {
            header.iter().position(|title| String::from_utf8_lossy(title).to_lowercase() == wanted.to_lowercase())
        })
    }

    pub(super) fn index(&self) -> Option<usize> {
        self.0.trim().parse::<usize>().ok()?.checked_sub(1)
    }
}

impl fmt::Display for ColumnChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// What the header and the first rows show of one column.
pub(super) struct Profile {
    pub index: usize,
    pub title: Title,
    /// What most of its cells are.
    pub evidence: Evidence,
    pub is_upper_case: bool,
    /// Whether several rows all have the same cell, which then tells none apart.
    is_constant: bool,
    is_empty: bool,
    is_numeric: bool,
    may_be_names: bool,
}

pub(super) fn profile(content: Content<'_>, header: &[Cell], rows: &[Vec<Cell>]) -> Vec<Profile> {
    let columns = rows.iter().map(|row| width(row)).fold(width(header), usize::max);
    let of_column = |index: usize| {
        let cells: Vec<_> = rows.iter().map(|row| cell_at(row, index)).filter(|cell| !is_missing(cell)).collect();
        let mut evidence: Vec<_> = cells.iter().map(|cell| content.evidence(cell)).collect();
        evidence.sort_unstable();
        Profile {
            index,
            title: content.title(cell_at(header, index)),
            evidence: evidence.get(evidence.len() / 2).copied().unwrap_or(Evidence::No),
            is_upper_case: !cells.iter().any(|cell| cell.iter().any(u8::is_ascii_lowercase)),
            is_constant: cells.len() > 1 && cells.iter().all(|cell| *cell == cells[0]),
            is_empty: rows.iter().all(|row| cell_at(row, index).is_empty()),
            is_numeric: cells.iter().all(|cell| is_number(cell)),
            may_be_names: may_head_names(cell_at(header, index)),
        }
    };
    (0..columns).map(of_column).collect()
}

/// Why no columns could be chosen.
pub(super) enum Undecided {
    /// These have equal claims.
    Between(Vec<usize>),
    /// Every column is titled as something else.
    NoColumn,
}

/// The columns of values. `is_whole` says that the rows which were profiled are all that the table has.
pub(super) fn choose_values(
    content: Content<'_>,
    columns: &[Profile],
    is_whole: bool,
) -> Result<Vec<usize>, Undecided> {
    let is_candidate = |column: &&Profile| {
        !matches!((column.evidence, column.title), (Evidence::No, _) | (Evidence::Possible, Title::Name))
    };
    let mut candidates: Vec<_> = columns.iter().filter(is_candidate).collect();
    let titled = columns.iter().filter(|column| column.title >= Title::Ambiguous).max_by_key(|column| column.title);
    // A column of short words may be names, so it does not outweigh a title, even over bad values.
    let is_weak = |column: &&Profile| column.evidence == Evidence::Possible && column.title <= Title::Unknown;
    if let Some(titled) = titled.filter(|titled| {
        candidates.iter().all(is_weak)
            && (titled.title >= Title::Value || candidates.iter().all(|column| column.title == Title::Ancillary))
    }) {
        return Ok(vec![titled.index]);
    }
    let Some(best) = candidates.iter().map(|column| column.title).max() else {
        // The values are bad wherever they are. Reading them gives an error at the right line.
        let untitled = columns.iter().take(2).rfind(|column| column.title == Title::Unknown);
        return titled.or(untitled).map(|column| vec![column.index]).ok_or(Undecided::NoColumn);
    };
    let takes_several = !matches!(content, Content::Paths(_));
    let joins_best = |column: &Profile| {
        takes_several
            && best == Title::Value
            && column.title == Title::Ambiguous
            && column.evidence == Evidence::Certain
    };
    // A title that may as well head names gives way to a column that certainly holds values.
    let certain = candidates.iter().filter(|column| column.evidence == Evidence::Certain).map(|column| column.title);
    let best = certain.max().filter(|&title| best == Title::Ambiguous && title == Title::Unknown).unwrap_or(best);
    candidates.retain(|column| column.title == best || joins_best(column));
    if best == Title::Value && takes_several && !is_whole {
        candidates.extend(columns.iter().filter(|column| column.title == best && column.is_empty));
    }
    if best < Title::Value && candidates.len() > 1 {
        if candidates.iter().any(|column| column.evidence == Evidence::Certain) {
            candidates.retain(|column| column.evidence == Evidence::Certain);
        } else if candidates[0].index == 0 {
            candidates.remove(0);
        }
    }
    let mut chosen: Vec<_> = candidates.iter().map(|column| column.index).collect();
    chosen.sort_unstable();
    let are_sure = best >= Title::Value || candidates[0].evidence == Evidence::Certain;
    if chosen.len() == 1 || (takes_several && are_sure) { Ok(chosen) } else { Err(Undecided::Between(chosen)) }
}

/// The column that names the `values`, if there is one.
pub(super) fn choose_name(columns: &[Profile], values: &[usize]) -> Option<usize> {
    let others = || {
        columns.iter().filter(|column| {
            let holds_values = column.evidence == Evidence::Certain && column.title != Title::Name;
            !values.contains(&column.index) && !column.is_empty && !holds_values && column.title != Title::Ancillary
        })
    };
    // Numbers may count the rows, but after the values they are lengths or scores.
    let usable = others().filter(|column| column.may_be_names || !column.is_numeric || column.index < values[0]);
    usable.min_by_key(|column| (!column.may_be_names, column.is_numeric, column.is_constant)).map(|column| column.index)
}
