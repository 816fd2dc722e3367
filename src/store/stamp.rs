//! Tells whether a sequence file has changed, without reading it.

use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::error::{IoContext, Result};
use crate::sequence::{Alphabet, ReadOptions, dataset_name};

/// Raise this whenever the reader comes to read some file differently, so that files it has cached are read again.
const READER_VERSION: u32 = 2;

/// The metadata that changes whenever a file does. No program can set the change time back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
pub(super) struct Stamp {
    size: u64,
    inode: u64,
    modified: [i64; 2],
    changed: [i64; 2],
}

impl Stamp {
    pub fn of(path: &Path) -> Result<Self> {
        let found = path.metadata().doing("read", path)?;
        Ok(Self {
            size: found.size(),
            inode: found.ino(),
            modified: [found.mtime(), found.mtime_nsec()],
            changed: [found.ctime(), found.ctime_nsec()],
        })
    }

    /// Whether any later change to the file would change the stamp. A change within the same tick of the file system's
    /// clock would not, so a file that new must be read again next time.
    pub fn is_settled(self) -> bool {
        let [seconds, nanoseconds] = self.changed;
        let tick = if nanoseconds == 0 { Duration::from_secs(2) } else { Duration::from_millis(20) };
        let changed = Duration::from_secs(seconds.max(0) as u64) + Duration::from_nanos(nanoseconds as u64);
        SystemTime::UNIX_EPOCH.elapsed().is_ok_and(|now| now.abs_diff(changed) > tick)
    }
}

/// The catalog's key for a file: its real path, then all else that decides what is read from it.
pub(super) fn source_key(path: &Path, options: &ReadOptions) -> Result<Vec<u8>> {
    let real = path.canonicalize().doing("read", path)?;
    let alphabet = options.alphabet.map_or("", Alphabet::name);
    let flags = u8::from(options.rename_duplicates) | u8::from(options.skip_masked) << 1;
    // A file with no header names its record, and a link may give it another name.
    let reading = format!("\0{alphabet}\0{flags}\0{}\0{READER_VERSION}", dataset_name(path));
    Ok([real.as_os_str().as_bytes(), reading.as_bytes()].concat())
}
