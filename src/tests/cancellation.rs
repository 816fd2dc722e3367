//! Every long call stops at whichever of its checks is the first to see a cancellation, and leaves nothing half done.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::bundle::{BundleOptions, Construction, Labels, Relation};
use crate::repeats::{self, UniqueWords};
use crate::scratch::Scratch;
use crate::sequence::{Alphabet, Input, ReadOptions, Sequences, Strands};
use crate::stats::{RankOptions, ScoreOptions, Scorer};
use crate::store::AddOptions;
use crate::tree::Layout;
use crate::{
    Algorithm, AnnotationLayer, BuildOptions, BundleLayer, Error, Form, Index, Progress, Result, SaveOptions, Silent,
    Store,
};

/// Lets a number of checks pass, and cancels from the next one on.
struct CancelAfter {
    allowed: usize,
    checks: AtomicUsize,
}

impl CancelAfter {
    fn new(allowed: usize) -> Self {
        Self { allowed, checks: AtomicUsize::new(0) }
    }
}

impl Progress for CancelAfter {
    fn note(&self, message: &str) {
        assert!(!message.contains("cancelled"), "a fallback hid the cancellation: {message}");
    }

    fn is_cancelled(&self) -> bool {
        self.checks.fetch_add(1, Relaxed) >= self.allowed
    }
}

/// Runs `work` in a new folder, cancelled ever later, until it ends before it is cancelled. `inspect` sees the folder
/// after each cancellation.
#[track_caller]
fn cancel_throughout<T>(work: impl Fn(&Path, &dyn Progress) -> Result<T>, inspect: impl Fn(&Path)) {
    let mut allowed = 0;
    loop {
        let (folder, progress) = (tempfile::tempdir().unwrap(), CancelAfter::new(allowed));
        let outcome = work(folder.path(), &progress).map(drop);
        if progress.checks.into_inner() <= allowed {
            assert!(allowed > 0, "it never checks for cancellation");
            return outcome.unwrap();
        }
        assert!(matches!(outcome, Err(Error::Cancelled)), "after {allowed} checks: {outcome:?}");
        inspect(folder.path());
        allowed += 1 + allowed / 8;
    }
}

#[track_caller]
fn leaves_no_file<T>(work: impl Fn(&Path, &dyn Progress) -> Result<T>) {
    cancel_throughout(work, |folder| assert_eq!(files_under(folder), [] as [PathBuf; 0]));
}

#[track_caller]
fn leaves_a_sound_store<T>(work: impl Fn(&Store, &dyn Progress) -> Result<T>) {
    cancel_throughout(
        |folder, progress| work(&Store::at(folder), progress),
        |folder| {
            assert!(files_under(folder).iter().all(|path| path.extension().is_none_or(|end| end != "partial")));
            let store = Store::at(folder);
            for listing in store.list().unwrap() {
                store.verify(&listing.name, &ReadOptions::default(), &Silent).unwrap();
            }
        },
    );
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Random letters, and then a run of one letter, which takes the builder's paths for repeats.
fn letters(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..1500).map(|_| ['A', 'C', 'G', 'T'][random.usize(..4)]).chain(['A'; 300]).collect()
}

fn sequences() -> Sequences {
    let mut sequences = Sequences::new(Alphabet::Dna);
    sequences.push("one", letters(1)).and_then(|()| sequences.push("two", letters(2))).unwrap();
    sequences
}

#[test]
fn building_writing_and_verifying_stop() {
    let index = Index::build(sequences(), &Silent).unwrap();
    for algorithm in [Algorithm::Sorting, Algorithm::Ukkonen] {
        let building = BuildOptions::default().algorithm(algorithm);
        leaves_no_file(|folder, progress| {
            Index::create(folder.join("a.bst"), sequences(), &building, &SaveOptions::default(), progress)
        });
    }
    let spilling = Layout { max_sorted: 200, max_held: 500, spills_leaves: true, ..Layout::default() };
    leaves_no_file(|folder, progress| {
        Index::build_with(index.digest(), sequences(), spilling, &Scratch::new(folder, 0), progress)
    });
    for form in [Form::Mapped, Form::Compressed, Form::Lean] {
        let (saving, file) = (SaveOptions::default().form(form).force(true), tempfile::NamedTempFile::new().unwrap());
        leaves_no_file(|folder, progress| index.save(folder.join("a"), &saving, progress));
        index.save(file.path(), &saving, &Silent).unwrap();
        leaves_no_file(|_, progress| Index::verify(file.path(), progress));
    }
}

#[test]
fn reading_stops_whatever_the_compression() {
    use std::io::Write;
    let plain = format!(">one\n{}\n", letters(1)).into_bytes();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&plain).unwrap();
    for bytes in [gzip.finish().unwrap(), zstd::encode_all(&plain[..], 1).unwrap(), plain] {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(file.path(), bytes).unwrap();
        leaves_no_file(|_, progress| Sequences::read(&[file.path()], &ReadOptions::default(), progress));
    }
}

