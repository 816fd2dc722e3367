//! Adds a dataset to the store.

use std::path::Path;
use std::sync::Arc;

use super::Listing;
use super::catalog::Catalog;
use super::folder::Folder;
use super::layers::{DROPPING_ANNOTATIONS, Layers, layer_key};
use super::listing::Listings;
use super::name::check_name;
use super::rows::{DatasetRow, FileRow, LayerRow};
use super::tables::Tables;
use crate::error::{Error, IoContext, Result};
use crate::file::{BuildOptions, Container, Form, Index, Part, PendingFile};
use crate::progress::Progress;
use crate::sequence::{Digest, Sequences};
use crate::setters::setters;
use crate::stats::Annotation;

/// How datasets enter the store.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AddOptions {
    /// Whether the compressed form is kept.
    pub compressed: bool,
    /// Whether the [lean](Form::Lean) form is kept, which implies `compressed`.
    pub lean: bool,
    /// Whether an existing dataset with the same name and other content is replaced.
    pub force: bool,
    /// A collection that the datasets join.
    pub collection: Option<String>,
    /// How their indexes are built.
    pub building: BuildOptions,
}

/// What the store had to do to add a dataset.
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
    /// What the store had to do.
    pub outcome: Outcome,
}

/// An index file that has been written to the store, but has no name in the catalog yet.
pub(super) struct Placed {
    pub digest: Digest,
    pub file: FileRow,
    pub was_written: bool,
}

/// Adds datasets one at a time. The file is written first, and the catalog then gives it its name.
pub(super) struct Adder<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
    pub layers: Layers<'a>,
    pub listings: Listings<'a>,
}

