use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::Sandbox;

const QUERIES: [&str; 3] = ["words X --length 8 --bundle 4:1", "tree X --depth 2", "extract X"];

fn answers(sandbox: &Sandbox, dataset: &str) -> [String; 3] {
    QUERIES.map(|query| query.replace('X', dataset)).map(|query| {
        assert!(!sandbox.notes(&query).contains("building"), "{query}");
        sandbox.run(&query)
    })
}

#[test]
fn an_export_carries_its_layers_to_a_colleague() {
    let mine = Sandbox::new();
    ["index lambda.fa", "bundle lambda 4:1 --max-length 8", "annotate lambda"]
        .iter()
        .for_each(|command| _ = mine.run(command));
    let expected = answers(&mine, "lambda");
    for file in ["lambda.bst", "lambda.bstz"] {
        mine.run(&format!("export lambda -o {file}"));
        // It is as readable as any new file.
        assert_eq!(
            mine.path(file).metadata().unwrap().permissions().mode(),
            mine.path("tiny.fa").metadata().unwrap().permissions().mode()
        );
        let theirs = Sandbox::new();
        theirs.write(file, mine.read(file));
        assert!(answers(&theirs, file) == expected);
        theirs.run(&format!("import {file} --collection phages"));
        fs::remove_file(theirs.path(file)).unwrap();
        theirs.run("gc");
        assert!(answers(&theirs, "lambda") == expected);
        theirs.run(&format!("export lambda -o {file}"));
        assert!(theirs.read(file) == mine.read(file));
    }
    mine.fails("export lambda.bst -o lambda.bst --force", 1, &["inputs"]);
}

#[test]
fn import_refuses_any_damage_and_stores_nothing() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    ["index tiny.fa", "bundle tiny 2:1"].iter().for_each(|command| _ = sandbox.run(command));
    for file in ["whole.bst", "whole.bstz"] {
        sandbox.run(&format!("export tiny -o {file}"));
        for round in 0..60 {
            let mut bytes = sandbox.read(file);
            let place = random.usize(..bytes.len());
            if round % 4 == 0 {
                bytes.truncate(place)
            } else {
                bytes[place] ^= 1 << random.u8(..8)
            }
            sandbox.write("damaged", bytes);
            sandbox.fails("import damaged --store other", 1, &["damaged"]);
            sandbox.fails("verify ./damaged --store other", 1, &["damaged"]);
        }
    }
    assert!(sandbox.files("other/indexes").is_empty());
}

#[test]
fn compress_keeps_only_the_compressed_form() {
    let sandbox = Sandbox::new();
    ["index lambda.fa", "bundle lambda 4:1 --max-length 8", "annotate lambda"]
        .iter()
        .for_each(|command| _ = sandbox.run(command));
    let expected = answers(&sandbox, "lambda");
    sandbox.run("compress lambda");
    sandbox.run("compress lambda");
    let files = [sandbox.files("store/indexes"), sandbox.files("store/layers")].concat();
    assert!(files.len() == 3 && files.iter().all(|file| file.ends_with(".bstz")), "{files:?}");
    assert!(answers(&sandbox, "lambda") == expected);
}

#[test]
fn gc_deletes_only_what_nothing_uses() {
    let sandbox = Sandbox::new();
    for command in [
        "index lambda.fa",
        "index tiny.fa",
        "index tiny.fa --name twin",
        "annotate lambda",
        "info ./tiny.fa",
        "remove lambda tiny",
    ] {
        sandbox.run(command);
    }
    sandbox.write("store/indexes/notes.txt", "not ours");
    sandbox.run("gc");
    assert_eq!(
        [sandbox.files("store/indexes").len(), sandbox.files("store/layers").len(), sandbox.files("store/cache").len()],
        [2, 0, 0]
    );
    sandbox.run("verify twin");
}

#[test]
fn the_cache_stays_under_its_cap() {
    let sandbox = Sandbox::new();
    for number in 0..6 {
        sandbox.write("changing.fa", format!(">version{number}\nGATTACA\n"));
        sandbox.run("info changing.fa --cache-size 10K");
    }
    let sizes: Vec<_> =
        sandbox.files("store/cache").iter().map(|file| sandbox.read(&format!("store/cache/{file}")).len()).collect();
    assert!(!sizes.is_empty() && sizes.iter().sum::<usize>() <= 10 << 10, "{sizes:?}");
}

#[test]
fn layers_made_for_a_file_are_kept_once_it_has_a_name() {
    let sandbox = Sandbox::new();
    ["bundle tiny.fa 2:1", "index tiny.fa", "gc"].iter().for_each(|command| _ = sandbox.run(command));
    assert!(sandbox.rows("info tiny", "key value").contains(&"layers bundle 2:1".to_owned()));
    assert!(sandbox.notes("bundle tiny 2:1 --max-length 2").contains("in place of"));
    assert!(sandbox.notes("tree tiny --bundle 2:1").contains("cap of 2 letters"));
}

#[test]
fn import_reads_a_pipe_and_refuses_two_files_of_one_name() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("other")).unwrap();
    sandbox.run("index tiny.fa -o index.bst");
    sandbox.run("index lambda.fa -o other/index.bst");
    sandbox.fails("import index.bst other/index.bst --force", 1, &["both be 'index'"]);
    let piped = fs::File::open(sandbox.path("other/index.bst")).unwrap();
    assert!(sandbox.command("import - --name piped --quiet").stdin(piped).status().unwrap().success());
    assert_eq!(sandbox.rows("list", "dataset length"), ["piped 48502"]);
}

#[test]
fn no_output_replaces_a_file_of_the_store_or_a_device() {
    let sandbox = Sandbox::new();
    sandbox.run("index tiny.fa");
    let index = format!("store/indexes/{}", sandbox.files("store/indexes")[0]);
    for own in ["store/catalog.redb", "store/names.log", &index] {
        sandbox.fails(&format!("index lambda.fa -o {own} --force"), 1, &["belongs to the store"]);
    }
    let _socket = std::os::unix::net::UnixListener::bind(sandbox.path("socket")).unwrap();
    sandbox.fails("export tiny -o socket --force", 1, &["regular file"]);
    sandbox.fails("export tiny -o -", 2, &["must be a file"]);
}
