//! Rewrites a dataset's files: as one file to hand on, or in the compressed form.

use std::path::Path;
use std::sync::Arc;

use super::layers::layer_key;
use super::rows::{FileRow, LayerRow};
use super::{Dataset, Listing, Store};
use crate::error::{IoContext, Result};
use crate::file::{Container, Form, Index, Part, SaveOptions, remove_if_unused};
use crate::progress::Progress;
use crate::sequence::Digest;

impl Store {
    /// The store's layers of some content, each with its row. One that has left the cache is skipped.
    fn layers_of(&self, digest: Digest) -> Result<Vec<(LayerRow, Part)>> {
        let mut layers = Vec::new();
        for (_, row) in self.catalog().read(|tables| tables.scan::<LayerRow>(&digest.0))? {
            match Container::open(&self.layer_path(digest, &row)) {
                Err(error) if row.cached && error.is_not_found() => {}
                opened => layers.extend(Part::all_of(&Arc::new(opened?)).into_iter().map(|part| (row.clone(), part))),
            }
        }
        Ok(layers)
    }

    /// The names of a dataset's bundles and annotations.
    pub fn layer_names(&self, dataset: &Dataset) -> Result<Vec<String>> {
        Ok(self.all_layers(dataset)?.iter().map(|layer| layer.name().to_owned()).collect())
    }

    /// In the order of their names. The store's win over those in the dataset's own file.
    fn all_layers(&self, dataset: &Dataset) -> Result<Vec<Part>> {
        let stored = self.layers_of(dataset.index.digest());
        // A file can be used with no catalog to speak of.
        let stored = if dataset.is_named { stored? } else { stored.unwrap_or_default() };
        let own =
            dataset.index.part.container().into_iter().flat_map(Part::all_of).filter(|part| part.name() != Index::PART);
        let mut layers: Vec<_> = stored.into_iter().map(|(_, part)| part).chain(own).collect();
        layers.sort_by(|one, other| one.name().cmp(other.name()));
        layers.dedup_by(|later, earlier| later.name() == earlier.name());
        Ok(layers)
    }

    /// Writes one file with a dataset's index, bundles and annotations. It needs no store.
    pub fn export(
        &self,
        dataset: &Dataset,
        path: impl AsRef<Path>,
        options: &SaveOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        let layers = self.all_layers(dataset)?;
        let parts: Vec<_> = [&dataset.index.part].into_iter().chain(&layers).collect();
        Part::write_all(&parts, dataset.index.digest(), options.claim(path.as_ref(), progress)?, options.form, progress)
    }

    /// Keeps only the compressed form of a dataset's files. Datasets of the same content share
    /// them. A mapped file that is in use stays until [`collect_garbage`](Self::collect_garbage).
    pub fn compress(&self, name: &str, progress: &dyn Progress) -> Result<Listing> {
        let _working = self.begin_work()?;
        let digest = self.find(name)?.ok_or_else(|| self.unknown(name))?.digest;
        let (mapped, compressed) = (self.index_path(digest, Form::Mapped), self.index_path(digest, Form::Compressed));
        // The claim is held to the end, so that no one else removes the mapped files meanwhile.
        let _turn = self.claim(&compressed.with_extension("turn"), progress)?;
        if !Container::is_sound(&compressed) {
            let parts = Part::all_of(&Arc::new(Container::open(&mapped)?));
            Part::write_all(
                &Vec::from_iter(&parts),
                digest,
                self.claim(&compressed, progress)?,
                Form::Compressed,
                progress,
            )?;
        }
        let bytes = compressed.metadata().doing("read", &compressed)?.len();
        self.catalog().write(|tables| {
            let file = tables.get::<FileRow>(&digest.0)?.ok_or_else(|| self.unknown_in(tables, name))?;
            tables.put(&digest.0, &FileRow { compressed: true, bytes, ..file })
        })?;
        let mut replaced = vec![mapped];
        for (row, layer) in self.layers_of(digest)?.into_iter().filter(|(row, _)| !row.compressed) {
            if self.catalog().read(|tables| tables.get(&layer_key(digest, layer.name())))?.as_ref() == Some(&row) {
                self.keep_layer(digest, &layer, Form::Compressed, progress)?;
                replaced.push(self.layer_path(digest, &row));
            }
        }
        replaced.iter().try_for_each(|path| remove_if_unused(path).map(drop))?;
        self.find(name)?.ok_or_else(|| self.unknown(name))
    }
}
