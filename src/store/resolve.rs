//! Works out what a user's word for a dataset means.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::rows::LayerRow;
use super::{Dataset, Listing, Store};
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Index, has_magic};
use crate::progress::Progress;
use crate::sequence::{ReadOptions, Sequences, dataset_name};

enum Meaning<'a> {
    Named(Listing),
    IndexFile(&'a Path),
    SequenceFile(&'a Path),
    /// Standard input or a pipe, which can be read only once.
    Stream(&'a Path),
}

impl Store {
    /// Opens a name in the catalog, an index file of either form, or a sequence file. A name wins
    /// over a file, and `./name` means the file.
    ///
    /// A sequence file is read with `options` and indexed, and a compressed index is expanded.
    /// Both happen once, into the store's cache, or into memory if that cannot be written.
    pub fn open(&self, dataset: impl AsRef<OsStr>, options: &ReadOptions, progress: &dyn Progress) -> Result<Dataset> {
        let meaning = self.meaning(dataset.as_ref())?;
        if options.skip_masked && matches!(meaning, Meaning::Named(_) | Meaning::IndexFile(_)) {
            let problem =
                "is already indexed, and --skip-masked applies to sequence files; leave it out, or index them with it";
            return Err(Error::Conflict { problem: format!("'{}' {problem}", dataset.as_ref().display()) });
        }
        let dataset = match meaning {
            Meaning::Named(listing) => self.open_listed(listing, progress)?,
            Meaning::IndexFile(path) => self.open_container(dataset_name(path), Container::open(path)?, progress)?,
            Meaning::SequenceFile(path) => self.open_source(path, options, progress)?,
            Meaning::Stream(path) => {
                let index = Index::build(Sequences::read(&[path], options, progress)?, progress)?;
                Dataset { name: dataset_name(path), index, is_named: false, file: None }
            }
        };
        let alphabet = dataset.index.tree().text().alphabet();
        match options.alphabet {
            Some(asked) if asked != alphabet => {
                let problem =
                    format!("was indexed as {alphabet}, not {asked}; leave out --alphabet, or index it again");
                Err(Error::invalid("dataset", &dataset.name, problem))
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
        let meaning = self.meaning(dataset.as_ref())?;
        let is_named = matches!(meaning, Meaning::Named(_));
        let path = match meaning {
            Meaning::Named(listing) => open_checked(&listing)?.path().to_owned(),
            Meaning::IndexFile(path) => path.to_owned(),
            Meaning::SequenceFile(path) | Meaning::Stream(path) => {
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

    fn meaning<'a>(&self, dataset: &'a OsStr) -> Result<Meaning<'a>> {
        if let Some(name) = dataset.to_str().filter(|name| Self::check_name(name).is_ok())
            && let Some(listing) = self.find(name)?
        {
            return Ok(Meaning::Named(listing));
        }
        let path = Path::new(dataset);
        if dataset == "-" {
            return Ok(Meaning::Stream(path));
        }
        let found = path.metadata().doing("read", path);
        let found = found
            .map_err(|error| if error.is_not_found() { self.unknown(&dataset.to_string_lossy()) } else { error })?;
        Ok(if !found.is_file() {
            Meaning::Stream(path)
        } else if has_magic(path)? {
            Meaning::IndexFile(path)
        } else {
            Meaning::SequenceFile(path)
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
