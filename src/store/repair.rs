//! Rebuilds the catalog from the files and the journal.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;
use std::sync::Arc;

use super::catalog::Catalog;
use super::folder::Folder;
use super::folder::{INDEXES, LAYERS, own_files};
use super::journal::{self, Names, Replay};
use super::layers::layer_key;
use super::quiet::Quiet;
use super::rows::{DatasetRow, FileRow, LayerRow};
use crate::error::{Error, IoContext, Result};
use crate::file::{Container, Form, Index, Part, PendingFile};
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Digest;

/// What [`Store::repair`](super::Store::repair) found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repaired {
    /// The datasets now in the catalog.
    pub datasets: usize,
    /// The names whose index files are missing or damaged, which a later repair restores if the
    /// files are sound by then. [`Store::remove`](super::Store::remove) forgets them.
    pub lost: Vec<String>,
}

/// Rebuilds a lost or damaged catalog.
pub(super) struct Repairer<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
}

impl Repairer<'_> {
    pub fn repair(&self, progress: &dyn Progress) -> Result<Repaired> {
        self.folder.path().read_dir().doing("read the store", self.folder.path())?;
        let _alone = self.folder.end_work(progress)?;
        let journal = self.folder.journal_path();
        let Replay { mut names, mut mentioned, torn } = journal::replay(&journal)?;
        if torn > 0 {
            progress.note(&format!("passing over {torn} damaged lines of {}; check `bustree list`", journal.display()));
        }
        let listed = match self.catalog.read_verified(|tables| tables.names()) {
            Err(Error::Catalog { .. }) => Names::new(),
            listed => listed?,
        };

        let mut files = BTreeMap::new();
        self.for_each_sound(INDEXES, progress, |path, container| {
            let mut file = FileRow::of(Index::verify_container(container, &Quiet(progress))?);
            (file.compressed, file.bytes) = (container.form() != Form::Mapped, container.file_length());
            files.extend(
                (*path == self.folder.index_path(container.digest(), file.form()))
                    .then_some((container.digest().0, file)),
            );
            Ok(())
        })?;
        let mut layers = BTreeMap::new();
        self.for_each_sound(LAYERS, progress, |path, container| {
            container.verify(&Quiet(progress))?;
            for part in Part::all_of(container) {
                let row = LayerRow {
                    fingerprint: part.fingerprint()?,
                    compressed: container.form() != Form::Mapped,
                    cached: false,
                };
                layers.extend(
                    (*path == self.folder.layer_path(container.digest(), &row))
                        .then(|| (layer_key(container.digest(), part.name()), row)),
                );
            }
            Ok(())
        })?;

        for (name, mut row) in listed {
            let logged = names.entry(name).or_insert_with(|| row.clone());
            // The journal is written before the catalog, so its entry is the newer one, unless it never mentions this
            // content.
            if !mentioned.contains(&row.digest) && files.contains_key(&row.digest) {
                std::mem::swap(logged, &mut row);
            }
            logged.collections =
                BTreeSet::from_iter(logged.collections.drain(..).chain(row.collections)).into_iter().collect();
            // Where the two disagree, the other content is recovered too.
            if row.digest != logged.digest {
                mentioned.remove(&row.digest);
            }
        }
        let lost: Names = names.extract_if(.., |_, row| !files.contains_key(&row.digest)).collect();
        let named: HashSet<_> = names.values().map(|row| row.digest).collect();
        for &digest in files.keys().filter(|digest| !named.contains(*digest) && !mentioned.contains(*digest)) {
            let name = format!("recovered-{:.16}", Digest(digest).to_string());
            progress.note(&format!("an index with no name is now '{name}'"));
            names.insert(name, DatasetRow { digest, collections: Vec::new() });
        }
        check_cancelled(progress)?;
        self.catalog.replace(|tables| {
            files.iter().try_for_each(|(digest, file)| tables.put(digest, file))?;
            layers.iter().try_for_each(|(key, layer)| tables.put(key, layer))?;
            tables.journal.extend(lost.iter().map(|(name, row)| journal::line(name, Some(row))));
            names.iter().try_for_each(|(name, row)| tables.set_dataset(name, Some(row)))
        })?;
        Ok(Repaired { datasets: names.len(), lost: lost.into_keys().collect() })
    }

    /// Visits the containers of a folder, oldest first. One that is damaged is noted and passed over.
    fn for_each_sound(
        &self,
        folder: &str,
        progress: &dyn Progress,
        mut visit: impl FnMut(&Path, &Arc<Container>) -> Result<()>,
    ) -> Result<()> {
        let mut files = own_files(&self.folder.path().join(folder))?;
        files.retain(|(path, _)| !PendingFile::is_partial(path));
        files.sort_by_key(|(_, found)| found.modified().ok());
        progress.begin(&format!("verifying {folder}"), Some(files.iter().map(|(_, found)| found.len()).sum()));
        for (path, found) in files {
            match Container::open(&path).and_then(|container| visit(&path, &Arc::new(container))) {
                // These errors do not show that the file is damaged, so its dataset must not be reported as lost.
                Err(error @ (Error::Io { .. } | Error::NewerFormat { .. } | Error::Cancelled)) => return Err(error),
                Err(error) => progress.note(&error.to_string()),
                Ok(()) => {}
            }
            progress.advance(found.len());
        }
        Ok(())
    }
}
