//! Lists and removes the names in the catalog.

use std::path::PathBuf;

use super::catalog::Catalog;
use super::folder::Folder;
use super::journal::{self};
use super::rows::{DatasetRow, FileRow};
use super::tables::Tables;
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, Digest};
use crate::suggest;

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

/// Answers questions about the names in the catalog, and removes names.
pub(super) struct Listings<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
}

impl Listings<'_> {
    pub fn list(&self) -> Result<Vec<Listing>> {
        self.catalog.read(|tables| {
            let listing = |(name, row): (Vec<u8>, DatasetRow)| {
                self.listing(&String::from_utf8_lossy(&name), &row, &tables.file_of(&row)?)
            };
            tables.scan(b"")?.into_iter().map(listing).collect()
        })
    }

    pub fn members(&self, collection: &str) -> Result<Vec<Listing>> {
        let is_member = |listing: &Listing| listing.collections.iter().any(|name| name == collection);
        let (members, others): (Vec<_>, Vec<_>) = self.list()?.into_iter().partition(is_member);
        if members.is_empty() {
            let similar =
                suggest::nearest(collection.as_bytes(), others.iter().flat_map(|listing| &listing.collections));
            let (store, offer) = (self.folder.path().display(), suggest::offer(similar.as_deref()));
            return Err(Error::invalid(
                "collection",
                collection,
                format!("is not in the store {store}; see `bustree list`{offer}"),
            ));
        }
        Ok(members)
    }

    pub fn find(&self, name: &str) -> Result<Option<Listing>> {
        let rows = self.catalog.read(|tables| tables.dataset(name))?;
        rows.map(|(dataset, file)| self.listing(name, &dataset, &file)).transpose()
    }

    pub fn remove(&self, names: &[impl AsRef<str>]) -> Result<()> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        self.catalog.write(|tables| {
            for name in &names {
                // A name whose file is lost is only in the journal.
                let is_logged =
                    || journal::replay(&self.folder.journal_path()).map(|log| log.names.contains_key(*name));
                if tables.get::<DatasetRow>(name.as_bytes())?.is_none() && !is_logged()? {
                    return Err(self.unknown_in(tables, name));
                }
            }
            names.iter().try_for_each(|name| tables.set_dataset(name, None))
        })
    }

    /// The error for a name that is not in the catalog. It reads the catalog, so it must not be called inside a
    /// transaction.
    pub fn unknown(&self, name: &str) -> Error {
        self.catalog.read(|tables| Ok(self.unknown_in(tables, name))).unwrap_or_else(|error| error)
    }

    pub fn unknown_in(&self, tables: &Tables<'_>, name: &str) -> Error {
        let names = tables.scan::<DatasetRow>(b"").into_iter().flatten().map(|(name, _)| name);
        Error::UnknownDataset {
            name: name.to_owned(),
            store: self.folder.path().to_owned(),
            similar: suggest::nearest(name.as_bytes(), names),
        }
    }

    pub fn listing(&self, name: &str, dataset: &DatasetRow, file: &FileRow) -> Result<Listing> {
        let digest = Digest(dataset.digest);
        Ok(Listing {
            name: name.to_owned(),
            alphabet: file.alphabet.parse()?,
            records: file.records,
            length: file.length,
            path: self.folder.index_path(digest, file.form()),
            bytes: file.bytes,
            digest,
            collections: dataset.collections.clone(),
        })
    }
}
