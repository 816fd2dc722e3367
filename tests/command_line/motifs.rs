use fastrand::Rng;

use crate::sandbox::Sandbox;

pub const DNA: &[u8] = b"ACGT";

pub fn random_letters(random: &mut Rng, letters: &[u8], length: usize) -> String {
    (0..length).map(|_| char::from(letters[random.usize(..letters.len())])).collect()
}

pub fn reverse_complement(word: &str) -> String {
    word.bytes().rev().map(|base| char::from(b"TGCA"[DNA.iter().position(|&known| known == base).unwrap()])).collect()
}

/// Records of 100 letters. In turn each gets one of `words`, which may be empty, from offset 10 + its number % 50.
fn planted(letters: &[u8], count: usize, words: &[&str]) -> String {
    let mut random = Rng::with_seed(count as u64);
    let record = |number: usize| {
        let (mut record, word) = (random_letters(&mut random, letters, 100), words[number % words.len()]);
        record.replace_range(10 + number % 50..10 + number % 50 + word.len(), word);
        format!(">r{number}\n{record}\n")
    };
    (0..count).map(record).collect()
}

#[track_caller]
pub fn assert_shows(consensus: &str, word: &str) {
    assert!(consensus.contains(word) || consensus.contains(&reverse_complement(word)), "{consensus} lacks {word}");
}

#[test]
fn two_planted_motifs_come_out_as_two_with_their_sites() {
    let sandbox = Sandbox::new();
    let [common, rare] = ["GATTCAGCGT", "CCTAGGTAAC"];
    sandbox.write("set.fa", planted(DNA, 400, &[common, &reverse_complement(common), rare, ""]));
    let rows = sandbox.rows("motifs set.fa --sites sites.bed --logo logo.svg", "consensus");
    assert_eq!(rows.len(), 2);
    assert_shows(&rows[0], common);
    assert_shows(&rows[1], rare);

    let bed = String::from_utf8(sandbox.read("sites.bed")).unwrap();
    let sites = Vec::from_iter(bed.lines().map(|line| Vec::from_iter(line.split('\t'))));
    let strand_of_planted = |number: usize| {
        let covers =
            |site: &&Vec<&str>| (site[1].parse().unwrap()..site[2].parse().unwrap()).contains(&(15 + number % 50));
        let site = sites.iter().filter(covers).find(|site| site[0] == format!("r{number}")).unwrap();
        assert_eq!(site[3], if number % 4 == 2 { "2" } else { "1" });
        site[5]
    };
    for number in (0..400).step_by(4) {
        assert_ne!(strand_of_planted(number), strand_of_planted(number + 1));
        strand_of_planted(number + 2);
    }
    let counts = ["1", "2"].map(|motif| sites.iter().filter(|site| site[3] == motif).count().to_string());
    assert_eq!(sandbox.rows("motifs set.fa", "sites"), counts);
    assert!(String::from_utf8(sandbox.read("logo.svg")).unwrap().contains(&format!("Motif 2: {}", rows[1])));
    sandbox.fails("motifs set.fa --logo logo.svg", 1, &["--force"]);
    sandbox.fails("motifs set.fa --sites set.fa --force", 1, &["one of the inputs"]);
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    for count in [12, 1500] {
        sandbox.write("set.fa", planted(DNA, count, &["GATTCAGCGTAC", "GATTCTGCGTAC"]));
        let [one, three] =
            [1, 3].map(|threads| sandbox.run(&format!("motifs set.fa --format meme --threads {threads}")));
        assert!(one.starts_with("MEME version 4") && one.contains("MOTIF 1 "));
        assert_eq!(one, three);
    }
}

#[test]
fn a_control_takes_away_what_it_shares() {
    let sandbox = Sandbox::new();
    let [shared, own] = ["GATTCAGCGTAC", "CCTAGGTAACTG"];
    for count in [30, 400] {
        sandbox.write("set.fa", planted(DNA, count, &[shared, own]));
        sandbox.write("control.fa", planted(DNA, count + 1, &[shared, ""]));
        let rows = sandbox.rows("motifs set.fa --control control.fa", "consensus");
        assert_eq!(rows.len(), 1);
        assert_shows(&rows[0], own);
    }
    sandbox.write("protein.fa", ">p\nMKVLAAGIVELLQEW\n");
    sandbox.fails("motifs set.fa --control protein.fa", 1, &["control", "protein"]);
}

#[test]
fn rna_and_protein_are_read_on_one_strand() {
    let sandbox = Sandbox::new();
    sandbox.write("rna.fa", planted(b"ACGU", 300, &["UCUUCCUGUC"]));
    assert!(sandbox.rows("motifs rna.fa --strand forward", "consensus")[0].contains("TCTTCCTGTC"));
    sandbox.write("protein.fa", planted(b"ACDEFGHIKLMNPQRSTVWY", 8, &["HEAGHW"]));
    assert!(sandbox.rows("motifs protein.fa --top 1", "consensus")[0].contains("HEAGHW"));
    sandbox.fails("motifs protein.fa --strand both", 1, &["protein"]);
}

#[test]
fn noise_and_copies_give_no_motif() {
    let sandbox = Sandbox::new();
    let noise = planted(b"AAACGTT", 300, &[""]);
    let alike = String::from_iter((0..300).map(|copy| format!(">c{copy}\n{}\n", noise.lines().nth(1).unwrap())));
    for (fasta, note) in
        [(noise.clone(), "no motif"), (noise.clone() + &noise.replace(">r", ">s"), "copies"), (alike, "only one")]
    {
        sandbox.write("set.fa", fasta);
        assert_eq!(sandbox.rows("motifs set.fa", "motif"), [""; 0]);
        assert!(sandbox.notes("motifs set.fa").contains(note));
    }
}

#[test]
fn input_with_no_room_for_a_motif_is_refused() {
    let sandbox = Sandbox::new();
    for fasta in [">a\nACGT\n>b\nGGCA\n", ">a\nNNNNNNNNNNNN\n"] {
        sandbox.write("set.fa", fasta);
        sandbox.fails("motifs set.fa", 1, &["no room", "--length"]);
    }
    sandbox.fails("motifs lambda.fa --length 2-8", 2, &["3 to 100"]);
    sandbox.fails("motifs lambda.fa --alphabet text", 1, &["DNA and protein"]);
}

#[test]
fn each_member_of_a_collection_and_the_report_have_motifs() {
    let sandbox = Sandbox::new();
    sandbox.write("one.fa", planted(DNA, 300, &["GATTCAGCGT"]));
    sandbox.write("two.fa", planted(DNA, 301, &["CCTAGGTAAC"]));
    sandbox.run("index --each one.fa two.fa --collection both");
    assert_eq!(sandbox.rows("motifs @both --top 1", "dataset motif"), ["one 1", "two 1"]);
    let meme = sandbox.run("motifs @both --top 1 --format meme");
    assert!(meme.matches("MEME version").count() == 1 && meme.contains("MOTIF two/1 "));

    sandbox.run("report one -o page.html");
    let page = String::from_utf8(sandbox.read("page.html")).unwrap();
    let logo = page.find(&format!("Motif 1: {}", sandbox.rows("motifs one", "consensus")[0])).unwrap();
    assert!(logo < page.find("Position in the record").unwrap() && logo < page.find("Over-represented").unwrap());
}
