//! Rewrites a dataset's files: as one file to hand on, or in the compressed form.

use std::path::Path;
use std::sync::Arc;

use super::catalog::Catalog;
use super::folder::Folder;
use super::layers::{DROPPING_ANNOTATIONS, Layers, layer_key};
use super::listing::Listings;
use super::rows::FileRow;
use super::{Dataset, Listing};
use crate::error::{IoContext, Result};
use crate::file::{Container, Form, Index, SaveOptions, remove_if_unused};
use crate::progress::Progress;
use crate::stats::Annotation;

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
        let output = options.claim(path.as_ref(), progress)?;
        if options.form == Form::Lean && layers.iter().any(|layer| Annotation::is_name(layer.name())) {
            progress.note(DROPPING_ANNOTATIONS);
        }
        dataset.index.write(&layers, output, options.form, progress)
    }

    pub fn compress(&self, name: &str, form: Form, progress: &dyn Progress) -> Result<Listing> {
        let _working = self.folder.begin_work(progress)?;
        let digest = self.listings.find(name)?.ok_or_else(|| self.listings.unknown(name))?.digest;
        let (mapped, compressed) =
            (self.folder.index_path(digest, Form::Mapped), self.folder.index_path(digest, Form::Compressed));
        // The claim is held to the end, so that no one else removes the mapped files meanwhile.
        let _turn = self.folder.claim(&compressed.with_extension("turn"), progress)?;
        let is_current = Container::open(&compressed).is_ok_and(|container| container.is_of_current_version());
        if !(is_current && Container::is_sound_as(&compressed, form, progress)?) {
            // The mapped file is quicker to read, but it may be gone, and then the compressed one is made anew.
            let source = Container::open(&mapped)
                .or_else(|error| if error.is_not_found() { Container::open(&compressed) } else { Err(error) });
            let index = Index::in_place(Arc::new(source?), progress)?;
            index.write(&[], self.folder.claim(&compressed, progress)?, form, progress)?;
        }
        let bytes = compressed.metadata().doing("read", &compressed)?.len();
        self.catalog.write(|tables| {
            let file = tables.get::<FileRow>(&digest.0)?.ok_or_else(|| self.listings.unknown_in(tables, name))?;
            tables.put(&digest.0, &FileRow { compressed: true, bytes, ..file })
        })?;
        if form == Form::Lean {
            self.layers.drop_annotations(digest, progress)?;
        }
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
