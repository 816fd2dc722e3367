//! Deletes the files that no dataset needs.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::catalog::Catalog;
use super::folder::Folder;
use super::folder::{CACHE, INDEXES, LAYERS, own_files};
use super::journal::{self, Names};
use super::rows::{FileRow, LayerRow, SourceRow};
use super::tables::Tables;
use crate::error::Result;
use crate::file::{PendingFile, remove_if_unused};
use crate::progress::Silent;
use crate::sequence::Digest;

/// What [`Store::collect_garbage`](super::Store::collect_garbage) did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collected {
    /// The files deleted.
    pub files: usize,
    /// Their size.
    pub bytes: u64,
    /// The files that were left because a process is using them.
    pub in_use: usize,
    /// The number of datasets whose files were kept because the catalog disagrees with the log or the files.
    /// [`Store::repair`](super::Store::repair) corrects that.
    pub in_doubt: usize,
}

/// The files and names that must be kept.
struct Kept {
    /// The content that the catalog names.
    named: HashSet<[u8; 32]>,
    files: HashSet<PathBuf>,
    /// The digests about which the catalog may be wrong. All their files are kept.
    in_doubt: HashSet<[u8; 32]>,
    /// The names that the journal must go on holding.
    names: Names,
}

impl Kept {
    fn holds(&self, path: &Path) -> bool {
        let written = path.file_name().and_then(|name| name.as_bytes().get(..64));
        let digest = written.and_then(|written| blake3::Hash::from_hex(written).ok());
        self.files.contains(path) || digest.is_some_and(|digest| self.in_doubt.contains(digest.as_bytes()))
    }

    /// The digest at the start of a row's key, if some dataset has that content.
    fn digest_of(&self, key: &[u8]) -> Option<Digest> {
        key.first_chunk().copied().filter(|digest| self.named.contains(digest)).map(Digest)
    }
}

/// Deletes the files and catalog rows that no dataset needs.
pub(super) struct GarbageCollector<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
}

impl GarbageCollector<'_> {
    pub fn collect_garbage(&self) -> Result<Collected> {
        let mut collected = Collected::default();
        if !self.folder.path().exists() {
            return Ok(collected);
        }
        let _alone = self.folder.end_work(&Silent)?;
        // Files go before anything is written, so that this works on a full disk.
        self.sweep(CACHE, |_| false, &mut collected)?;
        // With no catalog to say what is used, nothing else can go.
        let catalog = &self.catalog;
        let kept = catalog.exists()?.then(|| catalog.read_verified(|tables| self.kept(tables))).transpose()?;
        let is_kept = |path: &Path| kept.as_ref().is_none_or(|kept| kept.holds(path));
        self.sweep(INDEXES, is_kept, &mut collected)?;
        if let Some(kept) = &kept {
            collected.in_doubt = kept.in_doubt.len();
            catalog.write(|tables| self.forget_unused(tables))?;
        }
        // Layers are deleted after their rows, because a row without its file would look like damage.
        self.sweep(LAYERS, is_kept, &mut collected)?;
        Ok(collected)
    }

    fn sweep(&self, folder: &str, is_kept: impl Fn(&Path) -> bool, collected: &mut Collected) -> Result<()> {
        for (path, found) in own_files(&self.folder.path().join(folder))? {
            if is_kept(&path) && !PendingFile::is_partial(&path) {
                continue;
            }
            if remove_if_unused(&path)? {
                (collected.files, collected.bytes) = (collected.files + 1, collected.bytes + found.len());
            } else {
                collected.in_use += 1;
            }
        }
        Ok(())
    }

    fn kept(&self, tables: &Tables<'_>) -> Result<Kept> {
        let names = tables.names()?;
        let named = names.values().map(|row| row.digest).collect();
        let mut kept = Kept { named, files: HashSet::new(), in_doubt: HashSet::new(), names };
        for row in kept.names.values() {
            let path = self.folder.index_path(Digest(row.digest), tables.file_of(row)?.form());
            kept.in_doubt.extend((!path.exists()).then_some(row.digest));
            kept.files.insert(path);
        }
        for (key, row) in tables.scan::<LayerRow>(b"")? {
            kept.files.extend(kept.digest_of(&key).map(|digest| self.folder.layer_path(digest, &row)));
        }
        // The journal counts too. The catalog may be an old copy, and a name whose file is missing is only in the
        // journal.
        for (name, row) in journal::replay(&self.folder.journal_path())?.names {
            let is_unlisted = !kept.named.contains(&row.digest);
            kept.in_doubt.extend(is_unlisted.then_some(row.digest));
            if is_unlisted || !kept.names.contains_key(&name) {
                kept.names.insert(name, row);
            }
        }
        Ok(kept)
    }

    /// Deletes the rows that no dataset refers to, and rewrites the journal with only the current names.
    fn forget_unused(&self, tables: &mut Tables<'_>) -> Result<()> {
        // Names may have been removed since the catalog was read.
        let kept = self.kept(tables)?;
        for (key, _) in tables.scan::<FileRow>(b"")? {
            if kept.digest_of(&key).is_none() {
                tables.set::<FileRow>(&key, None)?;
            }
        }
        for (key, row) in tables.scan::<LayerRow>(b"")? {
            if row.cached || kept.digest_of(&key).is_none() {
                tables.set::<LayerRow>(&key, None)?;
            }
        }
        for (key, row) in tables.scan::<SourceRow>(b"")? {
            let path = key.split(|&byte| byte == 0).next().map(|path| Path::new(OsStr::from_bytes(path)));
            if !kept.named.contains(&row.digest) || !path.is_some_and(Path::exists) {
                tables.set::<SourceRow>(&key, None)?;
            }
        }
        journal::rewrite(&self.folder.journal_path(), &kept.names)
    }
}
