use crate::sandbox::Sandbox;

#[test]
fn sam_has_the_alignment_of_each_read_and_the_reads_with_none() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a\nCCGATTACAGGCATCC\n");
    sandbox.write("reads.fa", ">gap\nGATTAAGGC\n>back\nGCCTGTAATC\n>none\nTTTTTTTT\n");
    let sam = sandbox.run("search text.fa -f reads.fa --edits 1 --format sam");
    assert!(sam.contains("@SQ\tSN:a\tLN:16\n"));
    let rows: Vec<Vec<_>> =
        sam.lines().filter(|line| !line.starts_with('@')).map(|line| line.split('\t').collect()).collect();
    let shown: Vec<_> = rows.iter().map(|row| [0, 1, 3, 5, 9].map(|field| row[field]).join(" ")).collect();
    assert_eq!(shown, ["gap 0 3 5M1D4M GATTAAGGC", "back 16 3 10M GATTACAGGC", "none 4 0 * TTTTTTTT"]);
}

#[test]
fn matches_come_in_each_format() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a\nCCGATTACAGG\n");
    sandbox.write("query.fa", ">q\nAAATGTAATCT\n");
    let run = |format| sandbox.run(&format!("match text.fa query.fa --min-length 7 --format {format}"));
    assert_eq!(run("paf"), "q\t11\t3\t10\t-\ta\t11\t2\t9\t7\t7\t255\n");
    assert_eq!(run("bed"), "a\t2\t9\tq\t0\t-\n");
    assert_eq!(run("mummer"), "> q\n> q Reverse\n  a         3        10         7\n");
}

#[test]
fn trimming_cuts_the_vector_out() {
    let sandbox = Sandbox::new();
    let lambda = sandbox.run("extract lambda.fa").lines().skip(1).collect::<String>();
    let (vector, insert) = (&lambda[1000..1040], &lambda[20_000..20_070]);
    sandbox.write("vector.fa", format!(">vector\n{vector}\n"));
    sandbox.write("contig.fa", format!(">contig\n{vector}{insert}\n"));
    let found = sandbox.rows("screen vector.fa contig.fa --trim clean.fa", "start end score category");
    assert_eq!(found, ["1 40 40 strong"]);
    assert_eq!(sandbox.read("clean.fa"), format!(">contig:41-110\n{insert}\n").as_bytes());
}

#[test]
fn options_that_do_not_go_together_are_wrong_usage() {
    let sandbox = Sandbox::new();
    sandbox.fails("search tiny.fa GATC --mismatches 1 --edits 1", 2, &["--edits"]);
    sandbox.fails("repeats tiny.fa --kind tandem --strand both", 2, &["--kind pairs"]);
    sandbox.fails("repeats tiny.fa --kind pairs --format bed", 2, &["--format"]);
    sandbox.fails("match tiny.fa tiny.fa --statistics --format paf", 2, &["tsv"]);
}

#[test]
fn reads_trimmed_to_nothing_have_no_hits_and_stop_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">text\nGATTACA\n");
    sandbox.write("reads.fq", "@none\n\n+\n\n@one\nC\n+\nI\n@whole\nGATTACA\n+\nIIIIIII\n");
    for options in ["--mismatches 1", "--edits 1", "--mismatches 1 --circular"] {
        let search = format!("search text.fa -f reads.fq --count {options}");
        assert_eq!(sandbox.rows(&search, "pattern count"), ["none 0", "one 0", "whole 1"]);
        assert!(sandbox.notes(&search).contains("2 reads"));
    }
    assert!(sandbox.run("search text.fa -f reads.fq --format sam").contains("none\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n"));
}

#[test]
fn what_would_pass_for_an_answer_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("protein.fa", ">protein\nMKVLEPSITEFQ\n");
    sandbox.fails("screen lambda.fa protein.fa", 1, &["protein.fa, line 1", "is protein"]);
    sandbox.fails("match protein.fa lambda.fa", 1, &["lambda.fa, line 1", "is dna"]);
    sandbox.fails("search lambda.fa --regex ATG.*?TAA", 1, &["lazy"]);
    sandbox.run("index tiny.fa");
    sandbox.fails("search tiny GATC --skip-masked", 2, &["already indexed"]);
    sandbox.write("peptides", "SITE\nMKV\n");
    assert_eq!(sandbox.rows("search protein.fa -f peptides", "pattern"), ["SITE", "MKV"]);
}

#[test]
fn unknown_letters_of_compared_sequences_match_nothing() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.rows("compare ACNT ACNT --measure hamming", "value")[0], "1");
    assert_eq!(sandbox.rows("compare ACNN ACNN NACN --measure subsequence", "value")[0], "2");
    assert_eq!(sandbox.rows("compare abba abba --measure hamming", "value")[0], "0");
}

#[test]
fn counts_by_record_say_which_strains_have_a_primer_and_how_well() {
    let sandbox = Sandbox::new();
    let strains = ">twice\nGATTCAGGCATCCTGCCTGAATG\n>changed\nGATTCTGGCA\n>empty\n>unknown\nGATTNAGGCA\n>shorter\nTTGATTAGGCATT\n";
    sandbox.write("strains.fa", strains);
    let rows = |options: &str| {
        sandbox.rows(&format!("search strains.fa GATTCAGGCA --by-record{options}"), "count distance").join(", ")
    };
    assert!(
        sandbox.run("search strains.fa GATTC --by-record").starts_with("dataset\tpattern\trecord\tcount\tdistance\n")
    );
    assert_eq!(rows(""), "1 0, 0 NA, 0 NA, 0 NA, 0 NA");
    assert_eq!(rows(" --mismatches 1"), "2 0, 1 1, 0 NA, 0 NA, 0 NA");
    assert_eq!(rows(" --mismatches 1 --span-unknown"), "2 0, 1 1, 0 NA, 1 1, 0 NA");
    assert_eq!(rows(" --edits 1"), "2 0, 1 1, 0 NA, 0 NA, 1 1");
    sandbox.fails("search strains.fa GATTC --by-record --max-hits 1", 2, &["--max-hits"]);
}
