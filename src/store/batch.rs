//! Indexes many files, one dataset each, in parallel within the memory available.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use super::add::Adder;
use super::add::Placed;
use super::batch_names::{distinct, with_stored_names};
use super::catalog::Catalog;
use super::folder::Folder;
use super::listing::Listings;
use super::name::check_name;
use super::queue::Queue;
use super::quiet::Quiet;
use super::rows::{DatasetRow, FileRow, SourceRow};
use super::stamp::{Stamp, source_key};
use super::tables::Tables;
use super::{AddOptions, Added, Outcome};
use crate::error::{Error, Result};
use crate::file::Container;
use crate::memory;
use crate::progress::{NotesOnly, Progress, check_cancelled};
use crate::sequence::{Digest, Input, ReadOptions, Sequences};
use crate::tree::Layout;

/// Names are entered together, since each commit waits for the disk.
const COMMIT_INTERVAL: Duration = Duration::from_millis(100);

/// A file that needs reading.
struct Job<'a> {
    input: &'a Input,
    key: Vec<u8>,
    stamp: Stamp,
}

impl<'a> Job<'a> {
    fn new(input: &'a Input, reading: &ReadOptions) -> Result<Self> {
        check_name(&input.name)?;
        Ok(Self { input, key: source_key(&input.path, reading)?, stamp: Stamp::of(&input.path)? })
    }

    /// The catalog's rows for this input, if it has not changed since it was indexed under its name.
    fn look_up(&self, tables: &Tables<'_>) -> Result<Option<(DatasetRow, FileRow)>> {
        let Some((dataset, file)) = tables.dataset(&self.input.name)? else { return Ok(None) };
        let digest = tables.get::<SourceRow>(&self.key)?.and_then(|row| row.digest_if_unchanged(self.stamp));
        Ok((digest == Some(Digest(dataset.digest))).then_some((dataset, file)))
    }
}

/// What is known of an input before it is read.
enum Survey<'a> {
    Done(Added),
    /// The file is already indexed, and only has to join the collection.
    Placed(Placed),
    ToRead(Job<'a>),
}

/// A written index file. It comes with the key and stamp of its source, if those can show later that the source is
/// unchanged.
type Stamped = (Placed, Option<(Vec<u8>, Stamp)>);

type Finished<'a> = (&'a Input, Result<Stamped>);

/// Adds many sequence files at once, each as a dataset of its own.
pub(super) struct BatchAdder<'a> {
    pub folder: &'a Folder,
    pub catalog: Catalog<'a>,
    pub listings: Listings<'a>,
    pub adder: Adder<'a>,
}

