//! Uses the library as an outside program would.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bustree::rows::{ColumnType, Hit, Row};
use bustree::{Datasets, Error, Format, Indexer, OpenOptions, Progress, Store};

fn phages() -> (tempfile::TempDir, Store, Datasets) {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::at(folder.path());
    Indexer::new(&store).collection("all").index_each(["fixtures/lambda.fa", "fixtures/tiny.fa"]).unwrap();
    let datasets = OpenOptions::new().store(&store).open("@all").unwrap();
    (folder, store, datasets)
}

#[test]
fn typed_rows_are_the_rows_of_the_table() {
    let (_folder, _, phages) = phages();
    let search = phages.search(["GA", "TTAC"]).named("named", "GATTAC").mismatches(1);
    let mut table = Vec::new();
    search.clone().rows().write(Format::Tsv, &mut table).unwrap();

    let mut expected = "dataset\tpattern\trecord\tstart\tend\tstrand\tdistance\n".to_owned();
    let hits = search.rows().to_vec().unwrap();
    assert!(hits.len() > 30_000);
    for Hit { dataset, pattern, record, start, end, strand, distance, .. } in hits {
        let strand = if strand == bustree::sequence::Strand::Forward { '+' } else { '-' };
        expected += &format!("{dataset}\t{pattern}\t{record}\t{start}\t{end}\t{strand}\t{distance}\n");
    }
    assert!(String::from_utf8(table).unwrap() == expected);
    assert_eq!((Hit::COLUMNS[3].name, Hit::COLUMNS[3].kind), ("start", ColumnType::Integer));
}

#[test]
fn a_callback_can_stop_a_query_with_its_own_error() {
    let (_folder, _, phages) = phages();
    let mut taken = 0;
    let outcome = phages.search(["A"]).rows().try_for_each(|_| {
        taken += 1;
        if taken < 3 { Ok(()) } else { Err(Box::<dyn std::error::Error>::from("enough")) }
    });
    assert_eq!((outcome.unwrap_err().to_string(), taken), ("enough".to_owned(), 3));
}

#[test]
fn a_member_that_fails_leaves_the_rows_of_the_others() {
    let (_folder, store, phages) = phages();
    std::fs::write(store.find("lambda").unwrap().unwrap().path, "overwritten").unwrap();
    let mut counted = Vec::new();
    let outcome = phages.search(["GATTACA"]).counts().for_each(|row| counted.push((row.dataset, row.count)));
    assert_eq!(counted, [("tiny".to_owned(), 3)]);
    assert!(
        matches!(outcome, Err(Error::Incomplete { failures, .. }) if failures.len() == 1 && failures[0].0 == "lambda")
    );
}

#[test]
fn progress_cancels_a_query_part_way() {
    struct AfterRows(AtomicUsize);

    impl Progress for AfterRows {
        fn is_cancelled(&self) -> bool {
            self.0.load(Relaxed) > 0
        }
    }

    let (_folder, _, phages) = phages();
    let progress = Arc::new(AfterRows(AtomicUsize::new(0)));
    let outcome =
        phages.with_progress(progress.clone()).search(["N"]).rows().for_each(|_| _ = progress.0.fetch_add(1, Relaxed));
    assert!(matches!(outcome, Err(Error::Cancelled)));
    assert!((1..48_502).contains(&progress.0.load(Relaxed)));
}

#[test]
fn messages_name_options_and_not_flags() {
    let (folder, store, phages) = phages();
    std::fs::write(folder.path().join("twice.fa"), ">a\nAC\n>a\nGT\n").unwrap();
    let repeated = Indexer::new(&store).index([folder.path().join("twice.fa")]).unwrap_err();
    assert_eq!(repeated.options(), ["rename_duplicates"]);
    assert!(!repeated.to_string().contains("--"));
    assert!(matches!(phages.info().write(Format::Bed, Vec::new()), Err(Error::Conflict { .. })));
}
