//! Finds the header row of a table, below any title, and so where its data begin.

use super::cells::{Cell, is_missing};
use super::content::{Content, Evidence, Title, is_subject_title};

/// The cell of a row in `column`, which is empty if the row is too short.
pub(super) fn cell_at(row: &[Cell], column: usize) -> &[u8] {
    row.get(column).map_or(&[], Vec::as_slice)
}

/// The number of cells up to the last one that is not empty.
pub(super) fn width(row: &[Cell]) -> usize {
    row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// The index of the header among the first `rows` of a table, if it has one.
pub(super) fn find(content: Content<'_>, rows: &[Vec<Cell>]) -> Option<usize> {
    let columns = rows.iter().map(|row| width(row)).max()?;
    let weight = |column: usize| rows.iter().map(|row| content.weight(cell_at(row, column))).sum::<usize>();
    let main = (0..columns).max_by_key(|&column| weight(column))?;
    let is_data = |index: usize| {
        let has_value = content.evidence(cell_at(&rows[index], main)) > Evidence::No;
        let is_certain = rows[index].iter().any(|cell| content.evidence(cell) == Evidence::Certain);
        is_certain || (has_value && !reads_as_titles(content, &rows[index], main, rows.get(index + 1)))
    };
    let first_data = (0..rows.len()).find(|&index| is_data(index));
    let above = &rows[..first_data.unwrap_or(rows.len())];

    // A row that lacks its value may stand below the header, so the header is the row with the most known titles.
    let rank = |row: &[Cell]| {
        let known = row.iter().filter(|cell| content.title(cell) != Title::Unknown).count();
        // Over the values stands a title, unless R has left out that of its row names. `F1,` is a row that lacks its value.
        let spans_values = !is_missing(cell_at(row, main)) || (width(row) == main && known >= 2);
        let is_caption = width(row) == 1 && row[0].contains(&b' ') && above.len() == 1;
        (known * usize::from(first_data.is_none() || spans_values) + usize::from(is_caption), width(row).min(2))
    };
    let (best, row) = above.iter().enumerate().max_by_key(|(_, row)| rank(row))?;
    if rank(row).0 > 0 {
        return Some(best);
    }
    // With no known title, only a line that cannot be a bad value is taken for a header.
    let title = cell_at(above.last()?, main);
    let is_bad_value = title.iter().all(u8::is_ascii_uppercase) || is_missing(title);
    let is_lone_path = columns == 1 && matches!(content, Content::Paths(_));
    let fits = first_data.is_some() && (above.len() == 1 || width(&above[0]) < columns);
    (fits && !is_bad_value && !is_lone_path).then_some(above.len() - 1)
}

/// Whether a row is a header although its cell in the `main` column spells a value, as `sgRNA` and `R` do.
fn reads_as_titles(content: Content<'_>, row: &[Cell], main: usize, next: Option<&Vec<Cell>>) -> bool {
    let has_lower_case = |cell: &[u8]| cell.iter().any(u8::is_ascii_lowercase);
    let own = cell_at(row, main);
    let is_known = content.title(own) != Title::Unknown;
    let differs_in_case = has_lower_case(own) && next.is_none_or(|next| !has_lower_case(cell_at(next, main)));
    let others = || row.iter().enumerate().filter(|&(column, _)| column != main).map(|(_, cell)| cell);
    let is_plain_title =
        |cell: &Cell| !cell.iter().any(u8::is_ascii_digit) && matches!(content.title(cell), Title::Name | Title::Exact);
    let names_the_molecule = own == b"DNA" || own == b"RNA";
    (is_known
        && (differs_in_case
            || names_the_molecule
            || others().any(|cell| content.title(cell) != Title::Unknown || is_subject_title(cell))))
        || (differs_in_case && others().any(is_plain_title))
}
