//! Adds a dataset: first its file, then its name.

use super::rows::{DatasetRow, FileRow};
use super::tables::Tables;
use super::{Listing, Store};
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Form, Index, SaveOptions};
use crate::progress::Progress;
use crate::sequence::{Digest, Sequences};

/// What adding a dataset took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// A file was written.
    Written,
    /// The store had this content under another name, or under none, and its file is shared.
    Shared,
    /// The store had this content under this name.
    Unchanged,
}

/// A dataset that is now in the store.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Added {
    /// The dataset.
    pub listing: Listing,
    /// What it took.
    pub outcome: Outcome,
}

impl Store {
    /// Indexes `sequences` under `name`. Content that the store already holds is not built again,
    /// unless its file is damaged. A name that holds other content needs `options.force`.
    pub fn add(
        &self,
        name: &str,
        sequences: Sequences,
        options: &SaveOptions,
        progress: &dyn Progress,
    ) -> Result<Added> {
        Self::check_name(name)?;
        let digest = sequences.digest();
        let _working = self.begin_work()?;
        let (named, held) = self
            .catalog()
            .read(|tables| Ok((row_for(tables, name, digest, options.force)?.1, tables.get::<FileRow>(&digest.0)?)))?;

        // A compressed file serves those who did not ask for one, but not the other way round.
        let form = if held.as_ref().is_some_and(|file| file.compressed) { Form::Compressed } else { options.form };
        let path = self.index_path(digest, form);

        let mut file = FileRow::of(&sequences, form);
        let mut outcome = if named { Outcome::Unchanged } else { Outcome::Shared };
        if !Container::is_sound(&path) {
            let output = self.claim(&path, progress)?;
            if !Container::is_sound(&path) {
                Index::build_known(digest, sequences, progress)?.write(output, form, progress)?;
                outcome = Outcome::Written;
            }
        }
        file.bytes = path.metadata().doing("read", &path)?.len();

        let dataset = if named && held.as_ref() == Some(&file) {
            self.catalog().read(|tables| row_for(tables, name, digest, options.force))?.0
        } else {
            self.catalog().write(|tables| {
                let (dataset, _) = row_for(tables, name, digest, options.force)?;
                tables.put(&digest.0, &file)?;
                tables.set_dataset(name, Some(&dataset))?;
                Ok(dataset)
            })?
        };
        Ok(Added { listing: self.listing(name, &dataset, &file)?, outcome })
    }

    /// Fails unless `name` can be a dataset's: 1 to 255 bytes with no control character, and not
    /// starting like a path, a collection or an option.
    pub fn check_name(name: &str) -> Result<()> {
        let problem = if name.is_empty() || name.len() > 255 {
            "must have 1 to 255 bytes"
        } else if name.contains(char::is_control) {
            "must not have control characters"
        } else if ["/", "./", "../", "@", "-"].iter().any(|start| name.starts_with(start)) {
            "must not start with /, ./, ../, @ or -"
        } else {
            return Ok(());
        };
        Err(Error::invalid("name", name, format!("{problem}; choose another")))
    }
}

/// The row that `name` is to have, and whether it has it already.
fn row_for(tables: &Tables<'_>, name: &str, digest: Digest, force: bool) -> Result<(DatasetRow, bool)> {
    match tables.get::<DatasetRow>(name.as_bytes())? {
        Some(row) if row.digest == digest.0 => Ok((row, true)),
        Some(_) if !force => Err(Error::NameTaken { name: name.to_owned() }),
        old => Ok((
            DatasetRow { digest: digest.0, collections: old.map(|old| old.collections).unwrap_or_default() },
            false,
        )),
    }
}
