//! Maps finished scratch files, and keeps their resident pages within a bound.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use memmap2::{Mmap, UncheckedAdvice};

use crate::error::{Error, Result};
use crate::progress::{Progress, check_cancelled};

pub(crate) struct Mappings {
    maps: Mutex<Vec<Arc<Mmap>>>,
    max_resident: u64,
    /// The kernel's account of this process, once there is something to watch. macOS has no such
    /// file, and there it is left to the system to drop the pages, which it can do at any time.
    account: OnceLock<Option<File>>,
}

impl Mappings {
    pub(super) fn new(max_resident: u64) -> Self {
        Self { maps: Mutex::default(), max_resident, account: OnceLock::new() }
    }

    pub(super) fn map(&self, file: File) -> io::Result<Arc<Mmap>> {
        // SAFETY: the file has no name and its only handle ends here, so nothing can change it.
        let map = Arc::new(unsafe { Mmap::map(&file) }?);
        self.account.get_or_init(|| File::open("/proc/self/statm").ok());
        self.maps().push(Arc::clone(&map));
        Ok(map)
    }

    fn maps(&self) -> MutexGuard<'_, Vec<Arc<Mmap>>> {
        self.maps.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Releases the mapped pages if too many are in memory.
    fn release_pages(&self) {
        if self.resident().is_some_and(|bytes| bytes > self.max_resident) {
            for map in self.maps().iter() {
                // SAFETY: the mapping is shared and read-only, so a dropped page comes back the same.
                let _ = unsafe { map.unchecked_advise(UncheckedAdvice::DontNeed) };
            }
        }
    }

    /// The resident bytes of all files that the process has mapped.
    fn resident(&self) -> Option<u64> {
        let mut line = [0; 128];
        let length = self.account.get()?.as_ref()?.read_at(&mut line, 0).ok()?;
        let pages: u64 = str::from_utf8(&line[..length]).ok()?.split(' ').nth(2)?.parse().ok()?;
        Some(pages * rustix::param::page_size() as u64)
    }

    /// Returns a function to call at each step of a walk over mapped columns. It keeps the resident pages within the
    /// limit, and fails once the work is cancelled.
    pub fn pacer(&self, progress: &dyn Progress) -> impl FnMut() -> Result<()> {
        let mut steps = 0usize;
        move || {
            steps += 1;
            if steps.is_multiple_of(64) {
                self.release_pages();
            }
            if steps.is_multiple_of(1 << 12) { check_cancelled(progress) } else { Ok(()) }
        }
    }

    /// Wraps `progress` so that each step also keeps the resident pages within the limit. It suits work that reads a
    /// few megabytes in a step.
    pub fn pacing<'a>(&'a self, progress: &'a dyn Progress) -> impl Progress {
        Pacing { mappings: self, progress }
    }
}

struct Pacing<'a> {
    mappings: &'a Mappings,
    progress: &'a dyn Progress,
}

impl Progress for Pacing<'_> {
    fn begin(&self, phase: &str, steps: Option<u64>) {
        self.progress.begin(phase, steps);
    }

    fn advance(&self, steps: u64) {
        self.mappings.release_pages();
        self.progress.advance(steps);
    }

    fn note(&self, message: &str) {
        self.progress.note(message);
    }

    fn failed(&self, item: &str, error: &Error) {
        self.progress.failed(item, error);
    }

    fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled()
    }
}
