//! Makes datasets: from sequence files, from records in memory, or from index files that others built.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::file::{Algorithm, BuildOptions, Form, Index, SaveOptions};
use crate::output::{refuse_overwriting, size_of};
use crate::progress::{Progress, SharedProgress, Silent};
use crate::query::{Failures, Shard, StreamCopy};
use crate::sequence::{ColumnChoice, Input, ReadOptions, Sequences, dataset_name, describe_content};
use crate::setters::setters;
use crate::store::{self, AddOptions, Added, Outcome, Store};
use crate::units;

/// Builds indexes and adds them to a store, as the commands `index` and `import` do. Each of its last methods reports
/// what it did in a note.
///
/// A build takes time near linear in the letters, and about 10 bytes of memory for each unless that is capped.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let store = bustree::Store::at(folder.path());
/// bustree::Indexer::new(&store).collection("phages").index_each(["fixtures/lambda.fa", "fixtures/tiny.fa"])?;
///
/// let phages = bustree::OpenOptions::new().store(&store).open("@phages")?;
/// let counts = phages.search(["GAATTC"]).counts().to_vec()?;
/// assert_eq!((counts[0].dataset.as_str(), counts[0].count), ("lambda", 5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Indexer {
    store: Store,
    name: Option<String>,
    collection: Option<String>,
    compressed: bool,
    lean: bool,
    force: bool,
    memory: Option<u64>,
    algorithm: Algorithm,
    reading: ReadOptions,
    manifest: Option<PathBuf>,
    columns: Vec<ColumnChoice>,
    shard: Shard,
    progress: SharedProgress,
}

impl Indexer {
    /// Starts with the command's defaults.
    pub fn new(store: &Store) -> Self {
        Self {
            store: store.clone(),
            name: None,
            collection: None,
            compressed: false,
            lean: false,
            force: false,
            memory: None,
            algorithm: Algorithm::default(),
            reading: ReadOptions::default(),
            manifest: None,
            columns: Vec::new(),
            shard: Shard::default(),
            progress: Arc::new(Silent),
        }
    }

    setters! {
        /// Keeps the compressed form.
        compressed: bool,
        /// Keeps the [lean](Form::Lean) form, which is the compressed one without the tree's nodes.
        lean: bool,
        /// Replaces other content under the same name, or an existing file.
        force: bool,
        /// Caps the memory in bytes, and uses scratch files beyond it. By default the cap is what is available.
        memory: impl Into<Option<u64>>,
        /// How the tree is built. The file is the same either way.
        algorithm: Algorithm,
        /// How sequence files are read.
        reading: ReadOptions,
        /// For [`index_each`](Self::index_each): takes only this run of the files.
        shard: Shard,
        /// Who hears of the progress and the notes, and can cancel the work.
        progress: Arc<dyn Progress + Send>,
    }

    /// The name in the catalog. By default it is the first file's name without its extensions.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Makes the datasets members of this collection.
    #[must_use]
    pub fn collection(self, name: impl AsRef<str>) -> Self {
        let name = name.as_ref();
        Self { collection: Some(name.strip_prefix('@').unwrap_or(name).to_owned()), ..self }
    }

    /// For [`index_each`](Self::index_each): also takes the files of this table of names and paths.
    #[must_use]
    pub fn manifest(self, path: impl Into<PathBuf>) -> Self {
        Self { manifest: Some(path.into()), ..self }
    }

    /// Takes the paths from this column of the manifest, by its title or its number from 1. It may be called again.
    #[must_use]
    pub fn column(mut self, title_or_number: impl Into<String>) -> Self {
        self.columns.push(ColumnChoice::new(title_or_number));
        self
    }

    /// Makes one dataset of all the records of `files`. Content that the store already holds is not built again.
    pub fn index(&self, files: impl IntoIterator<Item: Into<PathBuf>>) -> Result<Added> {
        let files = paths(files);
        let first = files.first().ok_or_else(no_files)?;
        let name = self.name.clone().unwrap_or_else(|| dataset_name(first));
        Store::check_name(&name)?;
        self.index_sequences(&name, Sequences::read(&files, &self.read_options(), &*self.progress)?)
    }

    /// Makes a dataset of records that are in memory.
    pub fn index_sequences(&self, name: &str, sequences: Sequences) -> Result<Added> {
        let added = self.store.add(name, sequences, &self.add_options(), &*self.progress)?;
        self.report_added("indexed", &added);
        Ok(added)
    }

    /// Writes the index of all the records of `files` to `output`, and leaves the store alone. The file is compressed
    /// if its name ends in `.bstz`.
    pub fn index_to_file(&self, files: impl IntoIterator<Item: Into<PathBuf>>, output: impl AsRef<Path>) -> Result<()> {
        let (files, output) = (paths(files), output.as_ref());
        files.first().ok_or_else(no_files)?;
        refuse_overwriting(&self.store, output, &Vec::from_iter(files.iter().map(PathBuf::as_path)))?;
        self.save_options(output)?;
        self.index_sequences_to_file(Sequences::read(&files, &self.read_options(), &*self.progress)?, output)
    }

    /// Like [`index_to_file`](Self::index_to_file), for records that are in memory.
    pub fn index_sequences_to_file(&self, sequences: Sequences, output: impl AsRef<Path>) -> Result<()> {
        let (output, options) = (output.as_ref(), self.save_options(output.as_ref())?);
        refuse_overwriting(&self.store, output, &[])?;
        let content = describe_content(sequences.alphabet(), sequences.record_count(), sequences.length());
        Index::create(output, sequences, &self.add_options().building, &options, &*self.progress)?;
        self.conclude(&format!("indexed {content}: wrote {} to {}", size_of(output), output.display()));
        Ok(())
    }

