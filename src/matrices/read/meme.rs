//! The minimal MEME format, and the text that MEME, STREME and DREME write.

use super::draft::{Draft, Line, Parsed, numbers};

pub(super) fn read(lines: &[Line]) -> Parsed<Vec<Draft>> {
    let mut drafts: Vec<Draft> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if line.first_word() == "MOTIF" {
            let mut words = line.text.split_whitespace().skip(1);
            let Some(identifier) = words.next() else { return line.fail("this motif has no name") };
            drafts.push(Draft::new(line, identifier, words.next().filter(|&name| name != "width").unwrap_or_default()));
        } else if line.text.starts_with("letter-probability matrix") {
            let Some(draft) = drafts.last_mut().filter(|draft| draft.columns.is_empty()) else {
                return line.fail("this matrix has no MOTIF line of its own above it");
            };
            let stated = |key: &str| line.text.split_once(key)?.1.split_whitespace().next()?.parse::<f64>().ok();
            draft.columns = lines[index + 1..].iter().map_while(|row| numbers(&row.text)).collect();
            draft.sites = stated("nsites=");
            if let Some(length) = stated(" w=").filter(|&length| length != draft.columns.len() as f64) {
                return draft.fail(&format!("should have {length} rows of numbers, and has {}", draft.columns.len()));
            }
            if !draft.has_probabilities() {
                return draft.fail("has a row of probabilities that do not add up to 1");
            }
        }
    }
    Ok(drafts)
}
