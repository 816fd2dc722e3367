//! Files that a query writes beside its rows, such as a plot.

use std::fs::Permissions;
use std::io::{BufWriter, IntoInnerError, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, IoContext, Result};
use crate::file::sync_fully;
use crate::progress::Progress;
use crate::store::Store;
use crate::units;

/// A file that appears whole or not at all.
pub(crate) struct OutputFile {
    file: BufWriter<NamedTempFile>,
    path: PathBuf,
}

fn invalid_output(path: &Path, problem: impl Into<String>) -> Error {
    Error::invalid("output", path.as_os_str().as_encoded_bytes(), problem)
}

impl OutputFile {
    /// Fails if the file is one of `inputs`, or exists and may not be replaced.
    pub fn create(store: &Store, path: &Path, inputs: &[&Path], force: bool) -> Result<Self> {
        refuse_overwriting(store, path, inputs)?;
        if path.symlink_metadata().is_ok() && !(force && path.is_file()) {
            return Err(Error::Exists { path: path.to_owned() });
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        if !folder.as_os_str().is_empty() && !folder.is_dir() {
            let problem = format!(
                "cannot be written, as there is no folder {}; make it, or choose another output",
                folder.display()
            );
            return Err(invalid_output(path, problem));
        }
        // The user's umask then decides who may read it, as for any new file.
        let file = tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder);
        Ok(Self { file: BufWriter::new(file.doing("write", path)?), path: path.to_owned() })
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).doing("write", &self.path)
    }

    /// Gives the file its name, and says so.
    pub fn publish(self, progress: &dyn Progress) -> Result<()> {
        let file = self.file.into_inner().map_err(IntoInnerError::into_error).doing("write", &self.path)?;
        sync_fully(file.as_file()).and_then(|()| Ok(file.persist(&self.path)?)).doing("write", &self.path)?;
        progress.end();
        progress.note(&format!("wrote {} to {}", size_of(&self.path), self.path.display()));
        Ok(())
    }
}

/// The size of a file, as a note shows it.
pub(crate) fn size_of(path: &Path) -> String {
    units::bytes(path.metadata().map_or(0, |file| file.len()))
}

/// Fails if writing `output` would replace one of `inputs` or a file of the store, by whatever path.
pub(crate) fn refuse_overwriting(store: &Store, output: &Path, inputs: &[&Path]) -> Result<()> {
    if output == Path::new("-") {
        return Err(Error::conflict("this output must be a file, not standard output; give its name"));
    }
    if store.owns(output) {
        return Err(invalid_output(output, "belongs to the store; choose another"));
    }
    let identity = |path: &Path| {
        let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        path.metadata().ok().map(|found| (found.dev(), found.ino()))
    };
    if identity(output).is_some_and(|output| inputs.iter().any(|input| identity(input) == Some(output))) {
        return Err(invalid_output(output, "is one of the inputs; choose another"));
    }
    Ok(())
}
