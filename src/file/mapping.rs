//! The only call to `mmap`.
#![allow(unsafe_code)]

use std::fs::File;
use std::path::Path;

use memmap2::Mmap;

use crate::error::{Error, IoContext, Result};

pub(super) fn map(path: &Path) -> Result<Mmap> {
    let file = File::open(path).doing("open", path)?;
    if !file.metadata().doing("open", path)?.is_file() {
        return Err(Error::NotAnIndex { path: path.to_owned() });
    }
    // SAFETY: the bytes must not change while they are mapped. bustree never writes to a file once
    // it has its name, and `Index::open` asks the same of other programs.
    unsafe { Mmap::map(&file) }.doing("map", path)
}
