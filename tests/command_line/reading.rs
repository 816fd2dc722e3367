use std::io::Write;

use crate::sandbox::Sandbox;

const CLEAN: &str = ">one first\nGATTACA\n>two\nACGTNacgt\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_way_of_writing_the_records_gives_them_back_clean() {
    let sandbox = Sandbox::new();
    let (head, tail) = CLEAN.as_bytes().split_at(14);
    let variants: Vec<Vec<u8>> = vec![
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        format!("\u{feff}{CLEAN}").into(),
        "; notes\n\n> one first \n  1 GATT ACA\n# more\n\n>two\nAC\nGTN\t\nacgt\n".into(),
        "@one first\nGATT\nACA\n+one first\n@III\n+II\n\n@two\nACGTNacgt\n+\n+IIIIIIII\n".into(),
        [gzip(head), gzip(b""), gzip(tail)].concat(),
    ];
    for (number, variant) in variants.iter().enumerate() {
        sandbox.write(&format!("variant{number}"), variant);
        assert_eq!(sandbox.run(&format!("extract variant{number}")), CLEAN, "variant {number}");
    }
}

#[test]
fn malformed_files_are_refused_with_their_line_and_nothing_is_stored() {
    let sandbox = Sandbox::new();
    let zipped = gzip(CLEAN.as_bytes());
    let cases: Vec<(&[u8], &[&str])> = vec![
        (b"", &["no sequence"]),
        (b">one\n", &["no sequence"]),
        (b"Call me Ishmael.\n", &["line 1", "--alphabet text"]),
        (b">one\nACGT>two\nACGT\n", &["line 2", "'>'"]),
        (b">one\nACGT\n>one again\nACGT\n", &["line 3", "line 1", "--rename-duplicates"]),
        (b"@one\nACGT\n+\nII", &["line 4", "ends inside"]),
        (b"@one\nACGT\n+\nIIIII\n", &["line 4", "qualities"]),
        (b"@one\nACGT\n+two\nIIII\n", &["line 3"]),
        (&zipped[..zipped.len() - 5], &["truncated"]),
    ];
    for (content, parts) in cases {
        sandbox.write("bad.fa", content);
        sandbox.fails("index bad.fa", 1, &[&["bad.fa"], parts].concat());
    }
    assert!(!sandbox.path("store").exists());
}

#[test]
fn repeated_names_can_be_numbered() {
    let sandbox = Sandbox::new();
    sandbox.write("twice.fa", ">a\nAC\n>a\nAC\n>a_2\nAC\n");
    assert_eq!(sandbox.rows("search twice.fa AC --rename-duplicates", "record"), ["a", "a_3", "a_2"]);
}

#[test]
fn the_alphabet_is_detected_and_stated() {
    let sandbox = Sandbox::new();
    for (letters, alphabet) in [
        (format!("{}ACGT", "N".repeat(100_000)), "dna"),
        ("MKVLAAG".to_owned(), "protein"),
        ("acguRYacgu".to_owned(), "dna"),
    ] {
        sandbox.write("one.fa", format!(">one\n{letters}\n"));
        assert!(sandbox.notes("index one.fa --force").contains(alphabet));
    }
}
