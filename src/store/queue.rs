//! Hands jobs to threads so that those that run together fit in memory.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub(super) struct Queue<T> {
    state: Mutex<State<T>>,
    freed: Condvar,
    available: u64,
}

struct State<T> {
    /// The jobs not yet started, each with the memory that it needs. The last is taken next.
    waiting: Vec<(T, u64)>,
    used: u64,
}

impl<T> Queue<T> {
    /// The largest jobs go first, so that the threads end together.
    pub fn new(mut jobs: Vec<(T, u64)>, available: u64) -> Self {
        jobs.sort_by_key(|&(_, memory)| memory);
        Self { state: Mutex::new(State { waiting: jobs, used: 0 }), freed: Condvar::new(), available }
    }

    fn state(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many jobs of the median size can run together.
    pub fn width(&self) -> usize {
        let waiting = &self.state().waiting;
        let fitting = waiting.get(waiting.len() / 2).map_or(1, |&(_, memory)| self.available / memory.max(1));
        (fitting as usize).min(waiting.len()).max(1)
    }

    /// Runs jobs until there are none left or `run` returns false. A job that needs more than the available memory runs
    /// alone.
    pub fn work(&self, mut run: impl FnMut(T, u64) -> bool) {
        let must_wait = |State { waiting, used }: &mut State<T>| {
            *used > 0 && waiting.last().is_some_and(|(_, memory)| *used + memory > self.available)
        };
        loop {
            let mut state = self.freed.wait_while(self.state(), must_wait).unwrap_or_else(PoisonError::into_inner);
            let Some((job, memory)) = state.waiting.pop() else { return };
            state.used += memory;
            drop(state);
            let going_on = run(job, memory);
            self.state().used -= memory;
            self.freed.notify_all();
            if !going_on {
                return;
            }
        }
    }
}
