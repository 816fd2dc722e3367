//! Layers: further containers, such as bundles, that belong to an index's content.
//!
//! The layers of a named dataset are kept as long as its index is. The layers of a dataset that is only a file go into
//! the cache.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use super::Dataset;
use super::cache::Cache;
use super::catalog::Catalog;
use super::folder::Folder;
use super::folder::{LAYERS, create_folder};
use super::rows::{FileRow, LayerRow};
use super::tables::Tables;
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Form, Index, Part, remove_if_unused, sync_folder_of, write_layers};
use crate::progress::Progress;
use crate::sequence::Digest;
use crate::stats::Annotation;

pub(super) const DROPPING_ANNOTATIONS: &str =
    "a lean index has no annotation, so that is dropped; `annotate` makes it again";

pub(super) fn layer_key(digest: Digest, name: &str) -> Vec<u8> {
    [&digest.0, name.as_bytes()].concat()
}

/// A layer that was found, and the bytes that it takes where it is kept.
pub(super) struct Found {
    pub container: Arc<Container>,
    pub bytes: u64,
}

/// Finds, writes and records the layers of datasets.
pub(super) struct Layers<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
    pub cache: &'a Cache,
}

impl Layers<'_> {
    /// Moves the layers of content that has just got a name out of the cache.
    pub fn adopt_layers(&self, tables: &mut Tables<'_>, digest: Digest) -> Result<()> {
        for (key, cached) in tables.scan::<LayerRow>(&digest.0)?.into_iter().filter(|(_, row)| row.cached) {
            let kept = LayerRow { cached: false, ..cached };
            let path = self.folder.layer_path(digest, &kept);
            create_folder(&self.folder.path().join(LAYERS))?;
            // It may have left the cache already.
            if fs::rename(self.folder.layer_path(digest, &cached), &path).is_ok() {
                sync_folder_of(&path)?;
                tables.put(&key, &kept)?;
            }
        }
        Ok(())
    }

    /// The containers that hold the dataset's layer `name`: the store's, and the dataset's own file.
    pub fn find_layers(&self, dataset: &Dataset, name: &str, progress: &dyn Progress) -> Result<Vec<Found>> {
        let digest = dataset.index.digest();
        let mut found = Vec::new();
        let row = self
            .catalog
            .read_or_default(dataset.is_named, |tables| tables.get::<LayerRow>(&layer_key(digest, name)))?;
        match row.map(|row| Container::open(&self.folder.layer_path(digest, &row))) {
            Some(Ok(container)) if container.digest() == digest => {
                let bytes = container.file_length();
                let container =
                    if dataset.expands_in_memory { container } else { self.cache.expanded(container, progress)? };
                container.damage.pass_on_to(&dataset.index.damage());
                found.push(Found { bytes, container: Arc::new(container) });
            }
            Some(Err(error)) if !error.is_not_found() => progress.note(&format!("ignoring a stored {name}: {error}")),
            _ => {}
        }
        let own = dataset.index.part.container().filter(|container| container.parts().contains(&name));
        found.extend(
            own.map(|container| Found { bytes: container.stored_length(name), container: Arc::clone(container) }),
        );
        Ok(found)
    }

    /// Returns what `find` finds, or else what `build` builds and keeps. Of several processes that
    /// need the same layer, one builds it. If it cannot be kept, that is an error only if `must_keep`.
    pub fn obtain_layer<T>(
        &self,
        (digest, name): (Digest, &str),
        must_keep: bool,
        progress: &dyn Progress,
        find: impl Fn() -> Result<Option<T>>,
        build: impl FnOnce(&dyn Fn(&Part, Form) -> Result<u64>) -> Result<T>,
    ) -> Result<T> {
        if let Some(found) = find()? {
            return Ok(found);
        }
        let turn =
            self.folder.path().join(LAYERS).join(format!("{digest}-{}", &blake3::hash(name.as_bytes()).to_hex()[..16]));
        let held =
            self.folder.begin_work(progress).and_then(|working| Ok((working, self.folder.claim(&turn, progress)?)));
        let _held = if must_keep || matches!(held, Err(Error::Cancelled)) { Some(held?) } else { held.ok() };
        if let Some(found) = find()? {
            return Ok(found);
        }
        build(&|part, form| match self.keep_layer(digest, part, form, progress) {
            Err(error @ (Error::Io { .. } | Error::Catalog { .. })) if !must_keep => {
                progress.note(&format!("the {name} is not kept: {error}"));
                Ok(0)
            }
            kept => kept,
        })
    }

    /// Writes a layer and enters it in the catalog, in place of any of its name. Returns its size.
    pub fn keep_layer(&self, digest: Digest, part: &Part, form: Form, progress: &dyn Progress) -> Result<u64> {
        let index = self.catalog.read(|tables| tables.get::<FileRow>(&digest.0))?;
        let compressed = form != Form::Mapped || index.as_ref().is_some_and(|index| index.compressed);
        let row = LayerRow { fingerprint: part.fingerprint()?, compressed, cached: index.is_none() };
        let path = self.folder.layer_path(digest, &row);
        let output = self.folder.claim(&path, progress)?;
        if !Container::is_sound(&path, progress)? {
            write_layers(&[part], digest, output, row.form(), progress)?;
        }
        self.catalog.write(|tables| tables.put(&layer_key(digest, part.name()), &row))?;
        let bytes = path.metadata().doing("read", &path)?.len();
        if row.cached {
            let _in_use = Container::open(&path);
            self.cache.trim(bytes);
        }
        progress.note(&format!("wrote the {} to {}", part.name(), path.display()));
        Ok(bytes)
    }

    /// Takes the annotations of some content out of the catalog. Returns their files, which are no longer needed once
    /// the transaction is committed.
    fn forget_annotations(&self, tables: &mut Tables<'_>, digest: Digest) -> Result<Vec<PathBuf>> {
        let is_annotation = |key: &[u8]| Annotation::is_name(&String::from_utf8_lossy(&key[digest.0.len()..]));
        let rows = tables.scan::<LayerRow>(&digest.0)?.into_iter().filter(|(key, _)| is_annotation(key));
        rows.map(|(key, row)| tables.set::<LayerRow>(&key, None).map(|()| self.folder.layer_path(digest, &row)))
            .collect()
    }

    /// Drops the annotations of some content whose index has become lean, with a note if there were any.
    pub fn drop_annotations(&self, digest: Digest, progress: &dyn Progress) -> Result<()> {
        if self.catalog.read(|tables| tables.scan::<LayerRow>(&digest.0))?.is_empty() {
            return Ok(());
        }
        let files = self.catalog.write(|tables| self.forget_annotations(tables, digest))?;
        if !files.is_empty() {
            progress.note(DROPPING_ANNOTATIONS);
        }
        files.iter().try_for_each(|path| remove_if_unused(path).map(drop))
    }

    /// The store's layers of some content, each with its row. One that has left the cache is skipped.
    pub fn layers_of(&self, digest: Digest) -> Result<Vec<(LayerRow, Part)>> {
        let mut layers = Vec::new();
        for (_, row) in self.catalog.read(|tables| tables.scan::<LayerRow>(&digest.0))? {
            match Container::open(&self.folder.layer_path(digest, &row)) {
                Err(error) if row.cached && error.is_not_found() => {}
                opened => layers.extend(Part::all_of(&Arc::new(opened?)).into_iter().map(|part| (row.clone(), part))),
            }
        }
        Ok(layers)
    }

    pub fn layer_names(&self, dataset: &Dataset) -> Result<Vec<String>> {
        Ok(self.all_layers(dataset)?.iter().map(|layer| layer.name().to_owned()).collect())
    }

    /// All layers of a dataset, in the order of their names. A layer in the store is preferred to one in the dataset's
    /// own file.
    pub fn all_layers(&self, dataset: &Dataset) -> Result<Vec<Part>> {
        let stored = self.layers_of(dataset.index.digest());
        // A dataset that is only a file does not need a working catalog.
        let stored = if dataset.is_named || matches!(stored, Err(Error::Cancelled)) {
            stored?
        } else {
            stored.unwrap_or_default()
        };
        let own =
            dataset.index.part.container().into_iter().flat_map(Part::all_of).filter(|part| part.name() != Index::PART);
        let mut layers: Vec<_> = stored.into_iter().map(|(_, part)| part).chain(own).collect();
        layers.sort_by(|one, other| one.name().cmp(other.name()));
        layers.dedup_by(|later, earlier| later.name() == earlier.name());
        Ok(layers)
    }
}
