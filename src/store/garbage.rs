//! Deletes what nothing uses, and keeps the cache under its cap.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use super::Store;
use super::folder::{CACHE, INDEXES, LAYERS, own_files};
use super::journal::{self, JOURNAL};
use super::rows::{FileRow, LayerRow, SourceRow};
use super::tables::Tables;
use crate::error::Result;
use crate::file::{PendingFile, remove_if_unused};
use crate::sequence::Digest;

/// What [`Store::collect_garbage`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collected {
    /// The files deleted.
    pub files: usize,
    /// Their size.
    pub bytes: u64,
    /// The files that were left because a process is using them.
    pub in_use: usize,
    /// The datasets whose files were left because the catalog is wrong about them, until
    /// [`Store::repair`] mends that.
    pub in_doubt: usize,
}

/// What is not garbage.
struct Kept {
    files: HashSet<PathBuf>,
    /// The digests whose files all stay, as those files' names begin.
    in_doubt: Vec<String>,
}

impl Kept {
    fn holds(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.files.contains(path) || self.in_doubt.iter().any(|digest| name.starts_with(digest))
    }
}

impl Store {
    /// Deletes the files that no name leads to, the cache, and what killed processes left. It waits
    /// for those who are writing, and leaves the files that anyone is reading.
    pub fn collect_garbage(&self) -> Result<Collected> {
        let mut collected = Collected::default();
        if !self.folder().exists() {
            return Ok(collected);
        }
        let _alone = self.end_work()?;
        // With no catalog to say what is used, nothing but the cache can go.
        let kept = self.catalog().write_verified(|tables| self.forget_unused(tables))?;
        collected.in_doubt = kept.as_ref().map_or(0, |kept| kept.in_doubt.len());
        for folder in [INDEXES, LAYERS, CACHE] {
            for (path, found) in own_files(&self.folder().join(folder))? {
                let is_kept = folder != CACHE && kept.as_ref().is_none_or(|kept| kept.holds(&path));
                if is_kept && !PendingFile::is_partial(&path) {
                    continue;
                }
                if remove_if_unused(&path)? {
                    (collected.files, collected.bytes) = (collected.files + 1, collected.bytes + found.len());
                } else {
                    collected.in_use += 1;
                }
            }
        }
        Ok(collected)
    }

    /// Deletes the rows that no name leads to, and shortens the journal to the names that stand.
    fn forget_unused(&self, tables: &mut Tables<'_>) -> Result<Kept> {
        let (journal, mut names) = (self.folder().join(JOURNAL), tables.names()?);
        let named: HashSet<_> = names.values().map(|row| row.digest).collect();
        // A catalog may be an old copy, and a name outlives a missing file, so the journal counts too.
        let logged = journal::replay(&journal)?.names;
        let mut in_doubt: HashSet<_> =
            logged.values().map(|row| row.digest).filter(|digest| !named.contains(digest)).collect();

        let named_digest = |key: &[u8]| key.first_chunk().copied().filter(|digest| named.contains(digest)).map(Digest);
        let mut kept = HashSet::new();
        for (key, row) in tables.scan::<FileRow>(b"")? {
            match named_digest(&key) {
                Some(digest) => {
                    let path = self.index_path(digest, row.form());
                    in_doubt.extend((!path.exists()).then_some(digest.0));
                    kept.insert(path);
                }
                None => tables.set::<FileRow>(&key, None)?,
            }
        }
        if kept.len() != named.len() {
            return Err(tables.damaged("a dataset has no file"));
        }
        for (key, row) in tables.scan::<LayerRow>(b"")? {
            match named_digest(&key).filter(|_| !row.cached) {
                Some(digest) => _ = kept.insert(self.layer_path(digest, &row)),
                None => tables.set::<LayerRow>(&key, None)?,
            }
        }
        for (key, row) in tables.scan::<SourceRow>(b"")? {
            let path = key.split(|&byte| byte == 0).next().map(|path| Path::new(OsStr::from_bytes(path)));
            if !named.contains(&row.digest) || !path.is_some_and(Path::exists) {
                tables.set::<SourceRow>(&key, None)?;
            }
        }
        for (name, row) in logged {
            if in_doubt.contains(&row.digest) || !names.contains_key(&name) {
                names.insert(name, row);
            }
        }
        journal::rewrite(&journal, &names)?;
        Ok(Kept { files: kept, in_doubt: in_doubt.into_iter().map(|digest| Digest(digest).to_string()).collect() })
    }

    /// Drops the files of the cache that were used longest ago, now that `added` bytes have joined
    /// it. A process looks at first, and again whenever it has added a hundredth of the cap.
    pub(super) fn trim_cache(&self, added: u64) {
        let before = self.cached_bytes.fetch_add(added, Relaxed);
        let interval = (self.cache_limit / 100).max(1);
        if before > 0 && before / interval == (before + added) / interval {
            return;
        }
        // A cache that cannot be trimmed is no reason to fail a query.
        let mut files = own_files(&self.folder().join(CACHE)).unwrap_or_default();
        files.sort_by_key(|(_, found)| (found.atime(), found.atime_nsec()).max((found.mtime(), found.mtime_nsec())));
        let mut total: u64 = files.iter().map(|(_, found)| found.len()).sum();
        for (path, found) in files {
            if total > self.cache_limit && remove_if_unused(&path).unwrap_or(false) {
                total -= found.len();
            }
        }
    }
}