    /// Makes a dataset of each file, and of each sequence file below a folder, in parallel. A file that is unchanged
    /// since it was indexed is skipped. One that fails does not stop the rest, and the call then returns
    /// [`Error::Incomplete`].
    pub fn index_each(&self, files_and_folders: impl IntoIterator<Item: Into<PathBuf>>) -> Result<()> {
        let progress = &*self.progress;
        let listed = self.manifest.as_ref().map(|path| Input::read_manifest_columns(path, &self.columns, progress));
        let mut inputs = listed.transpose()?.unwrap_or_default();
        for path in paths(files_and_folders) {
            inputs.extend(Input::find(path, progress)?);
        }
        if inputs.is_empty() {
            return Err(Error::invalid(
                "collection",
                self.collection.as_deref().unwrap_or_default(),
                "has no sequence files among its inputs; check the folder or manifest",
            ));
        }
        Input::separate_names(&mut inputs, progress);
        // Inputs of one name stay in one shard, where the clash is seen.
        inputs.sort();
        let groups: Vec<_> = inputs.chunk_by(|one, other| one.name == other.name).collect();
        let inputs = groups[self.shard.range(groups.len())].concat();

        let (mut failures, mut indexed, mut skipped) = (Failures::new(progress), 0, 0);
        self.store.add_each(&inputs, &self.read_options(), &self.add_options(), progress, |input, added| {
            let count =
                |added: Added| *(if added.outcome == Outcome::Unchanged { &mut skipped } else { &mut indexed }) += 1;
            failures.count(&input.path.to_string_lossy(), added.map(count));
        })?;
        let collection = self.collection.as_ref().map_or(String::new(), |name| format!(" into @{name}"));
        let (files, were) = (if indexed == 1 { "file" } else { "files" }, if skipped == 1 { "was" } else { "were" });
        self.conclude(&format!(
            "indexed {indexed} {files}{collection} in {}; {skipped} {were} already done",
            self.store.folder().display()
        ));
        failures.finish("files")
    }

    /// Verifies index files of any form, and adds each to the store with its bundles and annotations. Of several
    /// files, one that fails does not stop the rest.
    pub fn import(&self, files: impl IntoIterator<Item: Into<PathBuf>>) -> Result<Vec<Added>> {
        let mut all = Vec::new();
        let mut import = |path: &Path, name: &str| {
            let added = self.store.import(
                StreamCopy::unless_regular(path)?.path(),
                name,
                &self.add_options(),
                &*self.progress,
            )?;
            self.report_added("imported", &added);
            all.push(added);
            Ok(())
        };
        let inputs: Vec<_> = files.into_iter().map(Input::named_after).collect();
        match (&inputs[..], &self.name) {
            ([], _) => return Err(no_files()),
            ([input], name) => return import(&input.path, name.as_ref().unwrap_or(&input.name)).map(|()| all),
            (_, Some(_)) => return Err(Error::conflict("a name can be given to only one file").settled_by(&["name"])),
            (_, None) => {}
        }
        let mut failures = Failures::new(&*self.progress);
        for input in store::distinct(&inputs, &mut |input, clash| failures.count(&input.path.to_string_lossy(), clash))
        {
            failures.count_or_stop(&input.path.to_string_lossy(), import(&input.path, &input.name))?;
        }
        failures.finish("files").map(|()| all)
    }

    fn save_options(&self, output: &Path) -> Result<SaveOptions> {
        let form = if self.compressed && !self.lean { Form::Compressed } else { Form::for_output(output, self.lean)? };
        Ok(SaveOptions { form, force: self.force })
    }

    fn add_options(&self) -> AddOptions {
        let building = BuildOptions { memory: self.memory, algorithm: self.algorithm };
        AddOptions {
            compressed: self.compressed,
            lean: self.lean,
            force: self.force,
            collection: self.collection.clone(),
            building,
        }
    }

    fn read_options(&self) -> ReadOptions {
        ReadOptions { memory: self.memory.or(self.reading.memory), ..self.reading.clone() }
    }

    fn report_added(&self, verb: &str, Added { listing, outcome }: &Added) {
        let (name, path) = (&listing.name, listing.path.display());
        let content = describe_content(listing.alphabet, listing.records, listing.length);
        self.conclude(&match outcome {
            Outcome::Unchanged => format!("'{name}' already holds these {content}: nothing to do"),
            Outcome::Shared => format!("{verb} {content} as '{name}': the store already had them in {path}"),
            Outcome::Written => {
                format!("{verb} {content} as '{name}': wrote {} to {path}", units::bytes(listing.bytes))
            }
        });
    }

    fn conclude(&self, message: &str) {
        self.progress.end();
        self.progress.note(message);
    }
}

fn paths(files: impl IntoIterator<Item: Into<PathBuf>>) -> Vec<PathBuf> {
    files.into_iter().map(Into::into).collect()
}

fn no_files() -> Error {
    Error::conflict("no file was given; give at least one")
}

impl fmt::Debug for Indexer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Indexer")
            .field("store", &self.store)
            .field("options", &self.add_options())
            .finish_non_exhaustive()
    }
}
