//! Layers: further containers, such as bundles, that belong to an index's content.
//!
//! The layers of content that has a name are kept like its index. Those of a mere file are cached.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use super::folder::{CACHE, LAYERS, create_folder};
use super::rows::{FileRow, LayerRow};
use super::tables::Tables;
use super::{Dataset, Store};
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Form, Part, sync_folder_of};
use crate::progress::Progress;
use crate::sequence::Digest;

pub(super) fn layer_key(digest: Digest, name: &str) -> Vec<u8> {
    [&digest.0, name.as_bytes()].concat()
}

/// A layer that was found, and the bytes that it takes where it is kept.
pub(super) struct Found {
    pub container: Arc<Container>,
    pub bytes: u64,
}

impl Store {
    /// The file is named by what it holds, so a layer that is built anew replaces no file in use.
    pub(super) fn layer_path(&self, digest: Digest, row: &LayerRow) -> PathBuf {
        let name = format!("{digest}-{:016x}.{}", row.fingerprint, row.form().suffix());
        self.folder().join(if row.cached { CACHE } else { LAYERS }).join(name)
    }

    /// Moves the layers of content that has just got a name out of the cache.
    pub(super) fn adopt_layers(&self, tables: &mut Tables<'_>, digest: Digest) -> Result<()> {
        for (key, cached) in tables.scan::<LayerRow>(&digest.0)?.into_iter().filter(|(_, row)| row.cached) {
            let kept = LayerRow { cached: false, ..cached };
            let path = self.layer_path(digest, &kept);
            create_folder(&self.folder().join(LAYERS))?;
            // It may have left the cache already.
            if fs::rename(self.layer_path(digest, &cached), &path).is_ok() {
                sync_folder_of(&path)?;
                tables.put(&key, &kept)?;
            }
        }
        Ok(())
    }

    /// The containers that hold the dataset's layer `name`: the store's, and the dataset's own file.
    pub(super) fn find_layers(&self, dataset: &Dataset, name: &str, progress: &dyn Progress) -> Result<Vec<Found>> {
        let digest = dataset.index.digest();
        let mut found = Vec::new();
        let row = self.catalog().read(|tables| tables.get::<LayerRow>(&layer_key(digest, name)));
        // A file can be queried with no catalog to speak of.
        let row = if dataset.is_named { row? } else { row.unwrap_or_default() };
        match row.map(|row| Container::open(&self.layer_path(digest, &row))) {
            Some(Ok(container)) if container.digest() == digest => {
                found.push(Found {
                    bytes: container.file_length(),
                    container: Arc::new(self.expanded(container, progress)?),
                });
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
    pub(super) fn obtain_layer<T>(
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
            self.folder().join(LAYERS).join(format!("{digest}-{}", &blake3::hash(name.as_bytes()).to_hex()[..16]));
        let held = self.begin_work().and_then(|working| Ok((working, self.claim(&turn, progress)?)));
        let _held = if must_keep { Some(held?) } else { held.ok() };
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
    pub(super) fn keep_layer(&self, digest: Digest, part: &Part, form: Form, progress: &dyn Progress) -> Result<u64> {
        let index = self.catalog().read(|tables| tables.get::<FileRow>(&digest.0))?;
        let compressed = form == Form::Compressed || index.as_ref().is_some_and(|index| index.compressed);
        let row = LayerRow { fingerprint: part.fingerprint()?, compressed, cached: index.is_none() };
        let path = self.layer_path(digest, &row);
        let output = self.claim(&path, progress)?;
        if !Container::is_sound(&path) {
            Part::write_all(&[part], digest, output, row.form(), progress)?;
        }
        self.catalog().write(|tables| tables.put(&layer_key(digest, part.name()), &row))?;
        let bytes = path.metadata().doing("read", &path)?.len();
        if row.cached {
            let _in_use = Container::open(&path);
            self.trim_cache(bytes);
        }
        progress.note(&format!("wrote the {} to {}", part.name(), path.display()));
        Ok(bytes)
    }
}
