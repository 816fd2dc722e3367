use crate::sandbox::Sandbox;

#[test]
fn hits_come_in_order_with_forward_coordinates() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a x\nTTGGATCCAANTTG\n>b\nCAA\n");
    let table = "dataset\tpattern\trecord\tstart\tend\tstrand\tdistance\n\
                 text\tcaa\ta\t1\t3\t-\t0\ntext\tcaa\ta\t8\t10\t+\t0\ntext\tcaa\ta\t12\t14\t-\t0\ntext\tcaa\tb\t1\t3\t+\t0\n";
    assert_eq!(sandbox.run("search text.fa caa"), table);
    assert_eq!(
        sandbox.run("search text.fa CAA --strand forward --format bed"),
        "a\t7\t10\tCAA\t0\t+\nb\t0\t3\tCAA\t0\t+\n"
    );
    assert_eq!(sandbox.rows("search text.fa GGAUCC TGCA AANT RATY --count", "count"), ["1", "0", "0", "1"]);
}

#[test]
fn patterns_come_from_files_of_each_kind() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "GATC\r\n\r\nGGATCC\r\n");
    sandbox.write("named", ">EcoRI site\nGAA\nTTC\n>any\nGAANTC\n");
    sandbox.write("reads", "@good\nGAATTC\n+\nIIIIII\n@failed\nGAANTC\n+\nIII#II\n");
    assert_eq!(
        sandbox.rows("search lambda.fa AAGCTT -f list --count", "pattern count"),
        ["AAGCTT 6", "GATC 116", "GGATCC 5"]
    );
    assert_eq!(sandbox.rows("search lambda.fa -f named --count", "pattern")[1], "any");
    assert_eq!(sandbox.rows("search lambda.fa -f reads --count", "pattern count"), ["good 5", "failed 0"]);
    sandbox.write("bad", "GATC\nGAXC\n");
    sandbox.fails("search lambda.fa -f bad", 1, &["bad, line 2", "GAXC", "'X'"]);
}

#[test]
fn score_shows_the_word_as_asked_and_its_extension() {
    let sandbox = Sandbox::new();
    let columns = "word count expected variance score extension";
    assert_eq!(sandbox.rows("score lambda.fa aaaaaa", columns), ["aaaaaa 48 13.1154 22.0118 7.43543 AAAAAA"]);
    assert_eq!(sandbox.rows("score tiny.fa GATTA CCC", "count extension"), ["4 GATTAC", "0 NA"]);
    assert_eq!(sandbox.rows("score lambda.fa GGGCGGCGACCT", "record start"), ["gi|9626243|ref|NC_001416.1| 1"]);
    sandbox.fails("score lambda.fa GANTC", 1, &["GANTC", "'N'"]);
}

#[test]
fn e_values_count_the_words_and_lengths_searched() {
    let sandbox = Sandbox::new();
    for (command, lengths) in [("score lambda.fa GATC", 1.0), ("words lambda.fa --length 4-6 --top 1", 3.0)] {
        let row = sandbox.rows(command, "length p_value e_value").remove(0);
        let fields: Vec<f64> = row.split(' ').map(|field| field.parse().unwrap()).collect();
        assert!((fields[2] / fields[1] / 4f64.powf(fields[0]) / lengths - 1.0).abs() < 1e-4, "{row}");
    }
}

#[test]
fn long_words_are_cut_unless_asked_for_whole() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.rows("words tiny.fa --length 259", "word")[0].len(), 203);
    assert_eq!(sandbox.rows("words tiny.fa --length 259 --full-words", "word")[0].len(), 259);
}

#[test]
fn the_tree_of_banana_is_printed() {
    let sandbox = Sandbox::new();
    sandbox.write("banana.txt", "banana");
    assert_eq!(
        sandbox.rows("tree banana.txt --alphabet text", "word length count"),
        [" 0 6", "a 1 3", "ana 3 2", "na 2 2"]
    );
    assert_eq!(sandbox.rows("tree banana.txt --alphabet text --root a --depth 2", "word"), ["a"]);
    let dot = sandbox.run("tree banana.txt --alphabet text --format dot");
    assert_eq!(dot.matches(" -> ").count(), 9);
    assert!(dot.contains("n0_0 -> l0_6_end [label=\"banana$\"]") && dot.contains("label=\"banana:6\""));
    assert!(
        sandbox.rows("info banana.txt --alphabet text", "key value").contains(&"distinct_substrings 15".to_owned())
    );
}

#[test]
fn regions_are_extracted_or_refused() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("extract tiny.fa two:3-5 empty"), ">two:3-5 an RNA\nGUA\n>empty\n");
    sandbox.fails("extract tiny.fa two:3-50", 1, &["two:3-50", "1-21"]);
    sandbox.fails("extract tiny.fa three", 1, &["three"]);
}
