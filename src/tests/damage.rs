//! A query on a damaged file gives the right answer, or names the damage before it gives a wrong row.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use fastrand::Rng;

use crate::sequence::{Alphabet, Sequences};
use crate::{Datasets, Error, Form, Format, Index, OpenOptions, Result, SaveOptions, Silent, Store};

type Query = fn(&Datasets, &[u8], &mut Vec<u8>) -> Result<()>;

/// Each reads only a part of the file. It is given 40 letters of the text.
const QUERIES: [Query; 8] = [
    |dataset, letters, output| dataset.search([&letters[..6], &letters[..20]]).rows().write(Format::Tsv, output),
    |dataset, letters, output| dataset.search([&letters[..24]]).mismatches(2).rows().write(Format::Tsv, output),
    |dataset, letters, output| dataset.search([letters]).edits(1).rows().write(Format::Sam, output),
    |dataset, letters, output| dataset.score([&letters[..7], &letters[9..30]]).rows().write(Format::Tsv, output),
    |dataset, letters, output| dataset.matches([""; 0]).sequence("query", letters).rows().write(Format::Tsv, output),
    |dataset, letters, output| {
        dataset.matches([""; 0]).sequence("query", letters).statistics().write(Format::Tsv, output)
    },
    |dataset, _, output| dataset.extract().region("r0:3-40").rows().write(Format::Fasta, output),
    |dataset, _, output| dataset.info().write(Format::Tsv, output),
];

/// Files of each form, and one by runs, each with some letters of its text.
fn files(folder: &Path, length: usize) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let mut random = Rng::with_seed(1);
    let genome: Vec<u8> = (0..length).map(|_| b"ACGT"[random.usize(..4)]).collect();
    let file = |(number, (form, copies)): (usize, (Form, usize))| {
        let (mut sequences, path) = (Sequences::new(Alphabet::Dna), folder.join(number.to_string()));
        let own = &genome[..if copies > 1 { (length / 50).max(150) } else { length }];
        sequences.push("r0", own.repeat(copies)).unwrap();
        sequences.push("r1 other", "ACGTnnGATTACA").unwrap();
        Index::create(&path, sequences, &Default::default(), &SaveOptions::default().form(form), &Silent).unwrap();
        assert_eq!(crate::file::Container::open(&path).unwrap().has_runs(), copies > 1);
        (path, own[100..140].to_vec())
    };
    [(Form::Mapped, 1), (Form::Compressed, 1), (Form::Lean, 1), (Form::Lean, 60)]
        .into_iter()
        .enumerate()
        .map(file)
        .collect()
}

/// Applies each of `flips` in turn, and runs one query after each. Returns how many were refused.
fn refusals(path: &Path, letters: &[u8], flips: impl Iterator<Item = (u64, u8)>) -> usize {
    let (store, file) =
        (Store::at(path.with_extension("store")), File::options().read(true).write(true).open(path).unwrap());
    let run = |query: Query| {
        let mut output = Vec::new();
        let outcome =
            OpenOptions::new().store(&store).open(path).and_then(|dataset| query(&dataset, letters, &mut output));
        (outcome, output)
    };
    let expected = QUERIES.map(|query| run(query)).map(|(outcome, output)| outcome.map(|()| output).unwrap());
    let mut refused = 0;
    for (number, (offset, mask)) in flips.enumerate() {
        let mut byte = [0];
        file.read_exact_at(&mut byte, offset).unwrap();
        file.write_all_at(&[byte[0] ^ mask], offset).unwrap();
        let (query, expected) = (QUERIES[number % QUERIES.len()], &expected[number % QUERIES.len()]);
        match run(query) {
            (Ok(()), output) => assert!(output == *expected, "a wrong answer at byte {offset} of {}", path.display()),
            // Without its magic number, the file is taken for sequences and refused as such.
            (Err(Error::Damaged { .. } | Error::Truncated { .. } | Error::NewerFormat { .. }), output) => {
                assert!(expected.starts_with(&output), "a wrong row at byte {offset} of {}", path.display());
                refused += 1;
            }
            (Err(error), output) => assert!(offset < 8 && output.is_empty(), "byte {offset}: {error}"),
        }
        file.write_all_at(&byte, offset).unwrap();
    }
    refused
}

#[test]
fn each_byte_of_a_small_file_is_flipped() {
    let folder = tempfile::tempdir().unwrap();
    for (path, letters) in files(folder.path(), 1500) {
        let size = path.metadata().unwrap().len();
        assert!(refusals(&path, &letters, (0..size).map(|offset| (offset, 0xff))) > size as usize / 3);
    }
}

#[test]
fn ten_thousand_bits_of_large_files_are_flipped() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(2));
    for (path, letters) in files(folder.path(), 100_000) {
        let size = path.metadata().unwrap().len();
        let refused = refusals(&path, &letters, (0..2500).map(|_| (random.u64(..size), 1 << random.u8(..8))));
        assert!((50..2450).contains(&refused), "{refused} refusals: a query must check some pages, and not all");
    }
}

#[test]
fn calls_that_cannot_fail_leave_word_of_the_damage() {
    let folder = tempfile::tempdir().unwrap();
    let (path, letters) = files(folder.path(), 100_000).swap_remove(0);
    // The packed letters come first, and 20,000 bytes into them are those of offset 80,000.
    File::options().write(true).open(&path).unwrap().write_all_at(b"damaged", 128 + 20_000).unwrap();
    let index = Index::open(&path).unwrap();
    assert_eq!(index.tree().find(letters).map(|node| node.count()), Some(1));
    index.check_reads().unwrap();
    index.tree().root().preorder(usize::MAX).for_each(|(_, node)| drop(node.label_range(0..1)));
    assert!(index.check_reads().unwrap_err().to_string().contains("section 'text.letters'"));
}
