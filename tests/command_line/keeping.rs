use std::fs;

use crate::sandbox::Sandbox;

#[test]
fn a_name_keeps_its_content_until_it_is_forced_or_removed() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("list"), "dataset\talphabet\trecords\tlength\tbytes\tdigest\tcollections\n");
    assert!(sandbox.notes("index lambda.fa").contains("store/indexes/"));
    assert!(sandbox.notes("index lambda.fa").contains("nothing to do"));
    sandbox.fails("index tiny.fa --name lambda", 1, &["lambda", "--force"]);
    sandbox.run("index lambda.fa --name copy");
    assert_eq!(sandbox.files("store/indexes").len(), 1);
    sandbox.run("index tiny.fa --name lambda --force");
    assert_eq!(sandbox.rows("list", "dataset alphabet records length"), ["copy dna 1 48502", "lambda dna 4 317"]);
    sandbox.fails("remove copy missing", 1, &["missing"]);
    sandbox.run("remove copy");
    assert_eq!(sandbox.rows("list", "dataset"), ["lambda"]);
    sandbox.fails("info copy", 1, &["no dataset 'copy'"]);
}

#[test]
fn every_form_of_dataset_gives_the_same_answers() {
    let sandbox = Sandbox::new();
    sandbox.run("index lambda.fa -o mapped.bst");
    sandbox.run("index lambda.fa -o packed.bstz");
    assert!(!sandbox.path("store").exists());
    sandbox.write("disguised.fa", sandbox.read("packed.bstz"));
    sandbox.run("index lambda.fa --name named --compressed");
    for (dataset, name) in [
        ("mapped.bst", "mapped"),
        ("packed.bstz", "packed"),
        ("disguised.fa", "disguised"),
        ("named", "named"),
        ("lambda.fa", "lambda"),
    ] {
        assert_eq!(sandbox.rows(&format!("search {dataset} GATC --count"), "dataset count"), [format!("{name} 116")]);
        sandbox.run(&format!("verify {dataset}"));
    }
    let piped =
        sandbox.command("search - GATC --count").stdin(fs::File::open(sandbox.path("lambda.fa")).unwrap()).output();
    assert!(piped.unwrap().stdout.ends_with(b"stdin\tGATC\t116\n"));
}

#[test]
fn a_sequence_file_is_indexed_once_and_again_when_it_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("GCF_000005845.2.fna", ">one\nGATCGATC\n");
    assert!(sandbox.notes("info GCF_000005845.2.fna").contains("first use"));
    assert_eq!(sandbox.notes("info GCF_000005845.2.fna"), "");
    assert!(sandbox.rows("list", "dataset").is_empty());

    // The size and the modification time stay as they were.
    let path = sandbox.path("GCF_000005845.2.fna");
    let modified = path.metadata().unwrap().modified().unwrap();
    sandbox.write("GCF_000005845.2.fna", ">one\nGATCGTTC\n");
    fs::File::options().write(true).open(&path).unwrap().set_modified(modified).unwrap();
    assert_eq!(sandbox.rows("search GCF_000005845.2.fna GATC --count", "dataset count"), ["GCF_000005845.2 1"]);
}

#[test]
fn a_name_wins_over_a_file() {
    let sandbox = Sandbox::new();
    sandbox.run("index lambda.fa --name tiny.fa");
    assert_eq!(sandbox.rows("search tiny.fa GATC --count", "count"), ["116"]);
    assert_eq!(sandbox.rows("search ./tiny.fa GATC --count", "count"), ["2"]);
}

#[test]
fn a_store_that_cannot_be_written_still_answers_from_memory() {
    let sandbox = Sandbox::new();
    sandbox.run("index lambda.fa -o lambda.bstz");
    sandbox.write("store", "a file, where a folder should be");
    for dataset in ["lambda.bstz", "lambda.fa"] {
        assert_eq!(sandbox.rows(&format!("search {dataset} GATC --count"), "count"), ["116"]);
    }
}

#[test]
fn no_file_is_replaced_by_accident() {
    let sandbox = Sandbox::new();
    sandbox.write("kept.bst", "precious");
    sandbox.fails("index tiny.fa -o kept.bst", 1, &["kept.bst", "--force"]);
    sandbox.fails("index tiny.fa -o ./tiny.fa --force", 1, &["inputs"]);
    assert_eq!(sandbox.read("kept.bst"), b"precious");
    sandbox.write(".kept.bst.partial", "left by a killed run");
    sandbox.run("index tiny.fa -o kept.bst --force");
    assert_eq!(sandbox.files(""), ["kept.bst", "lambda.fa", "tiny.fa"]);
}

#[test]
fn damage_is_named_and_indexing_again_mends_it() {
    let sandbox = Sandbox::new();
    sandbox.run("index lambda.fa");
    let file = format!("store/indexes/{}", sandbox.files("store/indexes")[0]);
    let mut bytes = sandbox.read(&file);
    sandbox.write("half.bst", &bytes[..bytes.len() / 2]);
    sandbox.fails("search half.bst GATC", 1, &["half.bst", "truncated"]);
    bytes[50_000] ^= 1;
    sandbox.write(&file, &bytes);
    sandbox.fails("verify lambda", 1, &["section 'leaves'"]);
    sandbox.fails("words lambda", 1, &["section 'leaves'"]);
    sandbox.run("index lambda.fa");
    sandbox.run("verify lambda");
}

#[test]
fn too_little_memory_is_refused_with_a_cap_that_gives_the_same_file() {
    let sandbox = Sandbox::new();
    // Enough letters, and enough of them alike, that the least cap needs scratch files and runs.
    sandbox.write("big.fa", [sandbox.read("lambda.fa"), b"ACGTTGCA".repeat(40_000), b"A".repeat(100_000)].concat());
    sandbox.write("out/other", "");
    let message =
        String::from_utf8(sandbox.command("index big.fa -o out/capped.bst --memory 8M").output().unwrap().stderr)
            .unwrap();
    let (_, enough) = message.trim().split_once("it would fit in ").expect(&message);
    let enough = format!("--memory {}", enough.strip_suffix(" (--memory)").expect(&message));
    assert_eq!(sandbox.files("out"), ["other"]);
    sandbox.run(&format!("index big.fa -o out/capped.bst {enough}"));
    sandbox.run("index big.fa -o free.bst");
    assert!(sandbox.read("out/capped.bst") == sandbox.read("free.bst"));
    assert_eq!(sandbox.files("out"), ["capped.bst", "other"]);
    assert_eq!(sandbox.rows("search free.bst GAATTC --count --preload", "count"), ["5"]);
}
