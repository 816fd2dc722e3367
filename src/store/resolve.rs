//! Works out whether a dataset argument is a name or a file, and opens it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cache::Cache;
use super::cache::with_digest;
use super::catalog::Catalog;
use super::dataset::IndexFile;
use super::folder::Folder;
use super::listing::Listings;
use super::name::check_name;
use super::quiet::Quiet;
use super::rows::{LayerRow, SourceRow};
use super::stamp::{Stamp, source_key};
use super::{Dataset, Listing};
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Index, has_magic};
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{ReadOptions, Sequences, dataset_name};

/// What a dataset argument refers to.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Named(Listing),
    IndexFile(PathBuf),
    SequenceFile(PathBuf),
    /// Standard input or a pipe, which can be read only once.
    Stream(PathBuf),
    /// An index that the caller made, and that is open from the start.
    InMemory,
}

impl Origin {
    /// Whether its letters have been read already, so that options of reading cannot apply.
    pub fn is_indexed(&self) -> bool {
        matches!(self, Self::Named(_) | Self::IndexFile(_) | Self::InMemory)
    }
}

/// What becomes of a compressed index when it is opened.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expansion {
    /// Whether the caller only looks words up, which a file with a transform answers where it lies.
    pub only_if_needed: bool,
    /// Whether it is expanded in memory, and not into the cache.
    pub in_memory: bool,
}

/// The error for masking that was asked for where `dataset` is already indexed.
pub(crate) fn masking_does_not_apply(dataset: &OsStr) -> Error {
    let problem = "is already indexed, and only a sequence file can be masked; index the file with its masking";
    Error::conflict(format!("'{}' {problem}", dataset.display())).settled_by(&["skip_masked"])
}

pub(crate) fn has_no_file() -> Error {
    Error::conflict("this dataset is only in memory, and has no file; export it to make one")
}

/// Opens and verifies whatever a user may give as a dataset: a name, an index file or a sequence file.
pub(super) struct Opener<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
    pub cache: &'a Cache,
    pub listings: Listings<'a>,
    pub preloads: bool,
    pub expansion: Expansion,
}

