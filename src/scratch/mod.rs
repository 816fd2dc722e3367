//! Scratch files, for work that does not fit in memory.
//!
//! They have no names, so the system clears them however the process ends.

mod columns;
mod mapping;
mod spool;

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::error::{Error, IoContext, Result};
use crate::memory;
pub(crate) use columns::{Backwards, ColumnFile, Values};
use mapping::Mappings;
pub(crate) use spool::Spool;

/// A folder for scratch files, and the columns that are mapped from them.
pub(crate) struct Scratch {
    folder: PathBuf,
    /// The values that are moved at once: a multiple of 64, so that chunks end on bytes and blocks.
    pub chunk: usize,
    pub mappings: Mappings,
}

impl Scratch {
    /// About `max_mapped` bytes of mapped files may stay resident.
    pub fn new(folder: impl Into<PathBuf>, max_mapped: u64) -> Self {
        Self { folder: folder.into(), chunk: 1 << 16, mappings: Mappings::new(max_mapped) }
    }

    /// In the folder of `target`, which has to have room for the result in any case.
    pub fn beside(target: &Path, max_mapped: u64) -> Self {
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
        Self::new(folder.unwrap_or(Path::new(".")), max_mapped)
    }

    /// For work that is given all the memory it asks for.
    pub fn unused() -> Self {
        Self::new(std::env::temp_dir(), u64::MAX)
    }

    /// Fails if the disk is known to have less than `bytes` free.
    pub fn require_room(&self, bytes: u64) -> Result<()> {
        let disk = rustix::fs::statvfs(&self.folder).ok().filter(|disk| disk.f_blocks > 0);
        match disk.map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize)) {
            Some(free) if free < bytes => Err(Error::too_large(format!(
                "this needs at least {} of disk in {}, where {} are free; make room, or write to another disk",
                memory::show(bytes as f64),
                self.folder.display(),
                memory::show(free as f64)
            ))),
            _ => Ok(()),
        }
    }

    fn file(&self) -> Result<File> {
        self.context(tempfile::tempfile_in(&self.folder))
    }

    fn context<T>(&self, outcome: std::io::Result<T>) -> Result<T> {
        outcome.doing("use a scratch file in", &self.folder)
    }
}
