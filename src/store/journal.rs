//! A plain log of every name given and taken, from which a lost catalog can be rebuilt.
//!
//! Each line is a checksum, a name, and then its digest and collections unless it was removed,
//! parted by tabs. Names hold no control characters.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use super::rows::DatasetRow;
use crate::error::{IoContext, Result};
use crate::file::{PendingFile, sync_folder_of};
use crate::progress::Silent;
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

/// Replaces the journal with `lines`.
pub(super) fn rewrite(path: &Path, lines: &str) -> Result<()> {
    let output = PendingFile::claim(path, &Silent)?;
    output.file().write_all(lines.as_bytes()).doing("write", path)?;
    output.publish()
}

pub(super) type Names = BTreeMap<String, DatasetRow>;

/// The names that stand at the journal's end, and every digest that it mentions.
pub(super) fn replay(path: &Path) -> Result<(Names, HashSet<[u8; 32]>)> {
    let bytes = match fs::read(path).doing("read", path) {
        Err(error) if error.is_not_found() => Vec::new(),
        bytes => bytes?,
    };
    let (mut names, mut mentioned) = (Names::new(), HashSet::new());
    for (checksum, entry) in String::from_utf8_lossy(&bytes).lines().filter_map(|line| line.split_once('\t')) {
        let mut fields = entry.split('\t');
        let Some(name) =
            fields.next().filter(|_| u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(entry.as_bytes())))
        else {
            continue;
        };
        if let Some(digest) = fields.next().and_then(|digest| blake3::Hash::from_hex(digest).ok()).map(<[u8; 32]>::from)
        {
            mentioned.insert(digest);
            names.insert(name.to_owned(), DatasetRow { digest, collections: fields.map(str::to_owned).collect() });
        } else {
            names.remove(name);
        }
    }
    Ok((names, mentioned))
}
