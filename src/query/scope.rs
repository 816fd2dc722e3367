//! The datasets that a query runs over: one, or each member of a collection in turn.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

use super::batch::Failures;
use crate::error::{Error, Result};
use crate::file::Form;
use crate::output::{OutputFile, Row, Rows, Sink};
use crate::progress::{NotesOnly, Progress, SharedProgress, check_cancelled};
use crate::sequence::ReadOptions;
use crate::store::{Dataset, Expansion, Listing, Origin, Store, has_no_file, masking_does_not_apply};

/// One of several equal, contiguous runs of a list. It is written `I/N`, with I counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    of: u32,
}

impl Shard {
    /// The run `number` of so many. Fails unless `number` lies in 1 to `of`.
    pub fn new(number: u32, of: u32) -> Result<Self> {
        if (1..=of).contains(&number) { Ok(Self { number, of }) } else { Err(Self::invalid(&format!("{number}/{of}"))) }
    }

    fn invalid(written: &str) -> Error {
        Error::invalid("shard", written, "is not I/N, with I from 1 to N")
    }

    pub(crate) fn range(self, items: usize) -> Range<usize> {
        let boundary = |shards: u32| items * shards as usize / self.of as usize;
        boundary(self.number - 1)..boundary(self.number)
    }
}

/// The whole list.
impl Default for Shard {
    fn default() -> Self {
        Self { number: 1, of: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let numbers = written.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        numbers.map_or_else(|| Err(Self::invalid(written)), |(number, of)| Self::new(number, of))
    }
}

/// It is cheap to clone, and the clones share the dataset once it is open.
#[derive(Clone)]
pub(crate) struct Scope {
    pub store: Store,
    /// What the user called it.
    pub written: OsString,
    pub reading: ReadOptions,
    pub progress: SharedProgress,
    members: Arc<Members>,
    /// Whether the query reads a sequence file besides the dataset, to which masking can apply.
    has_other_sequences: bool,
    /// Whether the query only looks words up, so that it needs no whole tree.
    is_in_place: bool,
}

type WriteRows<'a, R> = dyn FnMut(&Dataset, &dyn Progress, &mut Sink<'_, R>) -> Result<()> + 'a;

enum Members {
    /// One dataset, which is opened on first use and then kept.
    One(Origin, Mutex<Option<Arc<Dataset>>>),
    /// The members of a collection, which are open one at a time.
    Listed(Vec<Listing>),
}

impl Scope {
    pub fn new(
        store: Store,
        written: &OsStr,
        reading: ReadOptions,
        shard: Shard,
        progress: SharedProgress,
    ) -> Result<Self> {
        let members = match collection_name(written) {
            Some(name) => {
                let mut members = store.members(name)?;
                Members::Listed(members.drain(shard.range(members.len())).collect())
            }
            None if shard.range(1).is_empty() => Members::Listed(Vec::new()),
            None => Members::One(store.locate(written)?, Mutex::default()),
        };
        Ok(Self {
            store,
            written: written.to_owned(),
            reading,
            progress,
            members: Arc::new(members),
            has_other_sequences: false,
            is_in_place: false,
        })
    }

    pub fn of_dataset(store: Store, dataset: Dataset, reading: ReadOptions, progress: SharedProgress) -> Self {
        let members = Arc::new(Members::One(Origin::InMemory, Mutex::new(Some(Arc::new(dataset)))));
        Self {
            store,
            written: OsString::new(),
            reading,
            progress,
            members,
            has_other_sequences: false,
            is_in_place: false,
        }
    }

