//! Everything that a store can do. Each method hands its work to one of the parts that are put together at the end.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::add::{AddOptions, Added, Adder};
use super::batch::BatchAdder;
use super::bundles::Bundles;
use super::cache::Cache;
use super::catalog::Catalog;
use super::dataset::Dataset;
use super::folder::Folder;
use super::garbage::{Collected, GarbageCollector};
use super::layers::Layers;
use super::listing::{Listing, Listings};
use super::name::check_name;
use super::repair::{Repaired, Repairer};
use super::resolve::{Expansion, Opener, Origin};
use super::sharing::Rewriter;
use super::words::WordStatistics;
use crate::bundle::{BundleOptions, Relation};
use crate::error::{Error, Result};
use crate::file::{AnnotationLayer, BothStrandsIndex, BundleLayer, Form, SaveOptions};
use crate::progress::{Progress, Silent};
use crate::sequence::{Input, ReadOptions, Sequences};
use crate::stats::{Lengths, RankOptions, Ranking, ScoreOptions, Scorer};

/// A folder of index files with a catalog of their names. Any number of threads and processes
/// may use one store at once, and reading it needs no write permission.
#[derive(Clone, Debug)]
pub struct Store {
    folder: Folder,
    cache: Cache,
    preloads: bool,
}

/// # Choosing a store
impl Store {
    /// The store in `folder`. The folder is created when something is first written to it.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        let folder = Folder::new(folder.into());
        Self { cache: Cache::new(folder.clone()), folder, preloads: false }
    }

    /// Limits the size of the cache, which is 32 GiB by default. Files that are in use stay even beyond the limit.
    pub fn with_cache_limit(mut self, bytes: u64) -> Self {
        self.cache.limit = bytes;
        self
    }

    /// Sets whether each index is read from start to end, and checked, when it is opened. That suits network file
    /// systems, where scattered page faults are slow.
    pub fn with_preloading(self, preloads: bool) -> Self {
        Self { preloads, ..self }
    }

    /// The command's store: `$BUSTREE_STORE` if that is set, and otherwise the [`default_folder`](Self::default_folder).
    pub fn from_environment() -> Result<Self> {
        let folder = std::env::var_os("BUSTREE_STORE").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let problem = "there is no home folder for the store; say where it is to be";
        folder
            .or_else(Self::default_folder)
            .map(Self::at)
            .ok_or_else(|| Error::conflict(problem).settled_by(&["store"]))
    }

    /// The folder `bustree` in the platform's data folder, if the user has one.
    pub fn default_folder() -> Option<PathBuf> {
        dirs::data_dir().map(|data| data.join("bustree"))
    }

    /// The store's folder.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Whether `path` is one of the store's own files, once links are followed. Only the store may write those.
    pub fn owns(&self, path: impl AsRef<Path>) -> bool {
        self.folder.owns(path)
    }
}

/// # Adding datasets
impl Store {
    /// Fails unless `name` can be the name of a dataset. A name has 1 to 255 bytes and no control character, and does not
    /// start like a path, a collection or an option.
    pub fn check_name(name: &str) -> Result<()> {
        check_name(name)
    }

    /// Indexes `sequences` and stores the index under `name`. If the store already has an undamaged index of the same
    /// content, that file is shared and nothing is built.
    pub fn add(
        &self,
        name: &str,
        sequences: Sequences,
        options: &AddOptions,
        progress: &dyn Progress,
    ) -> Result<Added> {
        self.adder(progress).add(name, sequences, options, progress)
    }

    /// Makes a dataset of each input, on as many threads as the current rayon pool has. `report` is called for each
    /// input when it ends, and an input that fails does not stop the others.
    ///
    /// An input that has not changed since it was indexed is not read again, and its index is checked only with `force`.
    /// Different files that have the same name all fail. After a cancellation, the datasets already reported stay.
    pub fn add_each(
        &self,
        inputs: &[Input],
        reading: &ReadOptions,
        options: &AddOptions,
        progress: &dyn Progress,
        report: impl FnMut(&Input, Result<Added>),
    ) -> Result<()> {
        self.batch_adder(progress).add_each(inputs, reading, options, progress, report)
    }

    /// Verifies an index file of any form, and copies it into the store with its layers.
    pub fn import(
        &self,
        path: impl AsRef<Path>,
        name: &str,
        options: &AddOptions,
        progress: &dyn Progress,
    ) -> Result<Added> {
        self.adder(progress).import(path, name, options, progress)
    }
}

/// # Listing datasets
impl Store {
    /// Lists every dataset, in the order of their names. No index file is opened.
    pub fn list(&self) -> Result<Vec<Listing>> {
        self.listings(&Silent).list()
    }

    /// Lists the members of a collection, in the order of their names. Fails if it has none.
    pub fn members(&self, collection: &str) -> Result<Vec<Listing>> {
        self.listings(&Silent).members(collection)
    }

    /// Looks up the dataset that has this name.
    pub fn find(&self, name: &str) -> Result<Option<Listing>> {
        self.listings(&Silent).find(name)
    }
}

