//! Shared and exclusive locks for file systems that have no `flock`, such as some Lustre mounts.
//!
//! A process creates an empty marker file in the lock's folder, and then lists that folder. If it
//! sees a marker that conflicts with its own, it withdraws and tries again. Of two processes, the
//! one that creates its marker later always sees the other's, so both cannot get through.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};

use crate::error::{IoContext, Result};
use crate::file::Access;
use crate::progress::{Progress, check_cancelled};

/// A marker named `ACCESS.PROCESS.NUMBER.HOST`. It is removed when dropped.
#[derive(Debug)]
pub(super) struct Marker(PathBuf);

impl Marker {
    /// Waits for the lock at `path`. The wait is limited by `patience`, because a marker left by a
    /// process that was killed on another machine cannot be told from one that is in use.
    pub fn take(path: &Path, access: Access, patience: Duration, progress: &dyn Progress) -> Result<Self> {
        let folder = path.with_extension("holders");
        fs::create_dir_all(&folder).doing("lock", path)?;
        let host = rustix::system::uname().nodename().to_string_lossy().replace('/', "_");
        let (random, start) = (RandomState::new(), Instant::now());
        let own = folder.join(format!("{}.{}.{:x}.{host}", label(access), std::process::id(), random.hash_one(0)));
        let mut longest_pause = 2;
        loop {
            File::create_new(&own).doing("lock", path)?;
            let marker = Self(own.clone());
            let Some(rival) = marker.find_rival(&folder, access, &host).doing("lock", path)? else { return Ok(marker) };
            drop(marker);
            check_cancelled(progress)?;

            if start.elapsed() >= patience {
                let problem = format!(
                    "another process holds it; try again later, or delete {} if that process has ended",
                    rival.display()
                );
                return Err(io::Error::new(ErrorKind::TimedOut, problem)).doing("lock", path);
            }
            // Random pauses keep two processes from withdrawing in step with each other.
            thread::sleep(Duration::from_millis(1 + random.hash_one(start.elapsed()) % longest_pause));
            longest_pause = (2 * longest_pause).min(128);
        }
    }

    /// Finds a marker that conflicts with this one, and removes those of processes known to have ended.
    fn find_rival(&self, folder: &Path, access: Access, host: &str) -> io::Result<Option<PathBuf>> {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let [its_access, process, _, its_host] = name.splitn(4, '.').collect::<Vec<_>>()[..] else { continue };
            let conflicts = its_access == label(Access::Exclusive)
                || (its_access == label(Access::Shared) && access == Access::Exclusive);
            if its_host == host && has_ended(process) {
                // Another process may remove it first.
                let _ = fs::remove_file(&path);
            } else if conflicts && path != self.0 {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }
}

impl Drop for Marker {
    fn drop(&mut self) {
        // If this fails, the marker is cleared after this process has ended.
        let _ = fs::remove_file(&self.0);
    }
}

fn label(access: Access) -> &'static str {
    match access {
        Access::Shared => "shared",
        Access::Exclusive => "exclusive",
    }
}

fn has_ended(process: &str) -> bool {
    let process = process.parse().ok().filter(|&number| number > 0).and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process) == Err(Errno::SRCH))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::progress::Silent;

    #[test]
    fn only_shared_locks_are_held_together() {
        let folder = tempfile::tempdir().unwrap();
        let take = |access| Marker::take(&folder.path().join("work.lock"), access, Duration::ZERO, &Silent);
        for first in [Access::Shared, Access::Exclusive] {
            for second in [Access::Shared, Access::Exclusive] {
                let _held = take(first).unwrap();
                assert_eq!(take(second).is_ok(), (first, second) == (Access::Shared, Access::Shared));
            }
        }
    }

    #[test]
    fn the_marker_of_an_ended_process_is_cleared_only_on_its_own_machine() {
        let folder = tempfile::tempdir().unwrap();
        let take = || Marker::take(&folder.path().join("work.lock"), Access::Exclusive, Duration::ZERO, &Silent);
        let mut child = std::process::Command::new("true").spawn().unwrap();
        child.wait().unwrap();
        let own = take().unwrap().0.clone();
        let host = own.file_name().unwrap().to_str().unwrap().splitn(4, '.').last().unwrap();
        let left_on = |host: &str| own.with_file_name(format!("exclusive.{}.0.{host}", child.id()));

        File::create(left_on(host)).unwrap();
        assert!(take().is_ok() && !left_on(host).exists());
        File::create(left_on("another.node")).unwrap();
        assert!(take().unwrap_err().to_string().contains(left_on("another.node").to_str().unwrap()));
    }
}
