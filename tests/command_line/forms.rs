//! Every form of an index gives the same answers, and a compressed one gives most of them where it lies.

use crate::sandbox::Sandbox;

const IN_PLACE: [&str; 27] = [
    "search X -f query.fa --mismatches 3 --by-record",
    "extract X",
    "extract X --regions regions.bed --reverse-complement",
    "search X GAATTC GGNCC ACCTCGCGGGTTTTCGC",
    "search X GATC TTTTTTTTTTTTTTTTTT --count",
    "search X GGGCGGCGACCTCGCGGGTA GAATTCNNRYAC --mismatches 2",
    "search X -f query.fa --edits 3 --span-unknown --format sam",
    "search X CCGACAGGTTACGGGGCGGCGA --circular",
    "search X GAAT+C[AG]{2,4} --regex",
    "search X GGGCGGCGACCT --bundle 4:1",
    "search X GATC --regions regions.bed",
    "score X GATC GCTGGTGG GGGCGGCGACCTCGCGGG CCCCCCCCCCCC",
    "score X GCTGGTGG --model markov:2 --strand both",
    "score X GCTGGTGG --model markov:3 --background lambda.lean",
    "score X GCTGGTGG --bundle 4:1",
    "words X",
    "words X --length 3 --model markov:1 --under",
    "words X --length 6 --strand both --distinct",
    "words X --length 4-20 --regions regions.bed",
    "match X query.fa --min-length 12",
    "match X query.fa --kind mum --format mummer",
    "match X query.fa --statistics",
    "screen X query.fa",
    "screen X query.fa --exact 15",
    "sites X matrix.jaspar --max-p-value 3e-4",
    "sites X matrix.jaspar --max-p-value 3e-4 --regions regions.bed --count",
    "motifs X --regions regions.bed --top 1 --max-e-value 100",
];

const EXPANDING: [&str; 10] = [
    "words X --length 13-15",
    "words X --length 8 --bundle 4:1",
    "absent X --length 6",
    "repeats X --min-length 14",
    "unique X --shortest",
    "common X",
    "overlaps X",
    "superstring X",
    "tree X --depth 3",
    "motifs X --top 1 --max-e-value 100",
];

/// Three records of lambda's letters, which are repeated `copies` times with a change each.
fn sandbox_with(copies: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    let lambda: String = String::from_utf8(sandbox.read("lambda.fa")).unwrap().lines().skip(1).collect();
    let first = &lambda[..if copies == 1 { 20_000 } else { 600 }];
    let copy = |number: usize| {
        format!(">copy{number}\n{}T{}\n", &first[..number % 9 * 50 + 99], &first[number % 9 * 50 + 100..])
    };
    let copies: String = (1..copies).map(copy).collect();
    sandbox.write("genome.fa", format!(">a one\n{first}\n>b\n{}NNnacgtR{}\n{copies}", &first[500..560], &first[..70]));
    sandbox
        .write("query.fa", format!(">q\n{}AC{}\n>short\n{}\n", &first[300..400], &first[400..480], &first[510..560]));
    sandbox.write("regions.bed", "a\t10\t300\tone\t0\t-\na\t350\t590\ttwo\t0\t+\n");
    sandbox.write("matrix.jaspar", ">site\nA 0 0 0 0 0 0\nC 0 0 0 9 0 0\nG 9 9 9 0 9 9\nT 0 0 0 0 0 0\n");
    sandbox.run("index lambda.fa --lean -o lambda.lean");
    sandbox
}

