use crate::sandbox::Sandbox;

#[test]
fn the_papers_bundle_is_built_from_a_file_of_pairs_and_drawn() {
    let sandbox = Sandbox::new();
    sandbox.write("paper.txt", "bcabbabc");
    sandbox.write("pairs", "# the paper's\na~b\r\nb\tc\n");
    sandbox.run("index paper.txt --alphabet text");
    assert_eq!(sandbox.rows("bundle paper pairs", "dataset relation red_nodes labels"), ["paper pairs 14 25"]);
    let rows = sandbox.rows("tree paper --bundle pairs", "word count red_labels");
    assert!(rows.contains(&"abb 5 paper:5,paper:6".to_owned()) && rows.contains(&"b 8 paper:8".to_owned()), "{rows:?}");
    assert_eq!(sandbox.run("tree paper --bundle pairs --format dot").matches(" color=red").count(), 14);
    assert_eq!(sandbox.rows("search paper cc --bundle pairs", "start distance"), ["1 1", "4 2", "7 1"]);
    assert_eq!(
        sandbox.rows("repeats paper --kind longest --bundle pairs", "length start1 start2"),
        ["5 1 3", "5 1 4", "5 3 4"]
    );
}

#[test]
fn a_bundle_built_for_one_query_cuts_no_other_short() {
    let (sandbox, fresh) = (Sandbox::new(), Sandbox::new());
    assert!(sandbox.notes("words tiny.fa --bundle 2:1 --length 4").contains("building"));
    assert!(!sandbox.notes("words tiny.fa --bundle 2:1 --length 2-5").contains("building"));
    assert_eq!(sandbox.run("tree tiny.fa --bundle 2:1"), fresh.run("tree tiny.fa --bundle 2:1"));
}

#[test]
fn what_has_no_sound_statistic_says_why() {
    let sandbox = Sandbox::new();
    sandbox.write("uneven", "AC AG\nA C\n");
    sandbox.write("three", "A C G\n");
    sandbox.write("one-sided", "A C\n");
    for (arguments, parts) in [
        ("score tiny.fa ACG --model markov:2", &["ACG", "too short"][..]),
        ("words tiny.fa --length 2-3 --model markov:2", &["2-3", "too short"]),
        ("score tiny.fa ACGTA --bundle 4:1", &["ACGTA", "multiple of 4"]),
        ("words tiny.fa --length 5-7 --bundle 4:1", &["5-7", "multiple of 4"]),
        ("score tiny.fa ACGT --probs A=0.5,C=0.5", &["'G'", "above 0"]),
        ("score tiny.fa AC --bundle one-sided --strand both", &["both strands"]),
        ("bundle tiny.fa uneven", &["uneven, line 2"]),
        ("bundle tiny.fa three", &["three, line 1"]),
        ("bundle tiny.fa blosum62", &["protein"]),
        ("bundle tiny.fa 4:4", &["4:4"]),
        ("bundle lambda.fa 2:1 --labels stored --label-budget 1M", &["labels would take", "--labels derived"]),
    ] {
        sandbox.fails(arguments, 1, parts);
    }
    sandbox.fails("score tiny.fa ACGT --model markov:1 --bundle 2:1", 2, &["Markov", "bundle"]);
    sandbox.fails("score tiny.fa ACGT --model maximal --background lambda.fa", 2, &["maximal"]);
    sandbox.fails("annotate tiny.fa --strand both", 2, &["one strand"]);
}

#[test]
fn annotation_shows_in_the_tree_and_leaves_words_as_they_were() {
    let sandbox = Sandbox::new();
    sandbox.run("index lambda.fa");
    let before = sandbox.run("words lambda --length 6-");
    sandbox.run("annotate lambda");
    assert_eq!(sandbox.run("words lambda --length 6-"), before);
    assert_eq!(
        sandbox.rows("tree lambda --root GATC --depth 4", "word expected variance score"),
        ["GATC 188.7188 183.5786 -5.36705"]
    );
}

#[test]
fn absent_and_avoided_words_are_listed() {
    let sandbox = Sandbox::new();
    sandbox.write("short.fa", ">short\nAACA\n");
    let mut absent = sandbox.rows("absent short.fa", "word count");
    absent.sort();
    assert_eq!(absent, ["AAA 0", "CAA 0", "CAC 0", "CC 0", "G 0", "T 0"]);
    assert_eq!(sandbox.rows("words lambda.fa --length 4 --under --top 1", "word count"), ["CTAG 13"]);
}

#[test]
fn significant_and_distinct_words_depend_on_neither_threads_nor_annotation() {
    let sandbox = Sandbox::new();
    sandbox.run("index lambda.fa");
    let options = ["--rank significance", "--distinct", "--rank significance --distinct"];
    let tables = |threads| {
        options.map(|options| sandbox.run(&format!("words lambda --length 4- {options} --threads {threads}")))
    };
    let before = tables(1);
    sandbox.run("annotate lambda");
    assert_eq!(tables(3), before);
    let e_values = sandbox.rows("words lambda --rank significance --distinct", "e_value");
    assert!(e_values.len() == 50 && e_values.iter().map(|shown| shown.parse::<f64>().unwrap()).is_sorted());
    sandbox.fails("words lambda --rank best", 2, &["best", "score or significance"]);
}

#[test]
fn a_note_says_when_no_printed_word_is_significant() {
    let sandbox = Sandbox::new();
    for (options, is_significant) in [("", false), (" --rank significance", true)] {
        let command = format!("words lambda.fa --top 5{options}");
        let e_values = sandbox.rows(&command, "e_value");
        assert_eq!(e_values.iter().any(|shown| shown.parse::<f64>().unwrap() <= 0.05), is_significant);
        assert_eq!(sandbox.notes(&command).contains("`motifs`"), !is_significant);
    }
    sandbox.write("noise.fa", ">noise\nACGTTGCATGACCTAGGATC\n");
    sandbox.run("index --each noise.fa lambda.fa --collection all");
    assert_eq!(sandbox.notes("words @all --length 11 --top 1").matches("`motifs`").count(), 1);
    // One member's significant word is enough.
    assert!(!sandbox.notes("words @all --length 4 --top 1").contains("`motifs`"));
}
