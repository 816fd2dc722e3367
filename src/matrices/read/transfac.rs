//! The TRANSFAC format, in which two letters say what each line holds.

use super::draft::{Draft, Line, Parsed, numbers, places_of};

pub(super) fn read(lines: &[Line]) -> Parsed<Vec<Draft>> {
    let mut drafts = Vec::new();
    for entry in lines.split(|line| line.text.starts_with("//")) {
        let mut tables = entry.iter().enumerate().filter(|(_, line)| ["P0", "PO"].contains(&line.first_word()));
        let Some((first_row, header)) = tables.next().map(|(index, line)| (index + 1, line)) else { continue };
        if let Some((_, second)) = tables.next() {
            return second.fail("a second matrix starts here, with no // to end the first");
        }
        let value = |key: &str| entry.iter().find(|line| line.first_word() == key).map(|line| line.text[2..].trim());
        let mut names = ["AC", "ID", "NA", "DE"].into_iter().filter_map(value).filter(|name| !name.is_empty());
        let numbered = (drafts.len() + 1).to_string();
        let mut draft = Draft::new(header, names.next().unwrap_or(&numbered), names.next().unwrap_or_default());
        let Some(places) = places_of(&Vec::from_iter(header.text.split_whitespace().skip(1))) else {
            return header.fail("this line should name the four bases, or the twenty amino acids");
        };
        for row in
            entry[first_row..].iter().take_while(|row| row.text.starts_with(|first: char| first.is_ascii_digit()))
        {
            // A consensus letter may follow the numbers.
            let cells = row.text.trim_end_matches(|letter: char| letter.is_alphabetic());
            let Some(counts) = numbers(cells).filter(|counts| counts.len() == places.len() + 1) else {
                return row.fail(format!("this row should have a position and {} counts", places.len()));
            };
            let mut column = vec![0.0; places.len()];
            places.iter().zip(&counts[1..]).for_each(|(&place, &count)| column[place] = count);
            draft.columns.push(column);
        }
        drafts.push(draft);
    }
    Ok(drafts)
}
