//! The cache: expanded copies of compressed indexes, and indexes made on first use.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Dataset;
use super::folder::{CACHE, Folder, own_files};
use crate::error::{Error, IoContext, Result};
use crate::file::{
    BothStrandsIndex, BuildOptions, Container, Form, Index, Part, PendingFile, remove_if_unused, write_layers,
};
use crate::progress::Progress;
use crate::sequence::{Digest, Sequences};

/// The files of a store that can be made again. Those used longest ago are deleted when it passes its limit.
#[derive(Clone, Debug)]
pub(super) struct Cache {
    folder: Folder,
    /// The bytes that the cache may hold.
    pub limit: u64,
    /// The bytes that this process has added, which decide when the cache is next trimmed.
    added_bytes: Arc<AtomicU64>,
}

impl Cache {
    pub fn new(folder: Folder) -> Self {
        Self { folder, limit: 32 << 30, added_bytes: Arc::default() }
    }

    fn expanded_path(&self, compressed: &Container) -> PathBuf {
        self.folder.path().join(CACHE).join(format!("{}-{:08x}.bst", compressed.digest(), compressed.fingerprint()))
    }

    pub fn first_use_path(&self, digest: Digest) -> PathBuf {
        self.folder.path().join(CACHE).join(format!("{digest}.bst"))
    }

    /// Opens a cached file. If it is missing, one process writes it while the others wait.
    fn cached(
        &self,
        path: &Path,
        progress: &dyn Progress,
        write: impl FnOnce(PendingFile) -> Result<()>,
    ) -> Result<Container> {
        Container::open(path).or_else(|_| {
            let output = self.folder.claim(path, progress)?;
            Container::open(path).or_else(|_| {
                write(output)?;
                Container::open(path).inspect(|written| self.trim(written.file_length()))
            })
        })
    }

    /// Returns the mapped form of a container. If the cache cannot be written, it returns the compressed container,
    /// which the caller expands in memory.
    pub fn expanded(&self, container: Container, progress: &dyn Progress) -> Result<Container> {
        if container.form() == Form::Mapped {
            return Ok(container);
        }
        let compressed = Arc::new(container);
        let expand = |output| {
            let (index, layers): (Vec<_>, Vec<_>) =
                Part::all_of(&compressed).into_iter().partition(|part| part.name() == Index::PART);
            if index.is_empty() {
                return write_layers(&Vec::from_iter(&layers), compressed.digest(), output, Form::Mapped, progress);
            }
            let (source, copy) = (compressed.path().display(), output.target().display());
            progress.note(&format!("this needs the whole tree, so {source} is expanded into {copy}"));
            Index::in_place(Arc::clone(&compressed), progress)?.write(&layers, output, Form::Mapped, progress)
        };
        match self.cached(&self.expanded_path(&compressed), progress, expand) {
            Err(error @ Error::Io { .. }) => {
                progress.note(&format!("expanding {} in memory: {error}", compressed.path().display()));
                Arc::into_inner(compressed).ok_or(error)
            }
            opened => opened,
        }
    }

    pub fn verify_expanded_copy(&self, compressed: &Container, progress: &dyn Progress) -> Result<()> {
        let path = self.expanded_path(compressed);
        match Container::open(&path).and_then(|copy| copy.verify(progress)) {
            Err(Error::Cancelled) => Err(Error::Cancelled),
            Err(error) if !matches!(error, Error::Io { .. }) => {
                progress.note(&format!("dropping the damaged copy {}", path.display()));
                fs::remove_file(&path).doing("remove", &path)
            }
            _ => Ok(()),
        }
    }

    pub fn both_strands(&self, dataset: &Dataset, progress: &dyn Progress) -> Result<Dataset> {
        let name = format!("both strands of {}", dataset.name);
        let path = self.folder.path().join(CACHE).join(format!("{}-strands.bst", dataset.index.digest()));
        let index =
            self.cached_index(path, &name, progress, || BothStrandsIndex::sequences(&dataset.index).map(with_digest))?;
        index.check()?;
        Ok(Dataset::unnamed(name, index))
    }

    /// Opens or builds the index at `path` in the cache. If the cache cannot be written, it builds the index in memory.
    pub fn cached_index(
        &self,
        path: PathBuf,
        what: &str,
        progress: &dyn Progress,
        mut read: impl FnMut() -> Result<(Digest, Sequences)>,
    ) -> Result<Index> {
        let cached = self.cached(&path, progress, |output| {
            let sequences = read()?;
            progress.note(&format!("indexing {what} on first use, into {}", path.display()));
            Index::build_into(output, Form::Mapped, sequences, &BuildOptions::default(), progress)
        });
        match cached.and_then(|container| Index::of_container(container, progress)) {
            Err(error @ Error::Io { .. }) => {
                progress.note(&format!("indexing {what} in memory: {error}"));
                Index::build(read()?.1, progress)
            }
            opened => opened,
        }
    }

    /// Deletes the least recently used files until the cache is within its limit, after `added` bytes have joined it. A
    /// process does this on its first addition, and again each time it has added a hundredth of the limit.
    pub fn trim(&self, added: u64) {
        let before = self.added_bytes.fetch_add(added, Relaxed);
        let interval = (self.limit / 100).max(1);
        if before > 0 && before / interval == (before + added) / interval {
            return;
        }
        // A cache that cannot be trimmed is no reason to fail a query.
        let mut files = own_files(&self.folder.path().join(CACHE)).unwrap_or_default();
        files.sort_by_key(|(_, found)| (found.atime(), found.atime_nsec()).max((found.mtime(), found.mtime_nsec())));
        let mut total: u64 = files.iter().map(|(_, found)| found.len()).sum();
        for (path, found) in files {
            if total > self.limit && remove_if_unused(&path).unwrap_or(false) {
                total -= found.len();
            }
        }
    }
}

pub(super) fn with_digest(sequences: Sequences) -> (Digest, Sequences) {
    (sequences.digest(), sequences)
}