#[test]
fn queries_stop() {
    let index = Index::build(sequences(), &Silent).unwrap();
    let (tree, relation) = (index.tree(), Relation::differences(Alphabet::Dna, 2, 1).unwrap());
    for construction in [Construction::InverseLinks, Construction::Naive] {
        let options = BundleOptions::default().max_length(4).labels(Labels::Stored).construction(construction);
        leaves_no_file(|_, progress| BundleLayer::build(&index, &relation, &options, progress));
    }
    let (plain, ranking) = (ScoreOptions::default(), RankOptions::default().lengths("4".parse().ok()));
    for scoring in [plain, plain.strands(Strands::Both), plain.relation(&relation)] {
        let scorer = Scorer::new(&tree, &scoring).unwrap();
        leaves_no_file(|_, progress| scorer.rank(&ranking, progress));
        leaves_no_file(|_, progress| scorer.rank(&ranking.clone().under(true), progress));
    }
    let scorer = Scorer::new(&tree, &plain).unwrap();
    leaves_no_file(|_, progress| scorer.absent(None, progress, |_| Ok::<_, Error>(())));
    leaves_no_file(|_, progress| AnnotationLayer::build(&scorer, progress));
    leaves_no_file(|folder, progress| {
        AnnotationLayer::build_within(&scorer, 10_000, &Scratch::new(folder, 0), progress)
    });
    leaves_no_file(|_, progress| repeats::tandem_runs_until_cancelled(&tree, 4, progress));
    leaves_no_file(|_, progress| repeats::longest_common_until_cancelled(&tree, 2, progress));
    leaves_no_file(|_, progress| repeats::superstring_until_cancelled(&tree, progress));
    leaves_no_file(|_, progress| UniqueWords::find_until_cancelled(&tree, None, progress));
}

#[test]
fn the_work_of_a_store_stops_and_leaves_it_sound() {
    let sources = tempfile::tempdir().unwrap();
    for seed in 0..2 {
        fs::write(sources.path().join(format!("{seed}.fa")), format!(">one\n{}\n", letters(seed))).unwrap();
    }
    let inputs = Input::find(sources.path(), &Silent).unwrap();
    let (reading, adding) = (ReadOptions::default(), AddOptions::default());
    leaves_a_sound_store(|store, progress| {
        store.add_each(&inputs, &reading, &adding, progress, |_, added| assert!(added.is_ok(), "{added:?}"))
    });
    leaves_a_sound_store(|store, progress| store.open(&inputs[0].path, &reading, progress));
    let relation = Relation::differences(Alphabet::Dna, 2, 1).unwrap();
    leaves_a_sound_store(|store, progress| {
        store.add("a", sequences(), &adding, &Silent)?;
        store.compress("a", progress)?;
        store.bundle(&store.open("a", &reading, progress)?, &relation, Some(4), progress)
    });
}

#[test]
fn a_cancelled_check_does_not_take_a_file_for_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let (store, reading) = (Store::at(folder.path()), ReadOptions::default());
    store.add("a", sequences(), &AddOptions::default().compressed(true), &Silent).unwrap();
    store.open("a", &reading, &Silent).unwrap();
    let before = (store.list().unwrap(), files_under(&folder.path().join("cache")));
    let is_unchanged =
        |_: &Path| assert_eq!((store.list().unwrap(), files_under(&folder.path().join("cache"))), before);
    cancel_throughout(|_, progress| store.repair(progress), is_unchanged);
    cancel_throughout(|_, progress| store.verify("a", &reading, progress), is_unchanged);
}

#[test]
fn a_wait_for_a_lock_stops_and_does_not_keep_the_lock() {
    let folder = tempfile::tempdir().unwrap();
    let (store, adding) = (Store::at(folder.path()), AddOptions::default());
    let hold = |name: &str| {
        let file = File::create(folder.path().join(name)).unwrap();
        file.lock().unwrap();
        file
    };
    for name in ["work.lock", "catalog.lock"] {
        let _held = hold(name);
        assert!(matches!(store.add("a", sequences(), &adding, &CancelAfter::new(2)), Err(Error::Cancelled)));
    }
    store.add("a", sequences(), &adding, &Silent).unwrap();
    assert_eq!(store.repair(&Silent).unwrap().datasets, 1);

    let (_held, index) = (hold(".b.bst.partial"), Index::build(sequences(), &Silent).unwrap());
    let saved = index.save(folder.path().join("b.bst"), &SaveOptions::default(), &CancelAfter::new(2));
    assert!(matches!(saved, Err(Error::Cancelled)) && folder.path().join(".b.bst.partial").exists());
}