/// # Opening datasets
impl Store {
    /// Opens a dataset by its name in the catalog, an index file of any form, or a sequence file. If a dataset and a
    /// file have the same name, the dataset is taken; write `./name` for the file.
    ///
    /// A sequence file is read with `options` and indexed, and a compressed index is expanded. The result is kept in the
    /// store's cache for the next call, or only in memory if the cache cannot be written.
    pub fn open(&self, dataset: impl AsRef<OsStr>, options: &ReadOptions, progress: &dyn Progress) -> Result<Dataset> {
        self.opener(progress).open(dataset, options, progress)
    }

    /// Opens a dataset that [`list`](Self::list) returned, without looking its name up again.
    pub fn open_listed(&self, listing: Listing, progress: &dyn Progress) -> Result<Dataset> {
        self.opener(progress).open_listed(listing, progress)
    }

    /// Works out whether `dataset` is a name in the catalog, an index file, a sequence file or a stream.
    pub(crate) fn locate(&self, dataset: &OsStr) -> Result<Origin> {
        self.opener(&Silent).locate(dataset)
    }

    /// Opens what [`locate`](Self::locate) found. If it is already indexed, only the alphabet of `options` is used.
    pub(crate) fn open_origin(
        &self,
        origin: Origin,
        options: &ReadOptions,
        expansion: Expansion,
        progress: &dyn Progress,
    ) -> Result<Dataset> {
        Opener { expansion, ..self.opener(progress) }.open_origin(origin, options, progress)
    }

    /// Returns the index of both strands of a DNA dataset. It is built on first use and kept in the cache.
    pub fn both_strands(&self, dataset: &Dataset, progress: &dyn Progress) -> Result<BothStrandsIndex> {
        Ok(BothStrandsIndex(self.cache.both_strands(dataset, progress)?.index))
    }
}

/// # Bundles
impl Store {
    /// Builds and stores a bundle, unless the dataset already has one that matches `options`. Returns the bundle and its
    /// size in bytes. It replaces any other bundle of the same relation.
    pub fn add_bundle(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        options: &BundleOptions,
        form: Form,
        progress: &dyn Progress,
    ) -> Result<(BundleLayer, u64)> {
        self.bundles(progress).add_bundle(dataset, relation, options, form, progress)
    }

    /// Returns a bundle of the dataset, checked against its checksums. If `length` is given, the bundle has words of at
    /// least that many letters. A missing bundle is built, and is kept if the store can be written.
    pub fn bundle(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        length: Option<usize>,
        progress: &dyn Progress,
    ) -> Result<BundleLayer> {
        self.bundles(progress).bundle(dataset, relation, length, progress)
    }

    /// Returns a bundle that the dataset already has, in constant time.
    pub fn find_bundle(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        progress: &dyn Progress,
    ) -> Result<Option<BundleLayer>> {
        self.bundles(progress).find_bundle(dataset, relation, progress)
    }

    /// Lists the relations of the dataset's bundles. Relations that came from files of pairs are left out, because the
    /// store knows them only by a hash.
    pub fn relations(&self, dataset: &Dataset) -> Result<Vec<Relation>> {
        self.bundles(&Silent).relations(dataset)
    }
}

/// # Word statistics
impl Store {
    /// Runs [`Scorer::rank`] on a dataset, after checking its checksums. It uses a stored annotation if one matches. A
    /// bundle or an index of both strands is built only once.
    pub fn rank(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        options: &RankOptions,
        progress: &dyn Progress,
    ) -> Result<Ranking> {
        self.word_statistics(progress).rank(dataset, scoring, options, progress)
    }

    /// Runs [`Scorer::absent`] on a dataset, after checking its checksums.
    pub fn absent<E: From<Error>>(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        lengths: Option<Lengths>,
        progress: &dyn Progress,
        take: impl FnMut(Ranking) -> Result<(), E>,
    ) -> Result<(), E> {
        self.word_statistics(progress).absent(dataset, scoring, lengths, progress, take)
    }

    /// Annotates a dataset under `options` and stores the layer, unless it is already there. Returns the layer and its
    /// size in bytes.
    pub fn annotate(
        &self,
        dataset: &Dataset,
        options: &ScoreOptions<'_>,
        progress: &dyn Progress,
    ) -> Result<(AnnotationLayer, u64)> {
        self.word_statistics(progress).annotate(dataset, options, progress)
    }

    /// Returns the dataset's annotation for `scorer`, in constant time. The scorer must be of the dataset's tree.
    pub fn find_annotation(
        &self,
        dataset: &Dataset,
        scorer: &Scorer<'_>,
        progress: &dyn Progress,
    ) -> Result<Option<AnnotationLayer>> {
        self.word_statistics(progress).find_annotation(dataset, scorer, progress)
    }
}

/// # Sharing datasets
impl Store {
    /// Lists the names of a dataset's bundles and annotations.
    pub fn layer_names(&self, dataset: &Dataset) -> Result<Vec<String>> {
        self.layers(&Silent).layer_names(dataset)
    }

    /// Writes a dataset's index, bundles and annotations to one file, which can be used without a store.
    pub fn export(
        &self,
        dataset: &Dataset,
        path: impl AsRef<Path>,
        options: &SaveOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        self.rewriter(progress).export(dataset, path, options, progress)
    }
}

