//! Remembers the damage that reads have met. Most reads cannot fail, so whoever hands on their results asks here.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

/// Clones share their state.
#[derive(Clone, Debug, Default)]
pub(crate) struct Damage(Arc<Mutex<State>>);

#[derive(Debug, Default)]
struct State {
    /// The file and the section where damage was first met.
    found: Option<(PathBuf, String)>,
    listener: Option<Damage>,
}

impl Damage {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn record(&self, path: PathBuf, section: String) {
        let mut state = self.state();
        let (path, section) = state.found.get_or_insert((path, section)).clone();
        if let Some(listener) = &state.listener {
            listener.record(path, section);
        }
    }

    /// Has `listener` hear of all damage that is recorded here, past and future. That ties a layer or a background to
    /// the dataset whose query reads it.
    pub fn pass_on_to(&self, listener: &Self) {
        if Arc::ptr_eq(&self.0, &listener.0) {
            return;
        }
        let mut state = self.state();
        state.listener = Some(listener.clone());
        if let Some((path, section)) = state.found.clone() {
            listener.record(path, section);
        }
    }

    /// Fails if any read so far has met damage.
    pub fn check(&self) -> Result<()> {
        self.state().found.clone().map_or(Ok(()), |(path, section)| Err(Error::Damaged { path, section }))
    }
}
