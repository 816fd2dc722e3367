//! The layout of a store's folder. Files are named by their digests, so a name that a user gives never becomes a path.

use std::fs;
use std::path::{Path, PathBuf};

use super::lock::Lock;
use super::rows::LayerRow;
use crate::error::{IoContext, Result};
use crate::file::{Form, PendingFile, sync_folder_of};
use crate::progress::Progress;
use crate::sequence::Digest;

pub(super) const INDEXES: &str = "indexes";
pub(super) const LAYERS: &str = "layers";
pub(super) const CACHE: &str = "cache";
pub(super) const CATALOG: &str = "catalog.redb";
const JOURNAL: &str = "names.log";
const WORK_LOCK: &str = "work.lock";

/// A store's folder. It knows the path of every file, and holds no file open.
#[derive(Clone, Debug)]
pub(super) struct Folder {
    path: PathBuf,
}

impl Folder {
    pub fn new(path: PathBuf) -> Self {
        Self { path }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn journal_path(&self) -> PathBuf {
        self.path.join(JOURNAL)
    }

    /// Whether `path` is one of the store's own files, by whatever links. Nothing else may write those.
    pub fn owns(&self, path: impl AsRef<Path>) -> bool {
        let Ok(path) = path.as_ref().canonicalize() else { return false };
        let is_under = |name| self.path.join(name).canonicalize().is_ok_and(|own| path.starts_with(own));
        [CATALOG, JOURNAL, INDEXES, LAYERS, CACHE].into_iter().any(is_under)
    }

    pub fn index_path(&self, digest: Digest, form: Form) -> PathBuf {
        self.path.join(INDEXES).join(format!("{digest}.{}", form.suffix()))
    }

    /// The file is named by what it holds, so a layer that is built anew replaces no file in use.
    pub fn layer_path(&self, digest: Digest, row: &LayerRow) -> PathBuf {
        let name = format!("{digest}-{:016x}.{}", row.fingerprint, row.form().suffix());
        self.path.join(if row.cached { CACHE } else { LAYERS }).join(name)
    }

    /// Takes the lock that a writer holds from before it writes a file until the catalog refers to it. Otherwise the
    /// file could be collected as garbage in between.
    pub fn begin_work(&self, progress: &dyn Progress) -> Result<Lock> {
        create_folder(&self.path)?;
        Lock::shared(&self.path.join(WORK_LOCK), progress)
    }

    /// Waits until every writer has recorded its files in the catalog, and keeps new writers out while the lock is
    /// held.
    pub fn end_work(&self, progress: &dyn Progress) -> Result<Lock> {
        Lock::exclusive(&self.path.join(WORK_LOCK), progress)
    }

    /// Claims a file of the store, making its folder first.
    pub fn claim(&self, path: &Path, progress: &dyn Progress) -> Result<PendingFile> {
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
