//! Reads matrices from a file, whose format is told by its content.

mod draft;
mod headed;
mod meme;
mod transfac;

use std::collections::HashSet;
use std::path::Path;

use super::KnownMatrix;
use crate::error::Result;
use crate::progress::{NotesOnly, Progress};
use crate::sequence::{Lines, dataset_name};

/// The largest collections of matrices have a few tens of megabytes.
const MAX_BYTES: usize = 1 << 30;

/// The matrices of a MEME, JASPAR, HOMER or TRANSFAC file. There is at least one, and all have one alphabet.
pub(crate) fn read_matrices(path: &Path, progress: &dyn Progress) -> Result<Vec<KnownMatrix>> {
    let progress = NotesOnly(progress);
    let (mut source, mut lines, mut bytes) = (Lines::open_for(path, "matrices", &progress)?, Vec::new(), 0);
    while let Some((number, line)) = source.take_whole(1 << 20)? {
        bytes += line.len() + size_of::<draft::Line>();
        if bytes > MAX_BYTES {
            return Err(source.error("this is too large for a file of matrices; check that it is the right file"));
        }
        let text = source.decode(&line).trim().to_owned();
        if !text.is_empty() && !text.starts_with('#') {
            lines.push(draft::Line { number, text });
        }
    }
    let has_line = |words: &[&str]| lines.iter().any(|line| words.contains(&line.first_word()));
    let drafts = if lines.first().is_some_and(|line| line.text.starts_with(['<', '{'])) {
        Err((0, "this is XML, HTML or JSON; give the matrices as text, such as meme.txt".to_owned()))
    } else if has_line(&["MOTIF"]) || lines.iter().any(|line| line.text.starts_with("MEME version")) {
        meme::read(&lines)
    } else if has_line(&["P0", "PO"]) {
        transfac::read(&lines)
    } else {
        headed::read(&lines, &dataset_name(path))
    };
    let matrices: Vec<_> = drafts
        .and_then(|drafts| drafts.into_iter().map(draft::Draft::finish).collect())
        .map_err(|(line, problem)| source.error_at(line, problem))?;
    let Some(first) = matrices.first() else {
        return Err(
            source.error_at(0, "this has no matrix; give a MEME, JASPAR, HOMER or TRANSFAC file with at least one")
        );
    };
    if matrices.iter().any(|matrix| matrix.alphabet != first.alphabet) {
        return Err(source.error_at(0, "this has matrices of both DNA and protein; put them in a file each"));
    }
    let mut seen = HashSet::new();
    if let Some(repeated) = matrices.iter().find(|matrix| !seen.insert(&matrix.identifier)) {
        source.note(&format!(
            "several matrices are called '{}', so their results cannot be told apart",
            repeated.identifier
        ));
    }
    Ok(matrices)
}