    pub fn source(&self) -> Option<OsString> {
        match &*self.members {
            Members::One(Origin::IndexFile(path) | Origin::SequenceFile(path), _) => {
                Some(std::path::absolute(path).ok()?.into())
            }
            Members::One(Origin::Stream(_) | Origin::InMemory, _) => None,
            Members::One(Origin::Named(_), _) | Members::Listed(_) => Some(self.written.clone()),
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(&*self.members, Members::One(_, opened) if opened.lock().unwrap_or_else(PoisonError::into_inner).is_some())
    }

    pub fn collection(&self) -> Option<&str> {
        collection_name(&self.written)
    }

    /// The name of `dataset`, if it is a member of a collection. Formats with no column for it then carry it elsewhere.
    pub fn member_name<'a>(&self, dataset: &'a Dataset) -> Option<&'a str> {
        self.collection().map(|_| dataset.name())
    }

    /// The members of a collection. One dataset has none.
    pub fn listings(&self) -> &[Listing] {
        if let Members::Listed(listings) = &*self.members { listings } else { &[] }
    }

    /// Fails for a collection, of which `what` cannot be made.
    pub fn refuse_collection(&self, what: &str) -> Result<()> {
        self.collection()
            .map_or(Ok(()), |_| Err(Error::conflict(format!("{what} takes one dataset, not a collection"))))
    }

    /// Says that the query reads another sequence file, so that masking has a use even if the dataset is indexed.
    pub fn with_other_sequences(self, has_other_sequences: bool) -> Self {
        Self { has_other_sequences, ..self }
    }

    /// Says whether the query can be answered from a compressed file where it lies.
    pub fn in_place(self, is_in_place: bool) -> Self {
        Self { is_in_place, ..self }
    }

    /// How a dataset of this query is opened.
    pub fn expansion(&self) -> Expansion {
        Expansion { only_if_needed: self.is_in_place, in_memory: false }
    }

    /// The collection without the members that have `failed`.
    pub fn without(&self, failed: &[(String, Error)]) -> Self {
        let sound = self.listings().iter().filter(|listing| failed.iter().all(|(name, _)| *name != listing.name));
        Self { members: Arc::new(Members::Listed(sound.cloned().collect())), ..self.clone() }
    }

    pub fn check_masking(&self) -> Result<()> {
        let is_indexed = if let Members::One(origin, _) = &*self.members {
            origin.is_indexed()
        } else {
            self.collection().is_some()
        };
        if self.reading.skip_masked && is_indexed && !self.has_other_sequences {
            Err(masking_does_not_apply(&self.written))
        } else {
            Ok(())
        }
    }

    /// Fails if standard input is named twice, among the dataset and the other `inputs` of a query.
    pub fn check_standard_input<'a>(&'a self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        let all = inputs.into_iter().chain([Path::new(&self.written)]);
        if all.filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Error::conflict("standard input can hold the dataset or one other file, not both"));
        }
        Ok(())
    }

    /// The one dataset, opened. It is `None` for a collection.
    pub fn single(&self) -> Result<Option<Arc<Dataset>>> {
        self.check_masking()?;
        let Members::One(origin, opened) = &*self.members else { return Ok(None) };
        // Opening runs parallel work, during which this thread may take up another query, so no lock is held over it.
        let kept = || opened.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(dataset) = kept().as_ref().filter(|dataset| self.is_in_place || dataset.index().is_whole()) {
            return Ok(Some(Arc::clone(dataset)));
        }
        let dataset = self.store.open_origin(origin.clone(), &self.reading, self.expansion(), &*self.progress)?;
        self.progress.end();
        Ok(Some(Arc::clone(kept().insert(Arc::new(dataset)))))
    }

    /// Has `work` take each dataset, which fails if its reads meet damage. In a collection, a member that fails is
    /// reported and the rest go on.
    pub fn for_each(&self, work: &mut dyn FnMut(&Dataset, &dyn Progress) -> Result<()>) -> Result<()> {
        let mut work = |dataset: &Dataset, progress: &dyn Progress| {
            let outcome = work(dataset, progress);
            dataset.index().check_reads().and(outcome)
        };
        if let Some(dataset) = self.single()? {
            return work(&dataset, &*self.progress);
        }
        // Expanded copies of a thousand members would fill the disk.
        let (expansion, mut is_noted) = (Expansion { in_memory: true, ..self.expansion() }, false);
        self.for_each_listing(&mut |listing, progress| {
            let dataset =
                self.store.open_origin(Origin::Named(listing.clone()), &ReadOptions::default(), expansion, progress)?;
            let is_expanded =
                dataset.index().is_whole() && dataset.file().is_some_and(|file| file.form != Form::Mapped);
            if is_expanded && !std::mem::replace(&mut is_noted, true) {
                progress.note("this needs the whole tree, so compressed members are expanded in memory, one at a time");
            }
            work(&dataset, progress)
        })
    }

    /// Like [`for_each`](Self::for_each), for work that makes rows. No row that may rest on damage is handed on.
    pub fn write_each<R: Row>(&self, sink: &mut Sink<'_, R>, work: &mut WriteRows<'_, R>) -> Result<()> {
        self.for_each(&mut |dataset, progress| {
            sink.watching(dataset.index().damage(), |sink| work(dataset, progress, sink))
        })
    }

    /// Like [`for_each`](Self::for_each), for work that needs only the name of each dataset.
    pub fn for_each_name(&self, work: &mut dyn FnMut(&OsStr, &dyn Progress) -> Result<()>) -> Result<()> {
        self.check_masking()?;
        match *self.members {
            Members::One(Origin::InMemory, _) => Err(has_no_file()),
            Members::One(..) => work(&self.written, &*self.progress),
            Members::Listed(_) => self.for_each_listing(&mut |listing, progress| work(listing.name.as_ref(), progress)),
        }
    }

    /// Progress counts whole members here, so the phases within each are not shown.
    fn for_each_listing(&self, work: &mut dyn FnMut(&Listing, &dyn Progress) -> Result<()>) -> Result<()> {
        let (listings, progress) = (self.listings(), &*self.progress);
        let mut failures = Failures::new(progress);
        progress.begin(&format!("{} datasets", listings.len()), Some(listings.len() as u64));
        for listing in listings {
            check_cancelled(progress)?;
            failures.count_or_stop(&listing.name, work(listing, &NotesOnly(progress)))?;
            progress.advance(1);
        }
        progress.end();
        failures.finish("datasets")
    }

    /// Rows that `produce` makes of the whole scope.
    pub fn rows<R: Row>(self, produce: impl FnOnce(&Self, &mut Sink<'_, R>) -> Result<()> + Send + 'static) -> Rows<R> {
        Rows::new(Arc::clone(&self.progress), move |sink| produce(&self, sink))
    }

    /// Rows that `produce` makes of each dataset in turn.
    pub fn rows_of_each<R: Row>(
        self,
        mut produce: impl FnMut(&Self, &Dataset, &dyn Progress, &mut Sink<'_, R>) -> Result<()> + Send + 'static,
    ) -> Rows<R> {
        self.rows(move |scope, sink| {
            scope.write_each(sink, &mut |dataset, progress, sink| produce(scope, dataset, progress, sink))
        })
    }

    /// Starts a file that must be neither the dataset nor one of the other `inputs`.
    pub fn create_file<'a>(
        &'a self,
        path: &Path,
        inputs: impl IntoIterator<Item = &'a Path>,
        force: bool,
    ) -> Result<OutputFile> {
        let inputs: Vec<_> = inputs.into_iter().chain([Path::new(&self.written)]).collect();
        OutputFile::create(&self.store, path, &inputs, force)
    }
}

fn collection_name(written: &OsStr) -> Option<&str> {
    written.to_str()?.strip_prefix('@')
}

impl fmt::Debug for Scope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.written.fmt(formatter)
    }
}
