//! Takes a lock on a file, in a wait that can be cancelled.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::error::Result;
use crate::progress::{Progress, check_cancelled};

/// How often a wait checks for cancellation.
const CHECK_INTERVAL: Duration = Duration::from_millis(20);

/// Whether others may hold a lock at the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Shared,
    Exclusive,
}

/// Waits for a lock on `file`. The outer error is a cancellation, after which the caller must close the file. The
/// inner error is the system's refusal to lock.
pub(crate) fn wait_for_lock(file: &File, access: Access, progress: &dyn Progress) -> Result<io::Result<()>> {
    match if access == Access::Shared { file.try_lock_shared() } else { file.try_lock() } {
        Ok(()) => return Ok(Ok(())),
        Err(TryLockError::Error(error)) if error.kind() != ErrorKind::Interrupted => return Ok(Err(error)),
        Err(_) => check_cancelled(progress)?,
    }
    // The system's wait cannot be cancelled, and polling could starve a writer. So another thread waits, on a second
    // handle that shares the lock. After a cancellation it gets the lock in its turn, and releases it as it ends.
    let (sender, receiver) = mpsc::channel();
    let waiter = file.try_clone().and_then(|handle| {
        thread::Builder::new().spawn(move || {
            let outcome = block_on_lock(&handle, access);
            drop(handle);
            sender.send(outcome)
        })
    });
    while waiter.is_ok() {
        match receiver.recv_timeout(CHECK_INTERVAL) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => check_cancelled(progress)?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(block_on_lock(file, access))
}

fn block_on_lock(file: &File, access: Access) -> io::Result<()> {
    loop {
        match if access == Access::Shared { file.lock_shared() } else { file.lock() } {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
