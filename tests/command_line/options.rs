//! Options reach every input that they speak of.

use std::io::Write;
use std::process::Stdio;

use crate::sandbox::Sandbox;

#[test]
fn masking_applies_to_each_input_that_is_a_sequence_file() {
    let sandbox = Sandbox::new();
    let lambda = sandbox.run("extract lambda.fa").lines().skip(1).collect::<String>();
    sandbox.run("index lambda.fa --collection all");
    sandbox.write("soft.fa", format!(">q\n{}{}\n", &lambda[..40], lambda[40..140].to_lowercase()));
    for dataset in ["lambda", "@all", "lambda.fa"] {
        assert_eq!(sandbox.rows(&format!("match {dataset} soft.fa"), "length"), ["140"]);
        assert_eq!(sandbox.rows(&format!("match {dataset} soft.fa --skip-masked"), "length"), ["40"]);
    }
    assert_eq!(sandbox.rows("screen lambda soft.fa --skip-masked --trim clean.fa", "start end"), ["1 40"]);
    assert_eq!(sandbox.run("extract clean.fa").lines().skip(1).collect::<String>(), lambda[40..140].to_lowercase());

    sandbox.write("soft.fa", ">a\nAACGgggggggg\n>a\nT\n");
    sandbox.write("hard.fa", ">a\nAACGNNNNNNNN\n>b\nT\n");
    let scored = sandbox.run("score lambda GATC --background soft.fa --skip-masked --rename-duplicates");
    assert_eq!(scored, sandbox.run("score lambda GATC --background hard.fa"));
    sandbox.fails("score lambda GATC --background lambda --skip-masked", 2, &["already indexed", "--skip-masked"]);
    sandbox.fails("words @all --skip-masked", 2, &["already indexed"]);
}

#[test]
fn a_piped_background_serves_a_report_and_every_member() {
    let sandbox = Sandbox::new();
    sandbox.run("index --each lambda.fa tiny.fa --collection all");
    let piped = |arguments: &str| {
        let mut child = sandbox.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&sandbox.read("tiny.fa")).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{arguments}");
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(piped("score @all GATC --background -"), sandbox.run("score @all GATC --background tiny.fa"));
    piped("report lambda --background - -o piped.html");
    sandbox.run("report lambda --background tiny.fa -o file.html");
    let tables = |name| String::from_utf8(sandbox.read(name)).unwrap().split_once("</dl>").unwrap().1.to_owned();
    assert_eq!(tables("piped.html"), tables("file.html"));
}

#[test]
fn an_unknown_letter_can_cost_one_difference() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">t\nTTTTGACCTGANCGTTAGCATTTT\n");
    let hits =
        |options: &str| sandbox.rows(&format!("search text.fa GACCTGATCGTTAGCA {options}"), "start end distance");
    assert!(hits("--mismatches 1").is_empty() && hits("--span-unknown").is_empty());
    for options in ["--mismatches 1", "--edits 1", "--mismatches 1 --regex", "--mismatches 1 --circular"] {
        assert_eq!(hits(&format!("{options} --span-unknown")), ["5 20 1"], "{options}");
    }
}

#[test]
fn trimming_leaves_no_piece_of_unknown_letters() {
    let sandbox = Sandbox::new();
    let lambda = sandbox.run("extract lambda.fa").lines().skip(1).collect::<String>();
    let (vector, insert) = (&lambda[1000..1040], &lambda[20_000..20_070]);
    sandbox.write("vector.fa", format!(">vector\n{vector}\n"));
    sandbox.write("contig.fa", format!(">contig\n{}{vector}{insert}\n", "N".repeat(100)));
    sandbox.run("screen vector.fa contig.fa --trim clean.fa");
    assert_eq!(sandbox.read("clean.fa"), format!(">contig:141-210\n{insert}\n").as_bytes());
}

#[test]
fn extract_takes_braces_and_gives_the_reverse_complement() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a:1-2 odd\nGGattRNC\n>a\nCCCC\n");
    assert_eq!(
        sandbox.run("extract text.fa {a:1-2}:1-4 {a}:1-2 a:3"),
        ">a:1-2:1-4 odd\nGGat\n>a:1-2\nCC\n>a:3-4\nCC\n"
    );
    assert_eq!(sandbox.run("extract text.fa {a:1-2} --reverse-complement"), ">a:1-2/rc odd\nGNYaatCC\n");
    let long = "GATTACA".repeat(100_000);
    sandbox.write("long.fa", format!(">long\nCC{long}\n"));
    let reversed = sandbox.run("extract long.fa --reverse-complement").lines().skip(1).collect::<String>();
    assert!(reversed == "TGTAATC".repeat(100_000) + "GG");
    sandbox.fails("extract text.fa --alphabet text --reverse-complement", 1, &["no reverse complement"]);
}

#[test]
fn match_takes_several_files() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a\nCCGATTACAGG\n");
    sandbox.write("one.fa", ">q\nGATTACA\n");
    sandbox.write("other.fa", ">r\nTGTAATCG\n");
    let found = sandbox.rows("match text.fa one.fa other.fa --min-length 7 --plot dots.svg", "query strand length");
    assert_eq!(found, ["q + 7", "r - 8"]);
}

#[test]
fn in_bed_a_hit_across_the_origin_has_two_rows() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.fa", ">ring\nTACACCCCGAT\n");
    assert_eq!(
        sandbox.run("search ring.fa GATTACA --circular --format bed"),
        "ring\t8\t11\tGATTACA\t0\t+\nring\t0\t4\tGATTACA\t0\t+\n"
    );
    assert_eq!(sandbox.rows("search ring.fa GATTACA --circular", "start end"), ["9 15"]);
}
