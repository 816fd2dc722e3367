//! Files that commands write beside their tables.

use std::fs::Permissions;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::context::Context;
use super::failure::{Failure, Outcome};
use super::output::size_of;

/// A file that appears whole or not at all.
pub struct OutputFile {
    file: BufWriter<NamedTempFile>,
    path: PathBuf,
}

fn failure(path: &Path, error: &io::Error) -> Failure {
    Failure::Other(format!("cannot write {}: {error}", path.display()))
}

impl OutputFile {
    /// Fails if the file is one of `inputs`, or exists and may not be replaced.
    pub fn create(context: &Context, path: &Path, inputs: &[impl AsRef<Path>], force: bool) -> Outcome<Self> {
        refuse_overwriting(context, path, inputs)?;
        if path.symlink_metadata().is_ok() && !(force && path.is_file()) {
            return Err(Failure::Other(format!(
                "{} already exists; choose another name, or replace it with --force",
                path.display()
            )));
        }
        if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            return Err(Failure::Other(format!(
                "there is no folder {}; make it, or choose another output",
                folder.display()
            )));
        }
        // The user's umask then decides who may read it, as for any new file.
        let file = tempfile::Builder::new()
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(path.parent().unwrap_or(Path::new("")));
        Ok(Self { file: BufWriter::new(file.map_err(|error| failure(path, &error))?), path: path.to_owned() })
    }

    pub fn publish(self, context: &Context) -> Outcome {
        let file = self.file.into_inner().map_err(|error| failure(&self.path, error.error()))?;
        file.as_file()
            .sync_all()
            .and_then(|()| Ok(file.persist(&self.path)?))
            .map_err(|error| failure(&self.path, &error))?;
        context.terminal.conclude(&format!("wrote {} to {}", size_of(&self.path), self.path.display()));
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Fails if writing `output` would replace one of `inputs` or a file of the store, by whatever path.
pub fn refuse_overwriting(context: &Context, output: &Path, inputs: &[impl AsRef<Path>]) -> Outcome {
    if output == Path::new("-") {
        return Err(Failure::Usage("this output must be a file, not standard output; give its name".to_owned()));
    }
    if context.store.owns(output) {
        return Err(Failure::Other(format!("{} belongs to the store; choose another output", output.display())));
    }
    let identity = |path: &Path| {
        let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        path.metadata().ok().map(|found| (found.dev(), found.ino()))
    };
    if identity(output).is_some_and(|output| inputs.iter().any(|input| identity(input.as_ref()) == Some(output))) {
        return Err(Failure::Other(format!("{} is one of the inputs; choose another output", output.display())));
    }
    Ok(())
}
