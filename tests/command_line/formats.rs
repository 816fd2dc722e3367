//! What each released format wrote still opens, whole.

use std::fs;

use crate::sandbox::{Sandbox, fixture};

/// Each must answer from a stored layer, as the sequence file does from none.
fn assert_layers_answer(sandbox: &Sandbox, dataset: &str) {
    for query in ["tree DATASET --bundle 2:1", "words DATASET --bundle 2:1 --length 4", "words DATASET --length 2-"] {
        let stored = query.replace("DATASET", dataset);
        assert!(!sandbox.notes(&stored).contains("bundle"), "{stored} built or ignored a layer");
        assert_eq!(sandbox.run(&stored), sandbox.run(&query.replace("DATASET", "tiny.fa --store fresh")));
    }
    let layers = sandbox.rows(&format!("info {dataset}"), "key value").swap_remove(12);
    assert!(layers.contains("annotation z:") && layers.contains("bundle 2:1"), "{layers}");
}

#[test]
fn files_of_each_format() {
    for (version, name) in [(1, "tiny.bst"), (1, "tiny.bstz"), (2, "tiny.bst"), (2, "tiny.bstz")] {
        let sandbox = Sandbox::new();
        sandbox.write(name, fs::read(fixture(&format!("format-{version}")).join(name)).unwrap());
        sandbox.run(&format!("verify {name}"));
        assert_eq!(sandbox.run(&format!("extract {name}")).as_bytes(), sandbox.read("tiny.fa"));
        assert_eq!(sandbox.rows(&format!("search {name} GATTACA"), "record start"), ["one 1", "one 8", "two 15"]);
        let nodes = |dataset: &str| sandbox.rows(&format!("tree {dataset}"), "word count");
        assert_eq!(nodes(name), nodes("tiny.fa"));
        assert!(sandbox.rows(&format!("info {name}"), "key value").contains(&format!("format_version {version}")));
        assert_layers_answer(&sandbox, name);
    }
}

#[test]
fn lean_files_of_format_2() {
    let sandbox = Sandbox::new();
    sandbox.write("copies.fa", format!(">copies\n{}\n>other\nGATTNACA\n", "GATTACAGATTC".repeat(200)));
    for (name, form) in [("tiny", "form lean"), ("copies", "form lean by runs")] {
        let file = format!("{name}.bstz");
        sandbox.write(&file, fs::read(fixture(&format!("format-2/{name}-lean.bstz"))).unwrap());
        sandbox.run(&format!("verify {file}"));
        assert_eq!(sandbox.rows(&format!("info {file}"), "key value").pop().unwrap(), form);
        for query in ["extract X", "search X GATTACA --mismatches 1", "tree X --depth 20"] {
            assert_eq!(
                sandbox.run(&query.replace('X', &file)),
                sandbox.run(&query.replace('X', &format!("{name}.fa")))
            );
        }
    }
}

#[test]
fn a_store_of_format_1() {
    let (sandbox, store) = (Sandbox::new(), fixture("format-1/store"));
    sandbox
        .write("store/catalog.redb", zstd::decode_all(&fs::read(store.join("catalog.redb.zst")).unwrap()[..]).unwrap());
    sandbox.write("store/names.log", fs::read(store.join("names.log")).unwrap());
    for folder in ["indexes", "layers"] {
        for file in fs::read_dir(store.join(folder)).unwrap().map(Result::unwrap) {
            sandbox.write(&format!("store/{folder}/{}", file.file_name().display()), fs::read(file.path()).unwrap());
        }
    }
    let assert_whole = || {
        assert_eq!(sandbox.rows("list @all", "dataset alphabet length"), ["peptide protein 10", "tiny dna 317"]);
        sandbox.run("verify @all");
        assert_eq!(sandbox.rows("search peptide IAK", "record start"), ["peptide 6"]);
        assert_layers_answer(&sandbox, "tiny");
    };
    assert_whole();
    sandbox.run("index lambda.fa");
    sandbox.run("gc");
    assert_whole();
    fs::remove_file(sandbox.path("store/catalog.redb")).unwrap();
    sandbox.run("repair");
    assert_whole();
    sandbox.run("compress @all");
    assert_whole();
    sandbox.run("compress @all --lean");
    assert_eq!(sandbox.rows("repeats peptide --min-length 1", "word"), ["A", "K"]);
    assert_eq!(sandbox.run("extract tiny").as_bytes(), sandbox.read("tiny.fa"));
}