impl BatchAdder<'_> {
    pub fn add_each(
        &self,
        inputs: &[Input],
        reading: &ReadOptions,
        options: &AddOptions,
        progress: &dyn Progress,
        mut report: impl FnMut(&Input, Result<Added>),
    ) -> Result<()> {
        options.check("any")?;
        let _working = self.folder.begin_work(progress)?;
        let inputs = with_stored_names(&self.catalog, inputs, reading, progress)?;
        let distinct = distinct(&inputs, &mut report);
        // The catalog is locked only to copy its rows. Looking at the files can take minutes, and
        // would keep every writer waiting.
        let candidates: Vec<_> = distinct.iter().map(|input| Job::new(input, reading)).collect();
        let known: Vec<_> = self.catalog.read(|tables| {
            Ok(candidates.iter().map(|job| job.as_ref().ok().map(|job| job.look_up(tables))).collect())
        })?;
        let surveys = candidates
            .into_iter()
            .zip(known)
            .map(|(job, rows)| self.survey(job?, rows.transpose()?.flatten(), options, progress));
        let (mut jobs, mut finished) = (Vec::new(), Vec::new());
        for (input, survey) in distinct.into_iter().zip(surveys) {
            match survey {
                Ok(Survey::Done(added)) => report(input, Ok(added)),
                Ok(Survey::Placed(placed)) => finished.push((input, Ok((placed, None)))),
                Ok(Survey::ToRead(job)) => jobs.push((job, Layout::ample_memory(input.estimated_letters()))),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => report(input, Err(error)),
            }
        }
        self.commit(finished, options, &mut report)?;
        if jobs.is_empty() {
            return Ok(());
        }

        progress.begin(&format!("indexing {} files", jobs.len()), Some(jobs.iter().map(|(_, memory)| memory).sum()));
        let queue = Queue::new(jobs, options.building.memory.unwrap_or_else(memory::available));
        let threads = rayon::current_num_threads();
        let workers = threads.min(queue.width());
        let (sender, receiver) = mpsc::channel();
        thread::scope(|scope| {
            let queue = &queue;
            let start_worker = |sender: mpsc::Sender<_>| {
                // Each worker has its own pool, because a thread that waits for a lock must not start on another file.
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads / workers).build().ok()?;
                let work = move || {
                    queue.work(|job, share| {
                        let placed = pool.install(|| self.run(&job, share, reading, options, progress));
                        progress.advance(share);
                        sender.send((job.input, placed)).is_ok() && !progress.is_cancelled()
                    });
                };
                thread::Builder::new().spawn_scoped(scope, work).ok()
            };
            // If the system refuses some threads, the workers that did start take all the files.
            if vec![sender; workers].into_iter().map_while(start_worker).count() == 0 {
                let mut outcome = Ok(());
                queue.work(|job, share| {
                    let placed = self.run(&job, share, reading, options, progress);
                    progress.advance(share);
                    outcome = self.commit(vec![(job.input, placed)], options, &mut report);
                    outcome.is_ok() && !progress.is_cancelled()
                });
                return outcome.and_then(|()| check_cancelled(progress));
            }
            let receiver = receiver;
            while let Ok(first) = receiver.recv() {
                let deadline = Instant::now() + COMMIT_INTERVAL;
                let more =
                    std::iter::from_fn(|| receiver.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok());
                self.commit([first].into_iter().chain(more).collect(), options, &mut report)?;
            }
            check_cancelled(progress)
        })
    }

    fn survey<'j>(
        &self,
        job: Job<'j>,
        rows: Option<(DatasetRow, FileRow)>,
        options: &AddOptions,
        progress: &dyn Progress,
    ) -> Result<Survey<'j>> {
        check_cancelled(progress)?;

        if let Some((dataset, file)) = rows
            && (file.compressed || !(options.compressed || options.lean))
        {
            let listing = self.listings.listing(&job.input.name, &dataset, &file)?;
            let is_there = listing.path.metadata().is_ok_and(|found| found.len() == file.bytes)
                && (!options.lean || Container::is_lean(&listing.path));
            if is_there && (!options.force || Container::is_sound(&listing.path, progress)?) {
                let is_member = options.collection.iter().all(|collection| dataset.collections.contains(collection));
                let placed = Placed { digest: listing.digest, file, was_written: false };
                return Ok(if is_member {
                    Survey::Done(Added { listing, outcome: Outcome::Unchanged })
                } else {
                    Survey::Placed(placed)
                });
            }
        }
        Ok(Survey::ToRead(job))
    }

    /// Reads and indexes one file. If memory is limited, the build uses only its `share`.
    fn run(
        &self,
        job: &Job<'_>,
        share: u64,
        reading: &ReadOptions,
        options: &AddOptions,
        progress: &dyn Progress,
    ) -> Result<Stamped> {
        let settled = job.stamp.is_settled();
        let (sequences, _) = Sequences::read_and_count_unknown(&[&job.input.path], reading, &NotesOnly(progress))?;
        let unchanged = settled && Stamp::of(&job.input.path)? == job.stamp;
        let mut options = options.clone();
        options.building.memory =
            options.building.memory.map(|cap| cap.min(share.max(options.building.min_memory(&sequences))));
        Ok((
            self.adder.place_sequences(&job.input.name, sequences, &options, &Quiet(progress))?,
            unchanged.then(|| (job.key.clone(), job.stamp)),
        ))
    }

    fn commit(
        &self,
        finished: Vec<Finished<'_>>,
        options: &AddOptions,
        report: &mut impl FnMut(&Input, Result<Added>),
    ) -> Result<()> {
        let mut placed = Vec::new();
        for (input, outcome) in finished {
            match outcome {
                Ok(outcome) => placed.push((input, outcome)),
                // The file is not at fault. The whole batch returns this error.
                Err(Error::Cancelled) => {}
                Err(error) => report(input, Err(error)),
            }
        }
        if placed.is_empty() {
            return Ok(());
        }
        let outcomes = self.catalog.write(|tables| {
            let mut enter = |(input, (placed, source)): &(&Input, Stamped)| {
                source.iter().try_for_each(|(key, stamp)| {
                    tables.put(key, &SourceRow { stamp: *stamp, digest: placed.digest.0 })
                })?;
                match self.adder.enter(tables, &input.name, placed, options) {
                    taken @ Err(Error::NameTaken { .. }) => Ok(taken),
                    entered => entered.map(Ok),
                }
            };
            placed.iter().map(&mut enter).collect::<Result<Vec<_>>>()
        })?;
        placed.iter().zip(outcomes).for_each(|((input, _), outcome)| report(input, outcome));
        Ok(())
    }
}
