//! Arguments that several commands share.

use std::ffi::OsString;
use std::path::Path;

use bustree::sequence::{Alphabet, ReadOptions};
use bustree::store::Dataset;

use super::context::Context;
use super::failure::{Failure, Outcome};
use super::output::Format;

/// How sequence files are read.
#[derive(clap::Args)]
pub struct Reading {
    /// The alphabet of a sequence file: dna, protein or text [default: detected]
    #[arg(long)]
    alphabet: Option<Alphabet>,
    /// Call a repeated record name NAME_2, NAME_3 and so on, instead of refusing it
    #[arg(long)]
    rename_duplicates: bool,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.alphabet = self.alphabet;
        options.rename_duplicates = self.rename_duplicates;
        options
    }
}

#[derive(clap::Args)]
pub struct DatasetArgument {
    /// A name in the catalog, an index file (.bst or .bstz), or a sequence file
    pub dataset: OsString,
    #[command(flatten)]
    pub reading: Reading,
}

impl DatasetArgument {
    pub fn open(&self, context: &Context) -> Outcome<Dataset> {
        Ok(context.store.open(&self.dataset, &self.reading.options(), &context.terminal)?)
    }
}

/// The formats that every table has.
#[derive(clap::Args)]
pub struct TableFormat {
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

/// Whether long words are cut.
#[derive(Clone, Copy, clap::Args)]
pub struct WordLimit {
    /// Show words of over 200 letters whole
    #[arg(long)]
    full_words: bool,
}

impl WordLimit {
    pub fn letters(self) -> usize {
        if self.full_words { usize::MAX } else { 200 }
    }

    /// A word of `length` letters as it is shown. `prefix` gives at most so many of its letters.
    pub fn show(self, length: usize, prefix: impl FnOnce(usize) -> Vec<u8>) -> Vec<u8> {
        let mut shown = prefix(length.min(self.letters()));
        if length > self.letters() {
            shown.extend(b"...");
        }
        shown
    }
}

/// Fails if writing `output` would replace one of `inputs`, by whatever path.
pub fn refuse_overwriting(output: &Path, inputs: &[impl AsRef<Path>]) -> Outcome {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| {
        let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        path.metadata().ok().map(|found| (found.dev(), found.ino()))
    };
    if identity(output).is_some_and(|output| inputs.iter().any(|input| identity(input.as_ref()) == Some(output))) {
        return Err(Failure::Other(format!("{} is one of the inputs; choose another output", output.display())));
    }
    Ok(())
}
