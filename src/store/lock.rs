//! Locks on small files of their own. The system frees them when a process dies. Where the file
//! system has no locks, marker files take their place.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

use rustix::io::Errno;

use super::lock_marker::Marker;
use crate::error::{Error, IoContext, Result};
use crate::file::{Access, wait_for_lock};
use crate::progress::Progress;

/// How long a writer waits for another process's marker before it reports that marker.
const WRITER_PATIENCE: Duration = Duration::from_secs(60);

/// How long a reader waits for a marker before it reads without a lock. A commit takes far less.
const READER_PATIENCE: Duration = Duration::from_secs(5);

/// Held until it is dropped.
#[derive(Debug, Default)]
pub(super) struct Lock {
    _file: Option<File>,
    _marker: Option<Marker>,
}

impl Lock {
    /// For readers, who must get through even where they cannot lock.
    pub fn shared_if_possible(path: &Path, progress: &dyn Progress) -> Result<Self> {
        match File::open(path)
            .doing("read", path)
            .and_then(|file| Self::on(file, path, Access::Shared, READER_PATIENCE, progress))
        {
            Err(Error::Cancelled) => Err(Error::Cancelled),
            outcome => Ok(outcome.unwrap_or_default()),
        }
    }

    pub fn shared(path: &Path, progress: &dyn Progress) -> Result<Self> {
        Self::take(path, Access::Shared, progress)
    }

    pub fn exclusive(path: &Path, progress: &dyn Progress) -> Result<Self> {
        Self::take(path, Access::Exclusive, progress)
    }

    fn take(path: &Path, access: Access, progress: &dyn Progress) -> Result<Self> {
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path).doing("write", path)?;
        Self::on(file, path, access, WRITER_PATIENCE, progress)
    }

    fn on(file: File, path: &Path, access: Access, patience: Duration, progress: &dyn Progress) -> Result<Self> {
        match wait_for_lock(&file, access, progress)? {
            Err(error) if is_unsupported(&error) => {
                Ok(Self { _file: None, _marker: Some(Marker::take(path, access, patience, progress)?) })
            }
            locked => locked.doing("lock", path).map(|()| Self { _file: Some(file), _marker: None }),
        }
    }
}

/// Whether a lock failed because the file system has none. Lustre without its `flock` option says
/// ENOSYS, NFS without its lock service says ENOLCK, and macOS says ENOTSUP.
pub(super) fn is_unsupported(error: &io::Error) -> bool {
    error.kind() == ErrorKind::Unsupported || matches!(Errno::from_io_error(error), Some(Errno::NOLCK | Errno::NOTSUP))
}
