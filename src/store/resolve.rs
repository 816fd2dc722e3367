//! Works out what a user's word for a dataset means.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::rows::LayerRow;
use super::{Dataset, Listing, Store};
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Index, has_magic};
use crate::progress::Progress;
use crate::sequence::{ReadOptions, Sequences, dataset_name};

/// What a user's word for a dataset leads to.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Named(Listing),
    IndexFile(PathBuf),
    SequenceFile(PathBuf),
    /// Standard input or a pipe, which can be read only once.
    Stream(PathBuf),
}

impl Origin {
    /// Whether its letters have been read already, so that options of reading cannot apply.
    pub fn is_indexed(&self) -> bool {
        matches!(self, Self::Named(_) | Self::IndexFile(_))
    }
}

/// The error for masking that was asked for where `dataset` is already indexed.
pub(crate) fn masking_does_not_apply(dataset: &OsStr) -> Error {
    let problem = "is already indexed, and only a sequence file can be masked; index the file with its masking";
    Error::conflict(format!("'{}' {problem}", dataset.display())).settled_by(&["skip_masked"])
}

impl Store {
    /// Opens a name in the catalog, an index file of either form, or a sequence file. A name wins
    /// over a file, and `./name` means the file.
    ///
    /// A sequence file is read with `options` and indexed, and a compressed index is expanded.
    /// Both happen once, into the store's cache, or into memory if that cannot be written.
    pub fn open(&self, dataset: impl AsRef<OsStr>, options: &ReadOptions, progress: &dyn Progress) -> Result<Dataset> {
        let origin = self.locate(dataset.as_ref())?;
        if options.skip_masked && origin.is_indexed() {
            return Err(masking_does_not_apply(dataset.as_ref()));
        }
        self.open_origin(origin, options, progress)
    }

    /// Opens what [`locate`](Self::locate) found. If it is already indexed, only the alphabet of `options` counts.
    pub(crate) fn open_origin(
        &self,
        origin: Origin,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<Dataset> {
        let dataset = match origin {
            Origin::Named(listing) => self.open_listed(listing, progress)?,
            Origin::IndexFile(ref path) => self.open_container(dataset_name(path), Container::open(path)?, progress)?,
            Origin::SequenceFile(ref path) => self.open_source(path, options, progress)?,
            Origin::Stream(ref path) => {
                let index = Index::build(Sequences::read(&[path], options, progress)?, progress)?;
                Dataset { name: dataset_name(path), index, is_named: false, file: None }
            }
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

    /// Checks every byte of a dataset's index file and layers, and returns the file's path. A damaged copy
    /// of it in the cache is dropped.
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
            Origin::SequenceFile(ref path) | Origin::Stream(ref path) => {
                let indexed = self.open(path, options, progress)?.file;
                indexed.ok_or_else(|| Error::NotAnIndex { path: path.to_owned() })?.0
            }
        };
        Index::verify(&path, progress)?;
        let container = Container::open(&path)?;
        self.verify_expanded_copy(&container, progress)?;
        let layers = self.catalog().read(|tables| tables.scan::<LayerRow>(&container.digest().0));
        for (_, row) in layers.into_iter().flatten().filter(|(_, row)| is_named && !row.cached) {
            let layer = Container::open(&self.layer_path(container.digest(), &row))?;
            layer.verify(progress).and_then(|()| self.verify_expanded_copy(&layer, progress))?;
        }
        Ok(path)
    }

    pub(crate) fn locate(&self, dataset: &OsStr) -> Result<Origin> {
        if let Some(name) = dataset.to_str().filter(|name| Self::check_name(name).is_ok())
            && let Some(listing) = self.find(name)?
        {
            return Ok(Origin::Named(listing));
        }
        let path = Path::new(dataset);
        if dataset == "-" {
            return Ok(Origin::Stream(path.to_owned()));
        }
        let found = path.metadata().doing("read", path);
        let found = found
            .map_err(|error| if error.is_not_found() { self.unknown(&dataset.to_string_lossy()) } else { error })?;
        Ok(if !found.is_file() {
            Origin::Stream(path.to_owned())
        } else if has_magic(path)? {
            Origin::IndexFile(path.to_owned())
        } else {
            Origin::SequenceFile(path.to_owned())
        })
    }

    /// Opens a dataset that [`list`](Self::list) gave, without asking the catalog again.
    pub fn open_listed(&self, mut listing: Listing, progress: &dyn Progress) -> Result<Dataset> {
        loop {
            match open_checked(&listing) {
                // Another process may have replaced the file since the catalog was read.
                Err(error) if error.is_not_found() => {
                    let now = self.find(&listing.name)?.ok_or_else(|| self.unknown(&listing.name))?;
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

    fn open_container(&self, name: String, container: Container, progress: &dyn Progress) -> Result<Dataset> {
        let file = Some((container.path().to_owned(), container.file_length()));
        let index = self.preloaded(Index::of_container(self.expanded(container, progress)?)?, progress)?;
        Ok(Dataset { name, index, is_named: false, file })
    }

    pub(super) fn preloaded(&self, index: Index, progress: &dyn Progress) -> Result<Index> {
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
