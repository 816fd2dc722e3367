//! Chooses the number of threads and starts them.
//!
//! Left alone, rayon starts its global pool on first use and panics if the system refuses a thread,
//! as a cluster's limit on processes can. So every command is given a pool before it runs.

use std::num::NonZeroUsize;
use std::time::Duration;
use std::{env, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::cli::failure::{Failure, Outcome};

/// A command that ends sooner than this, such as a search for one pattern, starts no pool of workers.
const WORKER_DELAY: Duration = Duration::from_millis(2);

/// Starts exactly the `requested` number of threads, or else as many of the default number as it can.
pub fn start(requested: Option<u16>) -> Outcome {
    match requested {
        Some(threads) => ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}; ask for fewer"))),
        None => start_in_background(default_count()),
    }
}

pub fn default_count() -> usize {
    let variable = |name| env::var(name).ok()?.trim().parse::<NonZeroUsize>().ok();
    let cores = variable("RAYON_NUM_THREADS").or_else(|| thread::available_parallelism().ok());
    // Not every cluster confines a job to its cores, and the job then sees those of the whole node.
    cores.into_iter().chain(variable("SLURM_CPUS_PER_TASK")).min().map_or(1, NonZeroUsize::get)
}

/// Makes this thread the first worker of a pool, so that all its parallel work goes to that pool.
/// It does that work itself until the other workers join in, or to the end if they cannot start.
fn start_in_background(threads: usize) -> Outcome {
    let mut workers = Vec::new();
    let builder = ThreadPoolBuilder::new().num_threads(threads).use_current_thread().spawn_handler(|worker| {
        workers.push(worker);
        Ok(())
    });
    let pool = builder.build().map_err(|error| Failure::Other(format!("cannot set up threads: {error}")))?;
    // The pool must last as long as the process, and dropping it would stop its workers.
    std::mem::forget(pool);
    if let Some(last) = workers.pop() {
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(WORKER_DELAY);
            let spawn = |worker: ThreadBuilder| thread::Builder::new().spawn(|| worker.run()).map(drop);
            let _ = workers.into_iter().try_for_each(spawn);
            last.run();
        });
    }
    Ok(())
}
