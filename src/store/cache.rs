//! The cache: expanded copies of compressed indexes, and indexes made on first use.

use std::fs;
use std::path::{Path, PathBuf};

use super::folder::CACHE;
use super::rows::SourceRow;
use super::stamp::{Stamp, source_key};
use super::{Dataset, Store};
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Form, Index, PendingFile};
use crate::progress::Progress;
use crate::sequence::{Digest, ReadOptions, Sequences, dataset_name};

impl Store {
    fn expanded_path(&self, compressed: &Container) -> PathBuf {
        self.folder().join(CACHE).join(format!("{}-{:08x}.bst", compressed.digest(), compressed.fingerprint()))
    }

    fn first_use_path(&self, digest: Digest) -> PathBuf {
        self.folder().join(CACHE).join(format!("{digest}.bst"))
    }

    /// Opens a cached index. If it is missing, one process writes it while the others wait.
    fn cached(
        &self,
        path: &Path,
        progress: &dyn Progress,
        write: impl FnOnce(PendingFile) -> Result<()>,
    ) -> Result<Index> {
        Index::open(path).or_else(|_| {
            let output = self.claim(path, progress)?;
            Index::open(path).or_else(|_| write(output).and_then(|()| Index::open(path)))
        })
    }

    pub(super) fn open_expanded(&self, compressed: Container, progress: &dyn Progress) -> Result<Index> {
        let expand =
            |output: PendingFile| compressed.convert(&output, Form::Mapped, progress).and_then(|()| output.publish());
        match self.cached(&self.expanded_path(&compressed), progress, expand) {
            Err(error @ Error::Io { .. }) => {
                progress.note(&format!("expanding {} in memory: {error}", compressed.path().display()));
                Index::of_container(compressed)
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
            Dataset { name: dataset_name(source), index, file }
        };
        let (key, stamp) = (source_key(source, options)?, Stamp::of(source)?);
        // The catalog only spares reading the file, so its troubles need not stop a query.
        let known = self.catalog().read(|tables| tables.get::<SourceRow>(&key)).ok().flatten();
        if let Some(path) =
            known.and_then(|row| row.digest_if_unchanged(stamp)).map(|digest| self.first_use_path(digest))
            && let Ok(index) = Index::open(&path)
        {
            return Ok(dataset(index, Some(path)));
        }

        let settled = stamp.is_settled();
        let sequences = Sequences::read(&[source], options, progress)?;
        let digest = sequences.digest();
        let path = self.first_use_path(digest);
        let (mut unbuilt, mut built) = (Some(sequences), None);
        let mut build = || unbuilt.take().map(|sequences| Index::build_known(digest, sequences, progress)).transpose();
        let cached = self.cached(&path, progress, |output| {
            progress.note(&format!("indexing {} on first use, into {}", source.display(), path.display()));
            built = build()?;
            built.as_ref().map_or(Ok(()), |index| index.write(output, Form::Mapped, progress))
        });
        match cached {
            Ok(index) => {
                if settled && Stamp::of(source)? == stamp {
                    let _ = self.catalog().write(|tables| tables.put(&key, &SourceRow { stamp, digest: digest.0 }));
                }
                Ok(dataset(index, Some(path)))
            }
            Err(error @ Error::Io { .. }) => {
                progress.note(&format!("indexing {} in memory: {error}", source.display()));
                Ok(dataset(build()?.or(built).ok_or(error)?, None))
            }
            Err(error) => Err(error),
        }
    }
}