impl Adder<'_> {
    pub fn add(
        &self,
        name: &str,
        sequences: Sequences,
        options: &AddOptions,
        progress: &dyn Progress,
    ) -> Result<Added> {
        options.check(name)?;
        let _working = self.folder.begin_work(progress)?;
        let placed = self.place_sequences(name, sequences, options, progress)?;
        self.catalog.write(|tables| self.enter(tables, name, &placed, options))
    }

    pub fn import(
        &self,
        path: impl AsRef<Path>,
        name: &str,
        options: &AddOptions,
        progress: &dyn Progress,
    ) -> Result<Added> {
        options.check(name)?;
        let container = Arc::new(Container::open(path.as_ref())?);
        let (digest, mut file) = (container.digest(), FileRow::of(Index::verify_container(&container, progress)?));
        file.compressed = container.form() != Form::Mapped;
        let index = Index::in_place(Arc::clone(&container), progress)?;
        let mut layers = Part::all_of(&container);
        layers.retain(|part| part.name() != Index::PART);
        if options.lean && layers.extract_if(.., |layer| Annotation::is_name(layer.name())).count() > 0 {
            progress.note(DROPPING_ANNOTATIONS);
        }

        let _working = self.folder.begin_work(progress)?;
        let stays_lean = |form| form == Form::Compressed && container.form() == Form::Lean;
        let copy = |output, form| index.write(&[], output, if stays_lean(form) { Form::Lean } else { form }, progress);
        let placed = self.write_if_missing(name, digest, file, options, progress, copy)?;
        let added = self.catalog.write(|tables| self.enter(tables, name, &placed, options))?;
        for layer in layers {
            let held = self.catalog.read(|tables| tables.get::<LayerRow>(&layer_key(digest, layer.name())))?;
            let path = held.filter(|row| !row.cached).map(|row| self.folder.layer_path(digest, &row));
            if !path.map_or(Ok(false), |path| Container::is_sound(&path, progress))? {
                self.layers.keep_layer(digest, &layer, Form::Mapped, progress)?;
            }
        }
        Ok(added)
    }

    pub fn place_sequences(
        &self,
        name: &str,
        sequences: Sequences,
        options: &AddOptions,
        progress: &dyn Progress,
    ) -> Result<Placed> {
        let (digest, file) =
            (sequences.digest(), FileRow::of((sequences.alphabet(), sequences.record_count(), sequences.length())));
        let build = |output, form| Index::build_into(output, form, (digest, sequences), &options.building, progress);
        self.write_if_missing(name, digest, file, options, progress, build)
    }

    /// Calls `write` to write the file for `digest`, unless a sound one exists. If several processes need it, only one
    /// writes.
    fn write_if_missing(
        &self,
        name: &str,
        digest: Digest,
        mut file: FileRow,
        options: &AddOptions,
        progress: &dyn Progress,
        write: impl FnOnce(PendingFile, Form) -> Result<()>,
    ) -> Result<Placed> {
        let held = self
            .catalog
            .read(|tables| row_for(tables, name, digest, options).and_then(|_| tables.get::<FileRow>(&digest.0)))?;
        file.compressed = options.compressed || options.lean || held.map_or(file.compressed, |held| held.compressed);
        let form = if options.lean { Form::Lean } else { file.form() };
        let path = self.folder.index_path(digest, form);
        let mut was_written = false;
        if !Container::is_sound_as(&path, form, progress)? {
            let output = self.folder.claim(&path, progress)?;
            was_written = !Container::is_sound_as(&path, form, progress)?;
            if was_written {
                write(output, form)?;
            }
        }
        if options.lean {
            self.layers.drop_annotations(digest, progress)?;
        }
        file.bytes = path.metadata().doing("read", &path)?.len();
        Ok(Placed { digest, file, was_written })
    }

    /// Records a written file in the catalog under `name`.
    pub fn enter(&self, tables: &mut Tables<'_>, name: &str, placed: &Placed, options: &AddOptions) -> Result<Added> {
        let (old, new) = row_for(tables, name, placed.digest, options)?;
        tables.put(&placed.digest.0, &placed.file)?;
        self.layers.adopt_layers(tables, placed.digest)?;
        if old.as_ref() != Some(&new) {
            tables.set_dataset(name, Some(&new))?;
        }
        let outcome = match old {
            _ if placed.was_written => Outcome::Written,
            Some(old) if old.digest == new.digest => Outcome::Unchanged,
            _ => Outcome::Shared,
        };
        Ok(Added { listing: self.listings.listing(name, &new, &placed.file)?, outcome })
    }
}

impl AddOptions {
    setters! {
        /// Sets whether the index is stored in the compressed form.
        compressed: bool,
        /// Sets whether it is stored in the lean form. That replaces a compressed file, and drops its annotations.
        lean: bool,
        /// Sets whether a dataset of the same name and other content is replaced.
        force: bool,
        /// Sets a collection that the datasets join.
        collection: impl Into<Option<String>>,
        /// Sets how the indexes are built.
        building: BuildOptions,
    }

    pub(super) fn check(&self, name: &str) -> Result<()> {
        check_name(name)?;
        match &self.collection {
            Some(collection) if collection.contains(',') => {
                Err(Error::invalid("collection", collection, "must not have a comma"))
            }
            Some(collection) => check_name(collection),
            None => Ok(()),
        }
    }
}

/// The row that `name` has, and the row that it is to have.
fn row_for(
    tables: &Tables<'_>,
    name: &str,
    digest: Digest,
    options: &AddOptions,
) -> Result<(Option<DatasetRow>, DatasetRow)> {
    let old = tables.get::<DatasetRow>(name.as_bytes())?;
    if old.as_ref().is_some_and(|old| old.digest != digest.0) && !options.force {
        return Err(Error::NameTaken { name: name.to_owned() });
    }
    let mut collections: Vec<_> =
        old.iter().flat_map(|old| &old.collections).chain(&options.collection).cloned().collect();
    collections.sort_unstable();
    collections.dedup();
    Ok((old, DatasetRow { digest: digest.0, collections }))
}
