//! A plain-text log of every name that was added or removed, from which a lost catalog can be rebuilt.
//!
//! Each line has a checksum and a name, followed by the digest and the collections unless the name was removed. The
//! fields are separated by tabs. Names have no control characters.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use super::rows::DatasetRow;
use crate::error::{IoContext, Result};
use crate::file::{PendingFile, sync_folder_of, sync_fully};
use crate::progress::Silent;
use crate::sequence::Digest;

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
    file.write_all(lines.as_bytes()).and_then(|()| sync_fully(&file)).doing("write", path)?;
    if is_new { sync_folder_of(path) } else { Ok(()) }
}

/// Replaces the journal with a line for each of `names`.
pub(super) fn rewrite(path: &Path, names: &Names) -> Result<()> {
    let lines: String = names.iter().map(|(name, row)| line(name, Some(row))).collect();
    let output = PendingFile::claim(path, &Silent)?;
    output.file().write_all(lines.as_bytes()).doing("write", path)?;
    output.publish()
}

pub(super) type Names = BTreeMap<String, DatasetRow>;

/// What a journal says.
#[derive(Default)]
pub(super) struct Replay {
    /// The names that exist at the end of the journal.
    pub names: Names,
    /// Every digest that has had a name.
    pub mentioned: HashSet<[u8; 32]>,
    /// The lines that fail their checksums.
    pub torn: usize,
}

pub(super) fn replay(path: &Path) -> Result<Replay> {
    let bytes = match fs::read(path).doing("read", path) {
        Err(error) if error.is_not_found() => Vec::new(),
        bytes => bytes?,
    };
    let mut replay = Replay::default();
    for line in String::from_utf8_lossy(&bytes).lines().filter(|line| !line.is_empty()) {
        let is_whole = |(checksum, entry): &(&str, &str)| {
            u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(entry.as_bytes()))
        };
        let mut fields = line.split_once('\t').filter(is_whole).into_iter().flat_map(|(_, entry)| entry.split('\t'));
        match (fields.next(), fields.next().and_then(|digest| blake3::Hash::from_hex(digest).ok())) {
            (Some(name), Some(digest)) => {
                let row = DatasetRow { digest: digest.into(), collections: fields.map(str::to_owned).collect() };
                replay.mentioned.insert(row.digest);
                replay.names.insert(name.to_owned(), row);
            }
            (Some(name), None) => _ = replay.names.remove(name),
            (None, _) => replay.torn += 1,
        }
    }
    Ok(replay)
}
