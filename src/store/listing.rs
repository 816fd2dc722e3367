//! Lists and forgets the catalog's names.

use std::path::PathBuf;

use super::Store;
use super::rows::{DatasetRow, FileRow};
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, Digest};

/// What the catalog knows of a dataset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// Its name.
    pub name: String,
    /// Its alphabet.
    pub alphabet: Alphabet,
    /// The number of its records.
    pub records: usize,
    /// The number of its letters, unknown ones included.
    pub length: usize,
    /// Its index file, which datasets of the same content share.
    pub path: PathBuf,
    /// The size of that file.
    pub bytes: u64,
    /// The identity of its content.
    pub digest: Digest,
    /// The collections it belongs to, in ascending order.
    pub collections: Vec<String>,
}

impl Store {
    /// Every dataset, in the order of their names. No index file is opened.
    pub fn list(&self) -> Result<Vec<Listing>> {
        self.catalog().read(|tables| {
            let listing = |(name, row): (Vec<u8>, DatasetRow)| {
                self.listing(&String::from_utf8_lossy(&name), &row, &tables.file_of(&row)?)
            };
            tables.scan(b"")?.into_iter().map(listing).collect()
        })
    }

    /// The members of a collection, in the order of their names. Fails if it has none.
    pub fn members(&self, collection: &str) -> Result<Vec<Listing>> {
        let mut members = self.list()?;
        members.retain(|listing| listing.collections.iter().any(|name| name == collection));
        if members.is_empty() {
            return Err(Error::invalid(
                "collection",
                collection,
                format!("is not in the store {}; see `bustree list`", self.folder().display()),
            ));
        }
        Ok(members)
    }

    /// The dataset of this name, if there is one.
    pub fn find(&self, name: &str) -> Result<Option<Listing>> {
        let rows = self.catalog().read(|tables| tables.dataset(name))?;
        rows.map(|(dataset, file)| self.listing(name, &dataset, &file)).transpose()
    }

    /// Forgets datasets: all of them, or none if one is unknown. Their files stay, so that
    /// running queries go on.
    pub fn remove(&self, names: &[impl AsRef<str>]) -> Result<()> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        self.catalog().write(|tables| {
            for name in &names {
                tables.get::<DatasetRow>(name.as_bytes())?.ok_or_else(|| self.unknown(name))?;
            }
            names.iter().try_for_each(|name| tables.set_dataset(name, None))
        })
    }

    pub(super) fn unknown(&self, name: &str) -> Error {
        Error::UnknownDataset { name: name.to_owned(), store: self.folder().to_owned() }
    }

    pub(super) fn listing(&self, name: &str, dataset: &DatasetRow, file: &FileRow) -> Result<Listing> {
        let digest = Digest(dataset.digest);
        Ok(Listing {
            name: name.to_owned(),
            alphabet: file.alphabet.parse()?,
            records: file.records,
            length: file.length,
            path: self.index_path(digest, file.form()),
            bytes: file.bytes,
            digest,
            collections: dataset.collections.clone(),
        })
    }
}
