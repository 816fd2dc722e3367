//! Runs the library on threads of its own, while Python's thread waits without the GIL and watches for Ctrl-C.
//!
//! Each call has a pool of its own. So a result that no one reads holds up no other call, and a forked process, which
//! inherits no threads, needs no special care.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bustree::Progress;
use pyo3::prelude::*;

use crate::errors::{Failure, Outcome, without_panic};

const CHECK_INTERVAL: Duration = Duration::from_millis(50);

/// The results that may wait for their reader before the work pauses.
const WAITING: usize = 4;

/// What the library is told and tells while it works.
#[derive(Default)]
pub struct Link {
    is_cancelled: AtomicBool,
    notes: Mutex<Vec<String>>,
}

impl Progress for Link {
    fn note(&self, message: &str) {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

/// Work in progress, which is cancelled when this is dropped.
pub struct Worker<T> {
    results: Mutex<Receiver<Outcome<T>>>,
    link: Arc<Link>,
    process: u32,
}

impl<T: Send + 'static> Worker<T> {
    /// `work` hands over its results through a function that returns false once they are no longer wanted.
    pub fn start(
        threads: usize,
        work: impl FnOnce(Arc<Link>, &mut dyn FnMut(T) -> bool) -> Outcome<()> + Send + 'static,
    ) -> Outcome<Self> {
        let ((sender, receiver), link) = (mpsc::sync_channel(WAITING), Arc::new(Link::default()));
        let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool(threads)
            .or_else(|_| pool(1))
            .map_err(|error| Failure::Internal(format!("cannot start a thread: {error}")))?;
        let shared = Arc::clone(&link);
        pool.spawn(move || {
            if let Err(failure) = without_panic(|| work(shared, &mut |result| sender.send(Ok(result)).is_ok())) {
                let _ = sender.send(Err(failure));
            }
        });
        Ok(Self { results: Mutex::new(receiver), link, process: std::process::id() })
    }

    /// Whether it runs in this process, and not in the one that this was forked from.
    pub fn is_here(&self) -> bool {
        self.process == std::process::id()
    }

    /// The next result, or `None` at the end. While it waits, it calls `on_pause` now and then.
    pub fn next_with(&self, mut on_pause: impl FnMut() -> PyResult<()>) -> PyResult<Option<Outcome<T>>> {
        if !self.is_here() {
            return Err(Failure::Internal(
                "these rows were being read when the process forked; start to read them again".to_owned(),
            )
            .into());
        }
        loop {
            let received = self.results.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(CHECK_INTERVAL);
            on_pause()?;
            if !matches!(received, Err(RecvTimeoutError::Timeout)) {
                return Ok(received.ok());
            }
        }
    }

    pub fn next(&self, py: Python<'_>) -> PyResult<Option<Outcome<T>>> {
        py.detach(|| self.next_with(|| Python::attach(|py| self.attend(py))))
    }

    /// Passes the notes on to Python's logging, and raises what a signal's handler raises.
    pub fn attend(&self, py: Python<'_>) -> PyResult<()> {
        let notes = std::mem::take(&mut *self.link.notes.lock().unwrap_or_else(PoisonError::into_inner));
        for note in notes {
            py.import("logging")?.call_method1("getLogger", ("bustree",))?.call_method1("warning", ("%s", note))?;
        }
        py.check_signals()
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.link.is_cancelled.store(true, Relaxed);
    }
}

/// Runs work that has one result, and waits for it.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(Arc<Link>) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let worker = Worker::start(threads, |link, hand_over| work(link).map(|result| _ = hand_over(result)))?;
    Ok(worker.next(py)?.unwrap_or_else(|| Err(Failure::Internal("the work ended with no result".to_owned())))?)
}