#[test]
fn every_command_answers_alike_from_every_form() {
    for (copies, suffix) in [(1, ""), (100, " by runs")] {
        let sandbox = sandbox_with(copies);
        let forms = [("mapped/genome.bst", ""), ("compressed/genome.bstz", ""), ("lean/genome.bstz", " --lean")];
        for (file, option) in forms {
            std::fs::create_dir(sandbox.path(file).parent().unwrap()).unwrap();
            sandbox.run(&format!("index genome.fa -o {file}{option}"));
        }
        let [mapped, compressed, lean] = forms.map(|(file, _)| sandbox.rows(&format!("info {file}"), "key value"));
        for (rows, form) in [(&compressed, "compressed"), (&lean, "lean")] {
            let differing: Vec<_> = rows.iter().filter(|row| !mapped.contains(row)).collect();
            assert!(differing.len() == 3 && *differing[2] == format!("form {form}{suffix}"), "{differing:?}");
        }
        let compare = |query: &str| {
            let [mapped, others @ ..] = forms.map(|(file, _)| sandbox.run(&query.replace(" X", &format!(" {file}"))));
            assert!(others.iter().all(|other| *other == mapped), "{query}, with {copies} copies");
        };
        for query in IN_PLACE {
            forms[1..].iter().for_each(|(file, _)| {
                _ = sandbox.run(&format!("{} --store unused", query.replace(" X", &format!(" {file}"))))
            });
            assert!(!sandbox.path("unused").exists(), "{query} wrote to the store");
            compare(query);
        }
        assert!(sandbox.notes("absent lean/genome.bstz --length 2").contains("is expanded into"));
        EXPANDING.into_iter().for_each(compare);
        // A report quotes its command line.
        let [mapped, others @ ..] = forms.map(|(file, _)| {
            sandbox.run(&format!("report {file} --top 3 -o report.html --force"));
            String::from_utf8(sandbox.read("report.html")).unwrap().replace(file, "X")
        });
        assert!(others.iter().all(|other| *other == mapped));
    }
}

#[test]
fn a_lean_index_keeps_its_bundles_and_drops_its_annotation() {
    let sandbox = Sandbox::new();
    let layers = |dataset: &str| sandbox.rows(&format!("info {dataset}"), "key value").split_off(12);
    ["index lambda.fa", "bundle lambda 4:1 --max-length 8", "annotate lambda"]
        .iter()
        .for_each(|command| _ = sandbox.run(command));
    sandbox.fails("export lambda --lean -o lambda.bst", 2, &["compressed", "--lean"]);
    sandbox.fails("index lambda.fa --lean -o lambda.bst", 2, &["compressed", "--lean"]);
    assert!(sandbox.notes("export lambda --lean -o lean.bstz").contains("no annotation"));
    assert_eq!(layers("lean.bstz --store other"), ["layers bundle 4:1", "form lean"]);
    sandbox.run("import lean.bstz --store other");
    assert_eq!(layers("lean --store other"), ["layers bundle 4:1", "form lean"]);

    sandbox.run("compress lambda");
    assert!(layers("lambda")[0].contains("annotation"));
    assert!(sandbox.notes("compress lambda --lean").contains("no annotation"));
    sandbox.run("compress lambda");
    sandbox.run("repair");
    assert_eq!(layers("lambda"), ["layers bundle 4:1", "form lean"]);
    assert_eq!((sandbox.files("store/indexes").len(), sandbox.files("store/layers").len()), (1, 1));
    assert!(!sandbox.notes("words lambda --length 8 --bundle 4:1").contains("building"));
}

#[test]
fn the_members_of_a_collection_expand_in_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("peptide.fa", ">p\nMKVLAAGAKVLEMKVQ\n");
    let index = "index --each lambda.fa tiny.fa peptide.fa --collection all";
    sandbox.run(index);
    let expected = sandbox.run("repeats @all --kind longest");
    sandbox.run(&format!("{index} --lean"));
    assert!(sandbox.notes(&format!("{index} --lean")).contains("3 were already done"));
    assert_eq!(sandbox.notes("repeats @all --kind longest").matches("expanded in memory").count(), 1);
    assert_eq!(sandbox.run("repeats @all --kind longest"), expected);
    assert!(sandbox.files("store/cache").is_empty());
}

#[test]
fn a_damaged_member_gives_no_row_and_the_others_give_theirs() {
    let sandbox = Sandbox::new();
    sandbox.run("index --each lambda.fa tiny.fa --collection all");
    let expected = sandbox.run("search tiny GATC");
    let path = sandbox.rows("info lambda", "key value")[11].replace("path ", "");
    let mut bytes = sandbox.read(&path);
    bytes[3000..11_000].fill(0);
    sandbox.write(&path, bytes);
    let output = sandbox.command("search @all GATC ACGTGCGGTGATGCGTAAA --edits 1").output().unwrap();
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("section 'text.letters'"));
    let rows = String::from_utf8(output.stdout).unwrap();
    assert!(!rows.contains("lambda") && expected.lines().all(|row| rows.contains(row)));
}
