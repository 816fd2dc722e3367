//! Finds the files of a collection: in folders, or in a manifest.

use std::fs;
use std::path::{Path, PathBuf};

use super::dataset_name;
use super::limit::Limit;
use super::lines::Lines;
use super::names::has_sequence_suffix;
use super::records::Records;
use super::sheet::Sheet;
use super::source;
use crate::error::{IoContext, Result};
use crate::progress::{Progress, Silent};

/// A sequence file, and the name that its dataset is to have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Input {
    /// The name.
    pub name: String,
    /// The file.
    pub path: PathBuf,
}

impl Input {
    /// A file under a name of the caller's choice.
    pub fn new(name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        Self { name: name.into(), path: path.into() }
    }

    /// A file, or the sequence files anywhere below a folder, each named as [`dataset_name`] says.
    /// In a folder those are the files that have a sequence's suffix or start as sequences do.
    pub fn find(path: impl AsRef<Path>, progress: &dyn Progress) -> Result<Vec<Self>> {
        let named = |path: PathBuf| Self::new(dataset_name(&path), path);
        if !path.as_ref().is_dir() {
            return Ok(vec![named(path.as_ref().to_owned())]);
        }
        let (mut inputs, mut others, mut folders) = (Vec::new(), Vec::new(), vec![path.as_ref().to_owned()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(&folder).doing("read", &folder)? {
                let entry = entry.doing("read", &folder)?;
                let path = entry.path();
                let has_header = || {
                    Lines::open(&path, &Silent)
                        .and_then(|lines| Records::new(lines, false, Limit::of_memory(Some(0))))
                        .is_ok_and(|records| records.format.is_some())
                };
                match entry.file_type().doing("read", &path)? {
                    _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                    // Links to folders are not followed, since they can form a loop.
                    kind if kind.is_dir() => folders.push(path),
                    _ if has_sequence_suffix(&path) || (path.is_file() && has_header()) => inputs.push(named(path)),
                    _ => others.push(path),
                }
            }
        }
        if let Some(first) = others.iter().min() {
            let (count, first) = (others.len(), first.display());
            progress
                .note(&format!("passing over {count} files with no header and no sequence's suffix, such as {first}"));
        }
        inputs.sort();
        Ok(inputs)
    }

    /// The rows of a manifest: a name and a path, or a path alone. Relative paths start at the
    /// manifest's folder. Columns may be parted by tabs, commas or semicolons, and have a header.
    pub fn read_manifest(manifest: impl AsRef<Path>, progress: &dyn Progress) -> Result<Vec<Self>> {
        use std::os::unix::ffi::OsStrExt;
        let folder = manifest.as_ref().parent().unwrap_or(Path::new(""));
        let mut lines = Lines::open(manifest.as_ref(), progress)?;
        let mut sheet = Sheet::new(&["path", "file", "filename", "fasta", "genome", "assembly"]);
        let mut inputs = Vec::new();
        while let Some(row) = sheet.next_row(&mut lines)? {
            let path = folder.join(std::ffi::OsStr::from_bytes(&row.value));
            let name = if row.name.is_empty() { dataset_name(&path) } else { lines.decode(&row.name).into_owned() };
            inputs.push(Self::new(name, path));
        }
        Ok(inputs)
    }

    /// From its size, and whether it is compressed.
    pub(crate) fn estimated_letters(&self) -> u64 {
        self.path.metadata().map_or(0, |found| found.len()) * if source::is_compressed(&self.path) { 4 } else { 1 }
    }
}