impl Opener<'_> {
    pub fn open(&self, dataset: impl AsRef<OsStr>, options: &ReadOptions, progress: &dyn Progress) -> Result<Dataset> {
        let origin = self.locate(dataset.as_ref())?;
        if options.skip_masked && origin.is_indexed() {
            return Err(masking_does_not_apply(dataset.as_ref()));
        }
        self.open_origin(origin, options, progress)
    }

    pub fn open_origin(&self, origin: Origin, options: &ReadOptions, progress: &dyn Progress) -> Result<Dataset> {
        let dataset = match origin {
            Origin::Named(listing) => self.open_listed(listing, progress)?,
            Origin::IndexFile(ref path) => self.open_container(dataset_name(path), Container::open(path)?, progress)?,
            Origin::InMemory => return Err(has_no_file()),
            Origin::SequenceFile(ref path) => self.open_source(path, options, progress)?,
            Origin::Stream(ref path) => Dataset::unnamed(
                dataset_name(path),
                Index::build(Sequences::read(&[path], options, progress)?, progress)?,
            ),
        };
        let alphabet = dataset.index.tree().text().alphabet();
        match options.alphabet {
            Some(asked) if asked != alphabet => {
                let problem =
                    format!("was indexed as {alphabet}, not {asked}; do not ask for an alphabet, or index it again");
                Err(Error::invalid("dataset", &dataset.name, problem).settled_by(&["alphabet"]))
            }
            _ => Ok(dataset),
        }
    }

    pub fn verify(
        &self,
        dataset: impl AsRef<OsStr>,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<PathBuf> {
        let origin = self.locate(dataset.as_ref())?;
        let is_named = matches!(origin, Origin::Named(_));
        let path = match origin {
            Origin::Named(listing) => open_checked(&listing)?.path().to_owned(),
            Origin::IndexFile(ref path) => path.to_owned(),
            Origin::InMemory => return Err(has_no_file()),
            Origin::SequenceFile(ref path) | Origin::Stream(ref path) => {
                let indexed = self.open(path, options, progress)?.file;
                indexed.ok_or_else(|| Error::NotAnIndex { path: path.to_owned() })?.path
            }
        };
        Index::verify(&path, progress)?;
        let container = Container::open(&path)?;
        self.cache.verify_expanded_copy(&container, progress)?;
        let layers = self.catalog.read_or_default(false, |tables| tables.scan::<LayerRow>(&container.digest().0))?;
        for (_, row) in layers.into_iter().filter(|(_, row)| is_named && !row.cached) {
            let layer = Container::open(&self.folder.layer_path(container.digest(), &row))?;
            layer.verify(progress).and_then(|()| self.cache.verify_expanded_copy(&layer, progress))?;
        }
        Ok(path)
    }

    pub fn locate(&self, dataset: &OsStr) -> Result<Origin> {
        if let Some(name) = dataset.to_str().filter(|name| check_name(name).is_ok())
            && let Some(listing) = self.listings.find(name)?
        {
            return Ok(Origin::Named(listing));
        }
        let path = Path::new(dataset);
        if dataset == "-" {
            return Ok(Origin::Stream(path.to_owned()));
        }
        let found = path.metadata().doing("read", path);
        let found = found.map_err(|error| {
            if error.is_not_found() { self.listings.unknown(&dataset.to_string_lossy()) } else { error }
        })?;
        Ok(if !found.is_file() {
            Origin::Stream(path.to_owned())
        } else if has_magic(path)? {
            Origin::IndexFile(path.to_owned())
        } else {
            Origin::SequenceFile(path.to_owned())
        })
    }

    pub fn open_listed(&self, mut listing: Listing, progress: &dyn Progress) -> Result<Dataset> {
        loop {
            match open_checked(&listing) {
                // Another process may have replaced the file since the catalog was read.
                Err(error) if error.is_not_found() => {
                    let now = self.listings.find(&listing.name)?.ok_or_else(|| self.listings.unknown(&listing.name))?;
                    if now.path == listing.path {
                        let problem =
                            format!("has lost its file {}; restore that, or index it again", now.path.display());
                        return Err(Error::invalid("dataset", &now.name, problem));
                    }
                    listing = now;
                }
                opened => {
                    return Ok(Dataset { is_named: true, ..self.open_container(listing.name, opened?, progress)? });
                }
            }
        }
    }

    /// Opens the index of a sequence file, and makes it first if the file is new or has changed.
    fn open_source(&self, source: &Path, options: &ReadOptions, progress: &dyn Progress) -> Result<Dataset> {
        let dataset = |index: Index| Dataset::unnamed(dataset_name(source), index);
        let (key, stamp) = (source_key(source, options)?, Stamp::of(source)?);
        // The catalog only saves reading the file again, so a failure of the catalog need not stop the query.
        let known = self.catalog.read_or_default(false, |tables| tables.get::<SourceRow>(&key))?;
        if let Some(path) =
            known.and_then(|row| row.digest_if_unchanged(stamp)).map(|digest| self.cache.first_use_path(digest))
            && let Ok(index) = Index::open(&path)
        {
            return Ok(dataset(self.preloaded(index, progress)?));
        }

        let settled = stamp.is_settled();
        let sequences = Sequences::read(&[source], options, progress)?;
        let digest = sequences.digest();
        let path = self.cache.first_use_path(digest);
        let what = format!("{} as {}", source.display(), sequences.alphabet());
        let mut unused = Some((digest, sequences));
        let read =
            || unused.take().map_or_else(|| Sequences::read(&[source], options, &Quiet(progress)).map(with_digest), Ok);
        let index = self.cache.cached_index(path, &what, progress, read)?;
        if index.part.container().is_some() && settled && Stamp::of(source)? == stamp {
            let _ = self.catalog.write(|tables| tables.put(&key, &SourceRow { stamp, digest: digest.0 }));
            check_cancelled(progress)?;
        }
        Ok(dataset(index))
    }

    fn open_container(&self, name: String, container: Container, progress: &dyn Progress) -> Result<Dataset> {
        let (file, Expansion { only_if_needed, in_memory }) = (Some(IndexFile::of(&container)), self.expansion);
        let index = if only_if_needed && container.has_transform() {
            Index::in_place(Arc::new(container), progress)?
        } else {
            Index::of_container(
                if in_memory { container } else { self.cache.expanded(container, progress)? },
                progress,
            )?
        };
        Ok(Dataset {
            name,
            index: self.preloaded(index, progress)?,
            is_named: false,
            file,
            expands_in_memory: in_memory,
        })
    }

    fn preloaded(&self, index: Index, progress: &dyn Progress) -> Result<Index> {
        if let Some(container) = index.part.container().filter(|_| self.preloads) {
            container.verify(progress)?;
        }
        Ok(index)
    }
}

/// Opens a dataset's file, which must hold what the catalog says.
fn open_checked(listing: &Listing) -> Result<Container> {
    let container = Container::open(&listing.path)?;
    if container.digest() != listing.digest {
        return Err(Error::Damaged { path: listing.path.clone(), section: "digest, which is not its name".to_owned() });
    }
    Ok(container)
}

#[cfg(test)]
mod tests {
    use std::os::unix::ffi::OsStrExt;

    use super::*;
    use crate::progress::Silent;
    use crate::store::Store;
    use crate::store::folder::Folder;

    #[test]
    fn a_file_that_an_earlier_reader_cached_is_read_again() {
        let scratch = tempfile::tempdir().unwrap();
        let (misread, table) = (scratch.path().join("misread"), scratch.path().canonicalize().unwrap().join("table"));
        std::fs::write(&misread, ">table\nchrAACGTchrCGGCC\n").unwrap();
        std::fs::write(&table, "chrA\tACGT\nchrC\tGGCC\n").unwrap();
        let store = Store::at(scratch.path().join("store"));
        let open = |path: &Path| store.open(path, &ReadOptions::default(), &Silent).unwrap();

        // This is the row that the first release wrote for the table.
        let key = [table.as_os_str().as_bytes(), b"\0\x000\0table"].concat();
        let row = SourceRow { stamp: Stamp::of(&table).unwrap(), digest: open(&misread).index().digest().0 };
        Catalog::new(&Folder::new(store.folder().to_owned()), &Silent).write(|tables| tables.put(&key, &row)).unwrap();
        assert_eq!(open(&table).index().tree().text().records().len(), 2);
    }
}
