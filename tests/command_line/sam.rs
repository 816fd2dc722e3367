//! SAM as its specification has it.

use crate::sandbox::Sandbox;

/// The alignment lines, cut to the given fields, which count from 1.
fn lines(sam: &str, fields: &[usize]) -> Vec<String> {
    let cut = |line: &str| Vec::from_iter(fields.iter().filter_map(|&field| line.split('\t').nth(field - 1))).join(" ");
    sam.lines().filter(|line| !line.starts_with('@')).map(cut).collect()
}

#[test]
fn over_a_collection_each_read_has_one_primary_line() {
    let sandbox = Sandbox::new();
    sandbox.write("first.fa", ">b/c\nCCGATTACTGG\n");
    sandbox.write("second.fa", ">c\nCCGATTACAGG\n");
    sandbox.write("protein.fa", ">p\nMKVLEPSITEFQ\n");
    sandbox.run("index first.fa --name m --collection all");
    sandbox.run("index second.fa --name m/b --collection all");
    sandbox.write("reads.fa", ">none\nAAAAAAAA\n>both\nGATTACAG\n>tie\nCCGATTAC\n");
    let search = "search @all -f reads.fa --mismatches 1 --format sam";
    let expected = ["none 4 *", "both 256 m/b/c", "tie 0 m/b/c", "both 0 m%2Fb/c", "tie 256 m%2Fb/c"];
    let sam = sandbox.run(search);
    assert_eq!(lines(&sam, &[1, 2, 3]), expected);
    assert!(!sam.contains("GO:query") && sam.contains("SN:m/b/c\t") && sam.contains("SN:m%2Fb/c\t"));

    sandbox.run("index protein.fa --name a --collection all");
    let partial = sandbox.command(search).output().unwrap();
    assert_eq!((partial.status.code(), String::from_utf8(partial.stdout).unwrap()), (Some(1), sam));
}

#[test]
fn grouping_is_claimed_only_where_names_do_not_repeat() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("search tiny.fa GATTACA GGATCC --format sam").contains("GO:query"));
    assert!(!sandbox.run("search tiny.fa GATTACA GGATCC GATTACA --format sam").contains("GO:query"));
}

#[test]
fn qualities_follow_their_letters() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a\nCCGATTACAGG\n");
    sandbox.write("reads.fq", "@on\nGATTACA\n+\n\"\\CDEFG\n@back\nTGTA\nATC\n+\nABCD\nEFG\n@none\nAAAA\n+\nWXYZ\n");
    let sam = sandbox.run("search text.fa -f reads.fq --format sam");
    assert_eq!(lines(&sam, &[2, 10, 11]), ["0 GATTACA \"\\CDEFG", "16 GATTACA GFEDCBA", "4 AAAA WXYZ"]);
}

#[test]
fn only_the_four_bases_match_in_nm() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a\nCCGATTACAGGTTTTGACNTGaTC\n");
    let tags = |options: &str| lines(&sandbox.run(&format!("search text.fa {options} --format sam")), &[6, 12, 13]);
    assert_eq!(tags("GRTTNCAG"), ["8M NM:i:2 XD:i:0"]);
    assert_eq!(tags("CCGRTTCAGG --edits 1"), ["6M1D4M NM:i:2 XD:i:1"]);
    assert_eq!(tags("TTGACCTGATC --mismatches 1 --span-unknown"), ["11M NM:i:1"]);
    // A masked letter costs the search a difference, but is a base to SAM.
    assert_eq!(tags("TTGACCTGATC --mismatches 2 --span-unknown --skip-masked"), ["11M NM:i:1 XD:i:2"]);
}
