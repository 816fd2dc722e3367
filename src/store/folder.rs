//! Where a store keeps what. Files are named by digest, so no user's name is ever a path.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::catalog::{CATALOG, Catalog};
use super::journal::JOURNAL;
use super::lock::Lock;
use crate::error::{IoContext, Result};
use crate::file::{Form, PendingFile, sync_folder_of};
use crate::progress::Progress;
use crate::sequence::Digest;

pub(super) const INDEXES: &str = "indexes";
pub(super) const LAYERS: &str = "layers";
pub(super) const CACHE: &str = "cache";

/// A folder of index files with a catalog of their names. Any number of threads and processes
/// may use one store at once, and reading it needs no write permission.
#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
    pub(super) cache_limit: u64,
    pub(super) preloads: bool,
    /// What this process has added to the cache.
    pub(super) cached_bytes: Arc<AtomicU64>,
}

impl Store {
    /// The store in `folder`, which is made when something is first written to it.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), cache_limit: 32 << 30, preloads: false, cached_bytes: Arc::default() }
    }

    /// Caps the cache, which holds 32 GiB by default. Files that are in use stay even beyond it.
    pub fn with_cache_limit(self, bytes: u64) -> Self {
        Self { cache_limit: bytes, ..self }
    }

    /// Has each index read in order, and checked, when it is opened. That suits network file
    /// systems, where scattered page faults are slow.
    pub fn with_preloading(self, preloads: bool) -> Self {
        Self { preloads, ..self }
    }

    /// `bustree` in the platform's data folder, if the user has one.
    pub fn default_folder() -> Option<PathBuf> {
        dirs::data_dir().map(|data| data.join("bustree"))
    }

    /// The store's folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Whether `path` is one of the store's own files, by whatever links. Nothing else may write those.
    pub fn owns(&self, path: impl AsRef<Path>) -> bool {
        let Ok(path) = path.as_ref().canonicalize() else { return false };
        let is_under = |name| self.folder.join(name).canonicalize().is_ok_and(|own| path.starts_with(own));
        [CATALOG, JOURNAL, INDEXES, LAYERS, CACHE].into_iter().any(is_under)
    }

    pub(super) fn catalog(&self) -> Catalog<'_> {
        Catalog::new(&self.folder)
    }

    pub(super) fn index_path(&self, digest: Digest, form: Form) -> PathBuf {
        self.folder.join(INDEXES).join(format!("{digest}.{}", form.suffix()))
    }

    /// Held from before a file is written until the catalog names it, so that no one takes the
    /// file for garbage in between.
    pub(super) fn begin_work(&self) -> Result<Lock> {
        create_folder(&self.folder)?;
        Lock::shared(&self.folder.join("work.lock"))
    }

    /// Waits until no one is between writing a file and naming it, and keeps it so.
    pub(super) fn end_work(&self) -> Result<Lock> {
        Lock::exclusive(&self.folder.join("work.lock"))
    }

    /// Claims a file of the store, making its folder first.
    pub(super) fn claim(&self, path: &Path, progress: &dyn Progress) -> Result<PendingFile> {
        path.parent().map_or(Ok(()), create_folder)?;
        PendingFile::claim(path, progress)
    }
}

pub(super) fn create_folder(folder: &Path) -> Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    fs::create_dir_all(folder).doing("create the folder", folder)?;
    sync_folder_of(folder)
}

/// The files of a folder that are named by a digest. Anything else is not ours to touch.
pub(super) fn own_files(folder: &Path) -> Result<Vec<(PathBuf, fs::Metadata)>> {
    let entries = match fs::read_dir(folder).doing("read", folder) {
        Err(error) if error.is_not_found() => return Ok(Vec::new()),
        entries => entries?.collect::<Result<Vec<_>, _>>().doing("read", folder)?,
    };
    let is_ours = |entry: &fs::DirEntry| {
        let name = entry.file_name();
        name.to_string_lossy().trim_start_matches('.').bytes().take_while(u8::is_ascii_hexdigit).count() == 64
    };
    // A file may go between the listing and the look.
    let files = entries.into_iter().filter(is_ours).filter_map(|entry| Some((entry.path(), entry.metadata().ok()?)));
    Ok(files.filter(|(_, found)| found.is_file()).collect())
}
