//! An index together with what the user calls it.

use std::path::{Path, PathBuf};

use crate::file::Index;

/// An open dataset, from [`Store::open`](super::Store::open).
#[derive(Debug)]
pub struct Dataset {
    pub(super) name: String,
    pub(super) index: Index,
    /// Whether the name is the catalog's.
    pub(super) is_named: bool,
    /// The index file with its size.
    pub(super) file: Option<(PathBuf, u64)>,
}

impl Dataset {
    /// Its name in the catalog, or else the name of its file without the extensions.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its index.
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// Its index file, unless the index is only in memory. If that file is compressed, queries
    /// read an expanded copy.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|(path, _)| path.as_path())
    }

    /// The size of that file.
    pub fn bytes(&self) -> Option<u64> {
        self.file.as_ref().map(|&(_, bytes)| bytes)
    }
}
