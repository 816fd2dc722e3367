use std::fs;

use super::sample::{Sample, samples};
use crate::scratch::Scratch;
use crate::search::{SearchOptions, search};
use crate::sequence::Alphabet;
use crate::stats::{Model, RankOptions, ScoreOptions, Scorer};
use crate::tree::Layout;
use crate::{Error, Form, Index, SaveOptions, Silent};

const FORMS: [Form; 3] = [Form::Mapped, Form::Compressed, Form::Lean];

pub fn bytes_of(index: &Index, form: Form) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    index.save(folder.path().join("index"), &SaveOptions { form, force: false }, &Silent).unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "nothing else is left");
    fs::read(folder.path().join("index")).unwrap()
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_pieces_nor_a_trip_through_another_form() {
    for sample in samples(12, 30_000) {
        let usual = Index::build(sample.sequences(), &Silent).unwrap();
        let layout = Layout {
            suffixes_per_bucket: 50,
            max_dealt: 5000,
            max_sorted: 300,
            max_held: 2000,
            spills_leaves: true,
            cover_bits: 2,
            ..Layout::default()
        };
        let mut scratch = Scratch::unused();
        scratch.chunk = 256;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        let cut_up =
            pool.install(|| Index::build_with(usual.digest(), sample.sequences(), layout, &scratch, &Silent)).unwrap();
        let folder = tempfile::tempdir().unwrap();
        for (form, other) in FORMS.into_iter().zip(FORMS.into_iter().cycle().skip(1 + sample.seed as usize / 4 % 2)) {
            assert!(bytes_of(&usual, form) == bytes_of(&cut_up, form), "seed {}", sample.seed);
            let (path, direct) =
                (folder.path().join(format!("{other:?}")), folder.path().join(format!("direct {form:?}")));
            Index::create(
                &direct,
                sample.sequences(),
                &Default::default(),
                &SaveOptions::default().form(form),
                &Silent,
            )
            .unwrap();
            assert!(fs::read(direct).unwrap() == bytes_of(&usual, form), "seed {}", sample.seed);
            fs::write(&path, bytes_of(&usual, other)).unwrap();
            assert!(bytes_of(&Index::open(&path).unwrap(), form) == bytes_of(&usual, form), "seed {}", sample.seed);
        }
    }
}

#[test]
fn truncated_foreign_and_newer_files_are_refused_as_such() {
    let folder = tempfile::tempdir().unwrap();
    let open = |bytes: &[u8]| {
        fs::write(folder.path().join("file"), bytes).unwrap();
        Index::open(folder.path().join("file")).unwrap_err()
    };
    for form in FORMS {
        let mut bytes = bytes_of(&Sample::of(Alphabet::Dna, &["GATTACA"]).index(), form);
        for length in (1..bytes.len()).filter(|length| *length < 100 || length % 13 == 0) {
            assert!(matches!(open(&bytes[..length]), Error::Truncated { .. }), "{length} bytes");
        }
        assert!(matches!(open(&[&bytes[..], b"\n"].concat()), Error::Damaged { .. }));
        bytes[8] = 3;
        assert!(matches!(open(&bytes), Error::NewerFormat { version: 3, .. }));
    }
    assert!(matches!(open(b">lambda\nACGT\n"), Error::NotAnIndex { .. }));
    assert!(matches!(open(b""), Error::NotAnIndex { .. }));
}

/// Runs every kind of query. On a damaged file the answers may be anything, but they must come.
pub fn exercise(index: &Index, word: &[u8]) {
    let tree = index.tree();
    for (_, node) in tree.root().preorder(usize::MAX) {
        std::hint::black_box((node.label(), node.suffix_link(), node.child(word[0])));
    }

    search(&tree, word, &SearchOptions::default())
        .unwrap()
        .iter()
        .for_each(|hit| _ = tree.text().record(hit.region.record));
    let scorer = Scorer::new(&tree, &Default::default()).unwrap();
    let options = RankOptions { lengths: Some("1-".parse().unwrap()), ..RankOptions::default() };
    for score in scorer
        .rank(&options, &Silent)
        .unwrap()
        .iter(tree.text())
        .map(|(_, score)| score)
        .chain(scorer.score_prefixes(word).unwrap())
    {
        std::hint::black_box(score.significance().map(|significance| significance.e_value.to_string()));
    }
    if let Ok(spelling) = index.spelling() {
        tree.text().records().for_each(|record| spelling.write_fasta(record.region, std::io::sink()).unwrap());
    }
}

#[test]
fn verify_catches_a_flipped_bit_anywhere_and_queries_survive_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("damaged");
    let dna = format!("GATTACAnnGATTACAGATC{}", "AC".repeat(110));
    for mut sample in
        [Sample::of(Alphabet::Dna, &[&dna, "uuaCRG"]), Sample::of(Alphabet::Protein, &["MKVLAAGAKVLXMKV", "AAGA"])]
    {
        let index = Index::build(sample.sequences(), &Silent).unwrap();
        for form in FORMS {
            let bytes = bytes_of(&index, form);
            for offset in 0..bytes.len() {
                let mut damaged = bytes.clone();
                damaged[offset] ^= 1 << sample.random.u8(..8);
                let _ = fs::remove_file(&path);
                fs::write(&path, damaged).unwrap();
                assert!(Index::verify(&path, &Silent).is_err(), "byte {offset} of {form:?}");
                if let Ok(index) = Index::open(&path) {
                    exercise(&index, b"AGA");
                }
            }
        }
    }
}

/// The fuzzer found that these make words shorter than their nodes say.
#[test]
fn a_ranking_survives_depths_that_pass_the_end_of_the_text() {
    let folder = tempfile::tempdir().unwrap();
    for (offset, byte) in [(1629, 255), (1618, 187)] {
        let mut bytes = include_bytes!("../../fixtures/format-1/tiny.bst").to_vec();
        bytes[offset] = byte;
        let path = folder.path().join(offset.to_string());
        fs::write(&path, bytes).unwrap();
        let index = Index::open(&path).unwrap();
        assert!(matches!(index.check(), Err(Error::Damaged { .. })));
        let tree = index.tree();
        for (model, under) in [(Model::Markov(1), true), (Model::Maximal, false)] {
            let scorer = Scorer::new(&tree, &ScoreOptions { model, ..ScoreOptions::default() }).unwrap();
            let options = RankOptions { lengths: Some("3-6".parse().unwrap()), under, ..RankOptions::default() };
            assert!(scorer.rank(&options, &Silent).unwrap().iter(tree.text()).count() > 0);
        }
    }
}