/// # Maintenance
impl Store {
    /// Checks every byte of a dataset's index file and layers, and returns the path of the index file. If the cache has a
    /// damaged copy, that copy is deleted.
    pub fn verify(
        &self,
        dataset: impl AsRef<OsStr>,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<PathBuf> {
        self.opener(progress).verify(dataset, options, progress)
    }

    /// Replaces a dataset's files with their compressed form. This also affects datasets of the same content, which
    /// share the files. A mapped file that is in use stays until [`collect_garbage`](Self::collect_garbage).
    pub fn compress(&self, name: &str, progress: &dyn Progress) -> Result<Listing> {
        self.rewriter(progress).compress(name, Form::Compressed, progress)
    }

    /// Like [`compress`](Self::compress), but it keeps the [lean](Form::Lean) form, and drops the annotations. A
    /// compressed file is replaced in one step, so that a query finds either the old file or the new.
    pub fn compress_lean(&self, name: &str, progress: &dyn Progress) -> Result<Listing> {
        self.rewriter(progress).compress(name, Form::Lean, progress)
    }

    /// Removes names from the catalog. If any name is unknown, none is removed. The files stay, so that running queries
    /// can finish.
    pub fn remove(&self, names: &[impl AsRef<str>]) -> Result<()> {
        self.listings(&Silent).remove(names)
    }

    /// Like [`remove`](Self::remove), but `@NAME` stands for all the members of a collection. Returns the names removed.
    pub fn remove_datasets(&self, datasets: &[impl AsRef<str>]) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for dataset in datasets.iter().map(AsRef::as_ref) {
            match dataset.strip_prefix('@') {
                Some(collection) => names.extend(self.members(collection)?.into_iter().map(|member| member.name)),
                None => names.push(dataset.to_owned()),
            }
        }
        self.remove(&names).map(|()| names)
    }

    /// Deletes the cache, the files that no dataset refers to, and what killed processes left behind. It waits for
    /// processes that are writing, and keeps the files that any process is reading.
    pub fn collect_garbage(&self) -> Result<Collected> {
        self.garbage_collector(&Silent).collect_garbage()
    }

    /// Rebuilds the catalog from the log of names and from the store's files, each of which is verified. An index whose
    /// name is lost is called `recovered-DIGEST`. No file is deleted.
    pub fn repair(&self, progress: &dyn Progress) -> Result<Repaired> {
        self.repairer(progress).repair(progress)
    }
}

// The parts. Each uses only parts above it. `progress` can cancel their waits for the catalog.
impl Store {
    fn listings<'a>(&'a self, progress: &'a dyn Progress) -> Listings<'a> {
        Listings { folder: &self.folder, catalog: Catalog::new(&self.folder, progress) }
    }

    fn layers<'a>(&'a self, progress: &'a dyn Progress) -> Layers<'a> {
        Layers { folder: &self.folder, catalog: Catalog::new(&self.folder, progress), cache: &self.cache }
    }

    fn opener<'a>(&'a self, progress: &'a dyn Progress) -> Opener<'a> {
        Opener {
            folder: &self.folder,
            catalog: Catalog::new(&self.folder, progress),
            cache: &self.cache,
            listings: self.listings(progress),
            preloads: self.preloads,
            expansion: Expansion::default(),
        }
    }

    fn adder<'a>(&'a self, progress: &'a dyn Progress) -> Adder<'a> {
        Adder {
            folder: &self.folder,
            catalog: Catalog::new(&self.folder, progress),
            layers: self.layers(progress),
            listings: self.listings(progress),
        }
    }

    fn batch_adder<'a>(&'a self, progress: &'a dyn Progress) -> BatchAdder<'a> {
        BatchAdder {
            folder: &self.folder,
            catalog: Catalog::new(&self.folder, progress),
            listings: self.listings(progress),
            adder: self.adder(progress),
        }
    }

    fn bundles<'a>(&'a self, progress: &'a dyn Progress) -> Bundles<'a> {
        Bundles { catalog: Catalog::new(&self.folder, progress), layers: self.layers(progress) }
    }

    fn word_statistics<'a>(&'a self, progress: &'a dyn Progress) -> WordStatistics<'a> {
        WordStatistics {
            folder: &self.folder,
            cache: &self.cache,
            layers: self.layers(progress),
            bundles: self.bundles(progress),
        }
    }

    fn rewriter<'a>(&'a self, progress: &'a dyn Progress) -> Rewriter<'a> {
        Rewriter {
            folder: &self.folder,
            catalog: Catalog::new(&self.folder, progress),
            layers: self.layers(progress),
            listings: self.listings(progress),
        }
    }

    fn garbage_collector<'a>(&'a self, progress: &'a dyn Progress) -> GarbageCollector<'a> {
        GarbageCollector { folder: &self.folder, catalog: Catalog::new(&self.folder, progress) }
    }

    fn repairer<'a>(&'a self, progress: &'a dyn Progress) -> Repairer<'a> {
        Repairer { folder: &self.folder, catalog: Catalog::new(&self.folder, progress) }
    }
}
