//! Standard input and pipes, for what must be mapped or read twice.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use tempfile::NamedTempFile;

use super::failure::{Failure, Outcome};

/// A temporary copy of `path`, unless it is a regular file.
pub fn copy_if_stream(path: &Path) -> Outcome<Option<NamedTempFile>> {
    let is_standard_input = path == Path::new("-");
    let copy = || -> io::Result<_> {
        let mut stream: Box<dyn Read> =
            if is_standard_input { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        NamedTempFile::new().and_then(|mut copy| io::copy(&mut stream, &mut copy).map(|_| copy))
    };
    let copied = (is_standard_input || !path.is_file()).then(copy).transpose();
    copied.map_err(|error| Failure::Other(format!("cannot read {}: {error}", path.display())))
}
