//! The formats that head each matrix with `>`. JASPAR has a row for each letter, and HOMER a row for each position.

use super::draft::{Draft, Line, Parsed, numbers, places_of};

/// A matrix with no header is called `unnamed`.
pub(super) fn read(lines: &[Line], unnamed: &str) -> Parsed<Vec<Draft>> {
    lines.chunk_by(|_, next| !next.text.starts_with('>')).map(|entry| read_one(entry, unnamed)).collect()
}

fn read_one(entry: &[Line], unnamed: &str) -> Parsed<Draft> {
    let header = entry[0].text.strip_prefix('>').map(str::trim);
    let fields: Vec<_> = match header.unwrap_or_default() {
        header if header.matches('\t').count() >= 2 => header.split('\t').map(str::trim).collect(),
        header => header.split_whitespace().collect(),
    };
    // HOMER gives the consensus, the name and a threshold.
    let (mut draft, is_homer) = match fields[..] {
        [consensus, name, threshold, ..]
            if threshold.parse::<f64>().is_ok() && consensus.chars().all(char::is_alphabetic) =>
        {
            (Draft::new(&entry[0], name, consensus), true)
        }
        [identifier, ref name @ ..] => (Draft::new(&entry[0], identifier, &name.join(" ")), false),
        [] => (Draft::new(&entry[0], unnamed, ""), false),
    };
    let (mut labels, mut rows) = (Vec::new(), Vec::new());
    for line in &entry[usize::from(header.is_some())..] {
        let label_length = usize::from(line.text.starts_with(|first: char| first.is_ascii_alphabetic()));
        let (label, cells) = line.text.split_at(label_length);
        let Some(row) = numbers(&cells.replace(['[', ']', '|', ':'], " ")).filter(|row| !row.is_empty()) else {
            return line.fail("this is not a row of a matrix; give a MEME, JASPAR, HOMER or TRANSFAC file");
        };
        labels.extend(Some(label).filter(|label| !label.is_empty()));
        rows.push(row);
    }
    let has_equal_sums = |rows: &[Vec<f64>]| {
        let sums = Vec::from_iter(rows.iter().map(|row| row.iter().sum::<f64>()));
        sums.iter().all(|sum| (sum - sums[0]).abs() <= 0.02 * sums[0])
    };
    let transposed = |places: Vec<usize>| {
        let in_order = Vec::from_iter(
            (0..places.len()).filter_map(|wanted| rows.get(places.iter().position(|&place| place == wanted)?)),
        );
        let is_whole = in_order.len() == rows.len() && rows.iter().all(|row| row.len() == rows[0].len());
        is_whole.then(|| {
            Vec::from_iter((0..rows[0].len()).map(|column| Vec::from_iter(in_order.iter().map(|row| row[column]))))
        })
    };
    let by_letter = if labels.is_empty() { (rows.len() == 4).then(|| vec![0, 1, 2, 3]) } else { places_of(&labels) }
        .and_then(transposed);
    let is_by_position = labels.is_empty() && rows.iter().all(|row| row.len() == 4 || (is_homer && row.len() == 20));
    draft.columns = match by_letter {
        // Four rows of four numbers can be read either way, but only the positions have equal sums.
        Some(columns) if !is_by_position || !(is_homer || (has_equal_sums(&rows) && !has_equal_sums(&columns))) => {
            columns
        }
        _ if is_by_position && (is_homer || has_equal_sums(&rows)) => rows,
        _ => {
            return draft
                .fail("needs an equally long row for each of A, C, G and T, or a row of four for each position");
        }
    };
    Ok(draft)
}
