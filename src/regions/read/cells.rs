//! The cells of a row of regions, and the coordinates and strands in them.

use crate::sequence::{Strand, split_cells};

/// A space stands for any run of spaces and tabs.
pub(super) const DELIMITERS: [u8; 4] = [b'\t', b' ', b',', b';'];

/// No record is this long, and sums of such coordinates cannot overflow.
const MAX_COORDINATE: i64 = 1 << 56;

pub(super) type Cells = Vec<Vec<u8>>;

pub(super) fn split(line: &[u8], delimiter: u8) -> Cells {
    let plainly = || line.split(|&byte| byte == delimiter).map(|cell| cell.trim_ascii().to_vec()).collect();
    let mut cells: Cells = if delimiter == b' ' {
        let spaced = Vec::from_iter(line.trim_ascii().iter().map(|&byte| if byte == b'\t' { b' ' } else { byte }));
        split_cells(&spaced, b' ').unwrap_or_else(plainly)
    } else {
        split_cells(line, delimiter).unwrap_or_else(plainly)
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// A whole number, also as `1,000`, as pandas's `1000.0` or as R's `1e+05`. A spreadsheet's `1.23E+08` is refused,
/// since it has lost digits.
pub(super) fn coordinate(cell: &[u8]) -> Option<i64> {
    let written = str::from_utf8(cell).ok()?;
    let written = written.strip_suffix(".0").unwrap_or(written);
    let value = if written.contains("e+") {
        written.parse::<f64>().ok().filter(|value| value.fract() == 0.0)? as i64
    } else if written.contains(',') && written.split(',').skip(1).all(|group| group.len() == 3) {
        written.replace(',', "").parse().ok()?
    } else {
        written.parse().ok()?
    };
    (-MAX_COORDINATE..MAX_COORDINATE).contains(&value).then_some(value)
}

/// The outer `None` is for a cell that is no strand, and the inner for one that says there is none.
pub(super) fn strand(cell: &[u8]) -> Option<Option<Strand>> {
    match str::from_utf8(cell).ok()?.to_ascii_lowercase().trim_start_matches('\'') {
        "+" | "1" | "+1" | "plus" | "forward" | "f" => Some(Some(Strand::Forward)),
        "-" | "\u{2212}" | "\u{2013}" | "-1" | "minus" | "reverse" | "r" => Some(Some(Strand::Reverse)),
        "" | "." | "?" | "*" | "0" | "na" => Some(None),
        _ => None,
    }
}

/// The record, the first letter and the last of `RECORD:START-END`.
pub(super) fn samtools_region(cell: &[u8]) -> Option<(&[u8], i64, i64)> {
    let colon = memchr::memrchr(b':', cell)?;
    let (start, end) = str::from_utf8(&cell[colon + 1..]).ok()?.split_once('-')?;
    Some((&cell[..colon], coordinate(start.as_bytes())?, coordinate(end.as_bytes())?))
}
