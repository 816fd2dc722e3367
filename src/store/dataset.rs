//! An index together with what the user calls it.

use std::path::{Path, PathBuf};

use crate::file::{Container, Form, Index};

/// An open dataset, from [`Store::open`](super::Store::open).
#[derive(Debug)]
pub struct Dataset {
    pub(super) name: String,
    pub(super) index: Index,
    /// Whether the name is the catalog's.
    pub(super) is_named: bool,
    pub(super) file: Option<IndexFile>,
    /// Whether its compressed layers are expanded in memory, and not into the cache.
    pub(super) expands_in_memory: bool,
}

/// The file that a dataset came from, which is not the one that queries read if it had to be expanded.
#[derive(Debug)]
pub(crate) struct IndexFile {
    pub path: PathBuf,
    pub bytes: u64,
    pub version: u32,
    pub form: Form,
    pub is_by_runs: bool,
}

impl IndexFile {
    pub(super) fn of(container: &Container) -> Self {
        let (path, bytes) = (container.path().to_owned(), container.file_length());
        Self { path, bytes, version: container.version(), form: container.form(), is_by_runs: container.has_runs() }
    }
}

impl Dataset {
    /// A dataset that is not in the catalog, and whose file, if it has one, is the one that `index` reads.
    pub(super) fn unnamed(name: String, index: Index) -> Self {
        let file = index.part.container().map(|container| IndexFile::of(container));
        Self { name, index, is_named: false, file, expands_in_memory: false }
    }

    pub(crate) fn without_file(name: &str, index: Index) -> Self {
        Self { file: None, ..Self::unnamed(name.to_owned(), index) }
    }

    pub(crate) fn file(&self) -> Option<&IndexFile> {
        self.file.as_ref()
    }

    /// Its name in the catalog, or else the name of its file without the extensions.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its index.
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// Its index file, unless the index is only in memory. If that file is compressed, [`index`](Self::index) is an
    /// expanded copy.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.path.as_path())
    }

    /// The size of that file.
    pub fn bytes(&self) -> Option<u64> {
        self.file.as_ref().map(|file| file.bytes)
    }
}
