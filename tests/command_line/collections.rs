use crate::sandbox::Sandbox;

/// Genome `gN` has N sites of GATC.
fn with_genomes() -> Sandbox {
    let sandbox = Sandbox::new();
    for number in [3, 1, 4, 2, 5] {
        sandbox.write(
            &format!("genomes/{}g{number}.fa", if number == 4 { "deeper/" } else { "" }),
            format!(">chromosome\n{}\n", "GATCA".repeat(number)),
        );
    }
    sandbox.write("genomes/README", "Five genomes.\n");
    sandbox
}

#[test]
fn a_collection_answers_in_order_and_in_shards() {
    let sandbox = with_genomes();
    assert!(sandbox.notes("index --each genomes --collection all").contains("indexed 5 files"));
    assert!(sandbox.notes("index --each genomes --collection all").contains("5 were already done"));
    sandbox.run("index lambda.fa");
    let whole = sandbox.rows("search @all GATC --count", "dataset count");
    assert_eq!(whole, ["g1 1", "g2 2", "g3 3", "g4 4", "g5 5"]);
    assert_eq!(
        (1..=3)
            .flat_map(|shard| sandbox.rows(&format!("search @all GATC --count --shard {shard}/3"), "dataset count"))
            .collect::<Vec<_>>(),
        whole
    );
    for query in
        ["score @all GATC", "words @all --length 4 --top 1", "tree @all --depth 0", "bundle @all 2:1", "list @all"]
    {
        assert_eq!(sandbox.rows(query, "dataset"), ["g1", "g2", "g3", "g4", "g5"], "{query}");
    }
    sandbox.write("patterns", "GATC\n");
    let piped = sandbox
        .command("search @all -f - --count")
        .stdin(std::fs::File::open(sandbox.path("patterns")).unwrap())
        .output()
        .unwrap();
    assert_eq!(piped.stdout, sandbox.run("search @all GATC --count").as_bytes());
    sandbox.fails("search @none GATC", 1, &["none"]);
    sandbox.fails("search @all GATC --shard 0/3", 2, &["1 to N"]);
}

#[test]
fn bad_files_and_clashing_names_are_reported_and_the_rest_go_on() {
    let sandbox = with_genomes();
    sandbox.write("genomes/broken.fa", "<html>\n");
    sandbox.write("genomes/g1.fasta", ">other\nCCCC\n");
    sandbox.write("genomes/copy.fa", sandbox.read("genomes/g2.fa"));
    sandbox.fails("index --each genomes --collection all", 1, &["broken.fa", "g1.fasta", "3 of 8 files failed"]);
    assert_eq!(sandbox.rows("list", "dataset"), ["copy", "g2", "g3", "g4", "g5"]);
    assert_eq!(sandbox.files("store/indexes").len(), 4);

    let digest = sandbox.rows("list", "digest").remove(2);
    sandbox.write(&format!("store/indexes/{digest}.bst"), "overwritten");
    let output = sandbox.command("search @all GATC --count").output().unwrap();
    assert_eq!((output.status.code(), output.stdout.split(|&byte| byte == b'\n').count()), (Some(1), 6));
}

#[test]
fn a_source_changed_in_place_is_noticed() {
    let sandbox = with_genomes();
    std::thread::sleep(std::time::Duration::from_millis(30));
    sandbox.run("index --each genomes --collection all");
    sandbox.write("genomes/g1.fa", ">chromosome\nGTTCA\n");
    sandbox.fails("index --each genomes --collection all", 1, &["g1", "--force"]);
    assert_eq!(sandbox.rows("search g1 GATC --count", "count"), ["1"]);
    sandbox.run("index --each genomes --collection all --force");
    assert_eq!(sandbox.rows("search g1 GATC --count", "count"), ["0"]);
}

#[test]
fn a_manifest_names_its_files_and_no_name_is_a_path() {
    let sandbox = with_genomes();
    sandbox.write("genomes/list.csv", "\u{feff}Name;Path\r\n\"a/../../b; c\";g1.fa\r\n;deeper/g4.fa\r\n");
    sandbox.run("index --each --manifest genomes/list.csv --collection some");
    assert_eq!(sandbox.rows("search @some GATC --count", "dataset count"), ["a/../../b; c 1", "g4 4"]);
    assert_eq!(sandbox.files(""), ["genomes", "lambda.fa", "store", "tiny.fa"]);
    sandbox.fails("index tiny.fa --name ../outside", 1, &["../outside"]);
}

#[test]
fn files_of_one_name_are_called_after_their_folders_and_stored_names_stay() {
    let sandbox = Sandbox::new();
    let index = |folders: &str| {
        sandbox.run(&format!("index --each {folders} --collection all"));
        sandbox.rows("list", "dataset length").join(", ")
    };
    sandbox.write("ncbi/GCF_1/cds.fna", ">a\nA\n");
    assert_eq!(index("ncbi"), "cds 1");
    sandbox.write("ncbi/GCF_2/cds.fna", ">a\nAC\n");
    sandbox.write("ncbi/GCF_3/cds.fna", ">a\nACG\n");
    assert_eq!(index("ncbi"), "GCF_2_cds 2, GCF_3_cds 3, cds 1");
    sandbox.run("remove cds");
    assert_eq!(index("ncbi/GCF_3"), "GCF_2_cds 2, GCF_3_cds 3");
    sandbox.run("remove @all");
    sandbox.write("runs/s1/out/contigs.fa", ">a\nA\n");
    sandbox.write("runs/s2/out/contigs.fa", ">a\nAC\n");
    assert_eq!(index("runs"), "s1_out_contigs 1, s2_out_contigs 2");
}
