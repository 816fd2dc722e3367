//! Reads a manifest: a table of the names and the paths of a collection's files.

use std::path::Path;

use super::Input;
use super::lines::{Lines, MAX_LINE};
use super::names::locate_file;
use super::table::{ColumnChoice, Content, Table};
use crate::error::Result;
use crate::progress::Progress;

impl Input {
    /// The rows of a manifest: a name and a path, or a path alone. Relative paths start at the manifest's folder.
    /// The column of paths is chosen by its content and its title.
    pub fn read_manifest(manifest: impl AsRef<Path>, progress: &dyn Progress) -> Result<Vec<Self>> {
        Self::read_manifest_columns(manifest, &[], progress)
    }

    /// Like [`read_manifest`](Self::read_manifest), with the paths taken from `columns` if any are given.
    /// With several, each dataset is called `NAME:TITLE`.
    pub(crate) fn read_manifest_columns(
        manifest: impl AsRef<Path>,
        columns: &[ColumnChoice],
        progress: &dyn Progress,
    ) -> Result<Vec<Self>> {
        let folder = manifest.as_ref().parent().unwrap_or(Path::new(""));
        let mut lines = Lines::open(manifest.as_ref(), progress)?;
        if lines.line().is_some_and(|line| line.starts_with(b">") || line.starts_with(b"LOCUS ")) {
            return Err(lines.error_at(0, "this is a sequence file, and a manifest is a table of names and paths"));
        }
        let mut table = Table::open(&mut lines, Content::Paths(folder), columns, MAX_LINE)?;
        let mut inputs = Vec::new();
        while let Some(entry) = table.next(&mut lines)? {
            let path = locate_file(folder, &entry.value);
            let name = entry.full_name();
            inputs.push(if name.is_empty() { Self::named_after(path) } else { Self::new(lines.decode(&name), path) });
        }
        Ok(inputs)
    }
}
