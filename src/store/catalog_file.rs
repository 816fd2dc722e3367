//! The catalog's file as redb sees it, adapted to file systems that lack locks or a full sync.

use std::fs::File;
use std::io;
use std::ops::Bound;

use redb::backends::FileBackend;
use redb::{BackendError, StorageBackend};

use super::lock::is_unsupported;
use crate::file::sync_fully;

type Result<T> = std::result::Result<T, BackendError>;

#[derive(Debug)]
pub(super) struct CatalogFile {
    backend: FileBackend,
    /// A second handle, since the backend does not lend its own.
    file: File,
    takes_locks: bool,
}

impl CatalogFile {
    /// A catalog that other processes can open too.
    pub fn published(file: File) -> io::Result<Self> {
        Ok(Self { backend: FileBackend::new(file.try_clone()?), file, takes_locks: true })
    }

    /// A new catalog, on which its writer already holds a `flock`. redb must leave that lock alone.
    /// On macOS redb's byte-range locks would conflict with it, and on Linux redb would release it.
    pub fn claimed(file: &File) -> io::Result<Self> {
        Ok(Self { takes_locks: false, ..Self::published(file.try_clone()?)? })
    }

    /// redb goes on without locks if it is told that there are none. The store's own lock remains.
    fn locking<T>(&self, operation: impl FnOnce(&FileBackend) -> Result<T>) -> Result<T> {
        if !self.takes_locks {
            return Err(BackendError::Unsupported);
        }
        operation(&self.backend).map_err(|error| match error {
            BackendError::Io(cause) if is_unsupported(&cause) => BackendError::Unsupported,
            other => other,
        })
    }
}

impl StorageBackend for CatalogFile {
    fn len(&self) -> Result<u64> {
        self.backend.len()
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<()> {
        self.backend.read(offset, out)
    }

    fn set_len(&self, length: u64) -> Result<()> {
        self.backend.set_len(length)
    }

    fn sync_data(&self) -> Result<()> {
        Ok(sync_fully(&self.file)?)
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<()> {
        self.backend.write(offset, data)
    }

    fn close(&self) -> Result<()> {
        self.backend.close()
    }

    fn try_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Result<bool> {
        self.locking(|backend| backend.try_lock_range(start, end))
    }

    fn try_lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Result<bool> {
        self.locking(|backend| backend.try_lock_shared_range(start, end))
    }

    fn lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Result<()> {
        self.locking(|backend| backend.lock_range(start, end))
    }

    fn lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Result<()> {
        self.locking(|backend| backend.lock_shared_range(start, end))
    }

    fn unlock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Result<()> {
        self.locking(|backend| backend.unlock_range(start, end))
    }

    fn query_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Result<bool> {
        self.locking(|backend| backend.query_lock_range(start, end))
    }
}
