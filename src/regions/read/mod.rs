//! Reads features from a file, whose format is told by its content.
//!
//! `flat` reads GenBank and EMBL. Every other format has a feature a line: `layout` works out from the header or the
//! first row which column holds what, `table` reads the rows by that, and `parts` joins the lines of spliced features.
//!
//! noodles is not used, because it refuses spaces for tabs, header rows and CSV.

mod cells;
mod flat;
mod layout;
mod parts;
mod table;

use std::path::Path;

use super::features::Features;
use crate::error::Result;
use crate::progress::{NotesOnly, Progress};
use crate::sequence::Lines;

/// The features of the `wanted_types`, or all if none is given. Fails if the file has no feature of any type.
pub(super) fn features(path: &Path, wanted_types: &[String], progress: &dyn Progress) -> Result<Features> {
    let progress = NotesOnly(progress);
    let (mut lines, mut features) = (Lines::open_for(path, "regions", &progress)?, Features::new(wanted_types));
    if flat::has_entry(&lines.peek()?) {
        flat::read(&mut lines, &mut features)?;
    } else {
        table::read(&mut lines, &mut features)?;
    }
    if features.list.is_empty() && features.types.is_empty() {
        return Err(lines.error_at(0, "this has no regions; give BED, narrowPeak, GFF3, GTF or GenBank with features"));
    }
    Ok(features)
}
