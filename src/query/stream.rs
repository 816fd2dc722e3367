//! Copies standard input or a pipe to a file, for what must be mapped or read twice.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::error::{IoContext, Result};

/// A path that can be read any number of times. If it is a temporary copy, that goes when this is dropped.
pub(crate) struct StreamCopy {
    path: PathBuf,
    _folder: Option<TempDir>,
}

impl StreamCopy {
    /// The file itself, whatever it is.
    pub fn none(path: &Path) -> Self {
        Self { path: path.to_owned(), _folder: None }
    }

    /// A copy of `path`, unless that is a regular file.
    pub fn unless_regular(path: &Path) -> Result<Self> {
        let is_standard_input = path == Path::new("-");
        if !is_standard_input && path.is_file() {
            return Ok(Self::none(path));
        }
        let copy = || {
            let mut stream: Box<dyn Read> =
                if is_standard_input { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
            // A sequence with no header is named after its file, so the copy keeps the name.
            let folder = TempDir::new()?;
            let copy = folder.path().join(path.file_name().filter(|_| !is_standard_input).unwrap_or("stdin".as_ref()));
            io::copy(&mut stream, &mut File::create(&copy)?)?;
            Ok(Self { path: copy, _folder: Some(folder) })
        };
        copy().doing("read", path)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}
