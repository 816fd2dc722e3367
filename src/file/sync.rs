//! Makes what has been written survive a power cut.
//!
//! On macOS, `fsync` only hands the data to the drive, and `F_FULLFSYNC` also makes the drive store
//! all that it has been handed. Rust's `sync_all` and `sync_data` both use the second, which is slow
//! and which network and other file systems refuse. On Linux, `fsync` does both.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use rustix::io::{Errno, retry_on_intr};

use crate::error::{IoContext, Result};

/// Waits until the file is on permanent storage, as far as its file system can promise that.
pub(crate) fn sync_fully(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => send_to_drive(file),
        outcome => outcome,
    }
}

/// Waits until the drive has the file. On macOS, the next full sync on that drive makes it permanent.
pub(super) fn send_to_drive(file: &File) -> io::Result<()> {
    match retry_on_intr(|| rustix::fs::fsync(file)).map_err(io::Error::from) {
        Err(error) if is_unsupported(&error) => Ok(()),
        outcome => outcome,
    }
}

/// File systems differ in how they refuse a sync. A failure to write is none of these.
fn is_unsupported(error: &io::Error) -> bool {
    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOSYS, Errno::INVAL, Errno::NOTTY];
    Errno::from_io_error(error).is_some_and(|code| refusals.contains(&code))
}

/// Syncs the folder entry that names `path`. It needs no full sync of its own: a store's new file is
/// followed by one of the catalog, and any other file whose name is lost is merely absent.
pub(crate) fn sync_folder_of(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    match File::open(folder).and_then(|folder| send_to_drive(&folder)) {
        // A folder that may be written but not read cannot be opened.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        synced => synced.doing("sync", folder),
    }
}
