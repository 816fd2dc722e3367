//! A plain log of every name given and taken, from which a lost catalog can be rebuilt.
//!
//! Each line is a checksum, a name, and then its digest and collections unless it was removed,
//! parted by tabs. Names hold no control characters.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::rows::DatasetRow;
use crate::error::{IoContext, Result};
use crate::file::sync_folder_of;
use crate::sequence::Digest;

pub(super) const JOURNAL: &str = "names.log";

pub(super) fn line(name: &str, row: Option<&DatasetRow>) -> String {
    let mut fields = vec![name.to_owned()];
    if let Some(row) = row {
        fields.push(Digest(row.digest).to_string());
        fields.extend(row.collections.iter().cloned());
    }
    let entry = fields.join("\t");
    // The newline comes first, so that a line torn by a crash never swallows the next.
    format!("\n{:08x}\t{entry}", crc32fast::hash(entry.as_bytes()))
}

pub(super) fn append(path: &Path, lines: &str) -> Result<()> {
    let is_new = !path.exists();
    let mut file = File::options().append(true).create(true).open(path).doing("write", path)?;
    file.write_all(lines.as_bytes()).and_then(|()| file.sync_data()).doing("write", path)?;
    if is_new { sync_folder_of(path) } else { Ok(()) }
}
