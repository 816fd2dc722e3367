//! Reads any bytes as each kind of file that users supply.
#![no_main]

use std::io::Write;

use bustree::Silent;
use bustree::bundle::Relation;
use bustree::sequence::{Alphabet, Input, Queries, QueryBatch, ReadOptions, Sequences};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(data).unwrap();
    let path = file.path();
    for alphabet in [None, Some(Alphabet::Text)] {
        let mut options = ReadOptions::default();
        (options.alphabet, options.rename_duplicates) = (alphabet, true);
        let _ = Sequences::read(&[path], &options, &Silent);

        let alphabet = alphabet.unwrap_or(Alphabet::Dna);
        let _ = Queries::open(path, alphabet, &Silent).and_then(|mut queries| queries.read(&mut QueryBatch::default()));
        let _ = Relation::parse(alphabet, path);
    }
    let _ = Input::read_manifest(path, &Silent);
});
