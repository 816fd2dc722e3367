//! Locks on small files of their own. The system frees them when a process dies.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::error::{IoContext, Result};

/// Held until it is dropped.
#[derive(Debug)]
pub(super) struct Lock {
    _file: Option<File>,
}

impl Lock {
    /// For readers, who must get through even where they cannot lock.
    pub fn shared_if_possible(path: &Path) -> Self {
        Self { _file: File::open(path).ok().filter(|file| retrying(|| file.lock_shared()).is_ok()) }
    }

    pub fn shared(path: &Path) -> Result<Self> {
        Self::take(path, File::lock_shared)
    }

    pub fn exclusive(path: &Path) -> Result<Self> {
        Self::take(path, File::lock)
    }

    fn take(path: &Path, lock: fn(&File) -> io::Result<()>) -> Result<Self> {
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path).doing("write", path)?;
        retrying(|| lock(&file)).doing("lock", path)?;
        Ok(Self { _file: Some(file) })
    }
}

fn retrying(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
