//! Maps index files, and deletes those that no one has mapped.
#![allow(unsafe_code)]

use std::fs::{self, File, TryLockError};
use std::path::Path;

use memmap2::Mmap;

use super::pending::{names_file, open_to_lock};
use crate::error::{Error, IoContext, Result};

pub(super) fn map(path: &Path) -> Result<Mmap> {
    let file = File::open(path).doing("open", path)?;
    if !file.metadata().doing("open", path)?.is_file() {
        return Err(Error::NotAnIndex { path: path.to_owned() });
    }
    // The mapping keeps this advisory lock, which tells other processes not to delete the file.
    let _ = file.try_lock_shared();
    // SAFETY: the bytes must not change while they are mapped. bustree never writes to a file once
    // it has its name, and `Index::open` asks the same of other programs.
    unsafe { Mmap::map(&file) }.doing("map", path)
}

/// Deletes a file unless someone has it mapped or is writing it, since on a network file system
/// that would kill their process. Says whether it is gone.
pub(crate) fn remove_if_unused(path: &Path) -> Result<bool> {
    let removed = open_to_lock(path).and_then(|file| match file.try_lock() {
        Err(TryLockError::WouldBlock) => Ok(false),
        _ if !names_file(path, &file) => Ok(false),
        _ => fs::remove_file(path).map(|()| true),
    });
    removed.doing("remove", path).or_else(|error| if error.is_not_found() { Ok(true) } else { Err(error) })
}
