//! Rewrites a dataset's files: as one file to hand on, or in the compressed form.

use std::path::Path;
use std::sync::Arc;

use super::catalog::Catalog;
use super::folder::Folder;
use super::layers::Layers;
use super::layers::layer_key;
use super::listing::Listings;
use super::rows::FileRow;
use super::{Dataset, Listing};
use crate::error::{IoContext, Result};
use crate::file::{Container, Form, Part, SaveOptions, remove_if_unused};
use crate::progress::Progress;

/// Writes the files of a dataset again, in another place or form.
pub(super) struct Rewriter<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
    pub layers: Layers<'a>,
    pub listings: Listings<'a>,
}

impl Rewriter<'_> {
    pub fn export(
        &self,
        dataset: &Dataset,
        path: impl AsRef<Path>,
        options: &SaveOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        let layers = self.layers.all_layers(dataset)?;
        let parts: Vec<_> = [&dataset.index.part].into_iter().chain(&layers).collect();
        Part::write_all(&parts, dataset.index.digest(), options.claim(path.as_ref(), progress)?, options.form, progress)
    }

    pub fn compress(&self, name: &str, progress: &dyn Progress) -> Result<Listing> {
        let _working = self.folder.begin_work(progress)?;
        let digest = self.listings.find(name)?.ok_or_else(|| self.listings.unknown(name))?.digest;
        let (mapped, compressed) =
            (self.folder.index_path(digest, Form::Mapped), self.folder.index_path(digest, Form::Compressed));
        // The claim is held to the end, so that no one else removes the mapped files meanwhile.
        let _turn = self.folder.claim(&compressed.with_extension("turn"), progress)?;
        if !Container::is_sound(&compressed, progress)? {
            let parts = Part::all_of(&Arc::new(Container::open(&mapped)?));
            Part::write_all(
                &Vec::from_iter(&parts),
                digest,
                self.folder.claim(&compressed, progress)?,
                Form::Compressed,
                progress,
            )?;
        }
        let bytes = compressed.metadata().doing("read", &compressed)?.len();
        self.catalog.write(|tables| {
            let file = tables.get::<FileRow>(&digest.0)?.ok_or_else(|| self.listings.unknown_in(tables, name))?;
            tables.put(&digest.0, &FileRow { compressed: true, bytes, ..file })
        })?;
        let mut replaced = vec![mapped];
        for (row, layer) in self.layers.layers_of(digest)?.into_iter().filter(|(row, _)| !row.compressed) {
            if self.catalog.read(|tables| tables.get(&layer_key(digest, layer.name())))?.as_ref() == Some(&row) {
                self.layers.keep_layer(digest, &layer, Form::Compressed, progress)?;
                replaced.push(self.folder.layer_path(digest, &row));
            }
        }
        replaced.iter().try_for_each(|path| remove_if_unused(path).map(drop))?;
        self.listings.find(name)?.ok_or_else(|| self.listings.unknown(name))
    }
}
