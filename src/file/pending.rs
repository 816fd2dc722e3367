//! Writes a file so that it appears whole or not at all.
//!
//! The bytes go to `.NAME.partial` beside the target, under a lock. So writers of the same target take turns. If a
//! writer is killed, the next one finds the partial file unlocked and removes it.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::locking::{Access, wait_for_lock};
use super::sync::{send_to_drive, sync_folder_of, sync_fully};
use crate::error::{Error, IoContext, Result};
use crate::progress::Progress;

const SUFFIX: &str = ".partial";

/// The exclusive right to write a file. If it is dropped without [`publish`](Self::publish), no file is left.
#[derive(Debug)]
pub(crate) struct PendingFile {
    file: File,
    /// `None` once the file has its name.
    partial: Option<PathBuf>,
    target: PathBuf,
}

impl PendingFile {
    /// Waits until no one else is writing `target`, which may exist by then.
    pub fn claim(target: &Path, progress: &dyn Progress) -> Result<Self> {
        let name = target.file_name().ok_or_else(|| io::Error::from(ErrorKind::IsADirectory)).doing("write", target)?;
        let mut partial = OsString::from(".");
        partial.extend([name, SUFFIX.as_ref()]);
        let mut partial = target.with_file_name(partial);
        loop {
            match File::options().read(true).write(true).create_new(true).open(&partial) {
                Ok(file) => {
                    // Without locks, others leave this file alone and take names of their own.
                    if file.lock().is_err() || names_file(&partial, &file) {
                        return Ok(Self { file, partial: Some(partial), target: target.to_owned() });
                    }
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    if !clear_when_free(&partial, target, progress)? {
                        partial.as_mut_os_string().push(format!(".{}{SUFFIX}", std::process::id()));
                    }
                }
                Err(error) => return Err(error).doing("write", target),
            }
        }
    }

    pub fn is_partial(path: &Path) -> bool {
        path.as_os_str().as_encoded_bytes().ends_with(SUFFIX.as_bytes())
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Fails if the target exists, a dangling link included.
    pub fn refuse_existing(&self) -> Result<()> {
        if self.target.symlink_metadata().is_ok() { Err(Error::Exists { path: self.target.clone() }) } else { Ok(()) }
    }

    /// Runs `write`, which writes about `bytes` to the file. If they are many, the disk is kept
    /// busy meanwhile, so that little is left to sync at the end.
    pub fn fill(&self, bytes: u64, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
        if bytes < 8 << 20 {
            return write(&self.file);
        }
        let (writing, finished) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let syncer = thread::Builder::new().spawn_scoped(scope, move || {
                while finished.recv_timeout(Duration::from_millis(3)) == Err(RecvTimeoutError::Timeout) {
                    send_to_drive(&self.file)?;
                }
                Ok(())
            });
            let written = write(&self.file);
            drop(writing);
            // The system reports a failed write only once, and it may have told the syncer.
            let synced: io::Result<()> = syncer.ok().and_then(|syncer| syncer.join().ok()).unwrap_or(Ok(()));
            written.and(synced.doing("write", &self.target))
        })
    }

    /// Syncs the file, gives it its name, and syncs the folder.
    pub fn publish(mut self) -> Result<()> {
        sync_fully(&self.file).doing("write", &self.target)?;
        if let Some(partial) = &self.partial {
            fs::rename(partial, &self.target).doing("write", &self.target)?;
        }
        self.partial = None;
        // Readers are about to want their own locks.
        let _ = self.file.unlock();
        sync_folder_of(&self.target)
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if let Some(partial) = &self.partial {
            // If this fails, the next writer of the target clears the file.
            let _ = fs::remove_file(partial);
        }
    }
}

/// Waits for the writer of a partial file, and removes the file if that writer left it behind. Returns whether the
/// name is worth trying again.
fn clear_when_free(partial: &Path, target: &Path, progress: &dyn Progress) -> Result<bool> {
    if partial.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        return Ok(false);
    }
    let file = match open_to_lock(partial) {
        Ok(file) => file,
        Err(error) => return Ok(error.kind() == ErrorKind::NotFound),
    };
    Ok(match file.try_lock() {
        Ok(()) => !names_file(partial, &file) || fs::remove_file(partial).is_ok(),
        // A shared lock waits for the writer, but not for those who then read the file.
        Err(TryLockError::WouldBlock) => {
            progress.note(&format!("waiting for another process that writes {}", target.display()));
            wait_for_lock(&file, Access::Shared, progress)?.is_ok()
        }
        Err(TryLockError::Error(_)) => false,
    })
}

/// NFS locks need a writable file, but a colleague's file may only be readable.
pub(super) fn open_to_lock(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).open(path).or_else(|_| File::open(path))
}

/// Whether `path` still leads to the open `file`.
pub(super) fn names_file(path: &Path, file: &File) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |found: fs::Metadata| (found.dev(), found.ino());
    path.metadata().is_ok_and(|named| file.metadata().is_ok_and(|open| identity(open) == identity(named)))
}
