//! The cache: expanded copies of compressed indexes, and indexes made on first use.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folder::CACHE;
use super::rows::SourceRow;
use super::stamp::{Stamp, source_key};
use super::{Dataset, Store};
use crate::error::{Error, IoContext, Result};
use crate::file::{BothStrandsIndex, BuildOptions, Container, Form, Index, Part, PendingFile};
use crate::progress::{Progress, Silent};
use crate::sequence::{Digest, ReadOptions, Sequences, dataset_name};

impl Store {
    fn expanded_path(&self, compressed: &Container) -> PathBuf {
        self.folder().join(CACHE).join(format!("{}-{:08x}.bst", compressed.digest(), compressed.fingerprint()))
    }

    fn first_use_path(&self, digest: Digest) -> PathBuf {
        self.folder().join(CACHE).join(format!("{digest}.bst"))
    }

    /// Opens a cached file. If it is missing, one process writes it while the others wait.
    fn cached(
        &self,
        path: &Path,
        progress: &dyn Progress,
        write: impl FnOnce(PendingFile) -> Result<()>,
    ) -> Result<Container> {
        Container::open(path).or_else(|_| {
            let output = self.claim(path, progress)?;
            Container::open(path).or_else(|_| {
                write(output)?;
                Container::open(path).inspect(|written| self.trim_cache(written.file_length()))
            })
        })
    }

    /// The mapped form of a container. If the cache cannot take it, it comes back compressed, to
    /// be expanded in memory.
    pub(super) fn expanded(&self, container: Container, progress: &dyn Progress) -> Result<Container> {
        if container.form() == Form::Mapped {
            return Ok(container);
        }
        let compressed = Arc::new(container);
        let expand = |output| {
            let parts = Part::all_of(&compressed);
            Part::write_all(&Vec::from_iter(&parts), compressed.digest(), output, Form::Mapped, progress)
        };
        match self.cached(&self.expanded_path(&compressed), progress, expand) {
            Err(error @ Error::Io { .. }) => {
                progress.note(&format!("expanding {} in memory: {error}", compressed.path().display()));
                Arc::into_inner(compressed).ok_or(error)
            }
            opened => opened,
        }
    }

    pub(super) fn verify_expanded_copy(&self, compressed: &Container, progress: &dyn Progress) -> Result<()> {
        let path = self.expanded_path(compressed);
        match Container::open(&path).and_then(|copy| copy.verify(progress)) {
            Err(error) if !matches!(error, Error::Io { .. }) => {
                progress.note(&format!("dropping the damaged copy {}", path.display()));
                fs::remove_file(&path).doing("remove", &path)
            }
            _ => Ok(()),
        }
    }

    /// Opens the index of a sequence file, and makes it first if the file is new or has changed.
    pub(super) fn open_source(&self, source: &Path, options: &ReadOptions, progress: &dyn Progress) -> Result<Dataset> {
        let dataset = |index: Index, path: Option<PathBuf>| {
            let file = path.and_then(|path| Some((path.clone(), path.metadata().ok()?.len())));
            Dataset { name: dataset_name(source), index, is_named: false, file }
        };
        let (key, stamp) = (source_key(source, options)?, Stamp::of(source)?);
        // The catalog only spares reading the file, so its troubles need not stop a query.
        let known = self.catalog().read(|tables| tables.get::<SourceRow>(&key)).ok().flatten();
        if let Some(path) =
            known.and_then(|row| row.digest_if_unchanged(stamp)).map(|digest| self.first_use_path(digest))
            && let Ok(index) = Index::open(&path)
        {
            return Ok(dataset(self.preloaded(index, progress)?, Some(path)));
        }

        let settled = stamp.is_settled();
        let sequences = Sequences::read(&[source], options, progress)?;
        let digest = sequences.digest();
        let path = self.first_use_path(digest);
        let what = format!("{} as {}", source.display(), sequences.alphabet());
        let mut unused = Some((digest, sequences));
        let read = || unused.take().map_or_else(|| Sequences::read(&[source], options, &Silent).map(with_digest), Ok);
        let (index, path) = self.cached_index(path, &what, progress, read)?;
        if path.is_some() && settled && Stamp::of(source)? == stamp {
            let _ = self.catalog().write(|tables| tables.put(&key, &SourceRow { stamp, digest: digest.0 }));
        }
        Ok(dataset(index, path))
    }

    /// The index of both strands of a DNA dataset. It is built once, into the cache.
    pub fn both_strands(&self, dataset: &Dataset, progress: &dyn Progress) -> Result<BothStrandsIndex> {
        Ok(BothStrandsIndex(self.both_strands_as_dataset(dataset, progress)?.index))
    }

    pub(super) fn both_strands_as_dataset(&self, dataset: &Dataset, progress: &dyn Progress) -> Result<Dataset> {
        let name = format!("both strands of {}", dataset.name);
        let path = self.folder().join(CACHE).join(format!("{}-strands.bst", dataset.index.digest()));
        let (index, _) =
            self.cached_index(path, &name, progress, || BothStrandsIndex::sequences(&dataset.index).map(with_digest))?;
        index.check()?;
        Ok(Dataset { name, index, is_named: false, file: None })
    }

    /// The index of `what` at `path` in the cache, or in memory and with no path if that fails.
    fn cached_index(
        &self,
        path: PathBuf,
        what: &str,
        progress: &dyn Progress,
        mut read: impl FnMut() -> Result<(Digest, Sequences)>,
    ) -> Result<(Index, Option<PathBuf>)> {
        let cached = self.cached(&path, progress, |output| {
            let sequences = read()?;
            progress.note(&format!("indexing {what} on first use, into {}", path.display()));
            Index::build_into(output, Form::Mapped, sequences, &BuildOptions::default(), progress)
        });
        match cached.and_then(Index::of_container) {
            Err(error @ Error::Io { .. }) => {
                progress.note(&format!("indexing {what} in memory: {error}"));
                Ok((Index::build(read()?.1, progress)?, None))
            }
            opened => Ok((opened?, Some(path))),
        }
    }
}

fn with_digest(sequences: Sequences) -> (Digest, Sequences) {
    (sequences.digest(), sequences)
}
