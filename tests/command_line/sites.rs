//! Known motifs: their files, their sites, and the naming of new motifs by them.

use crate::sandbox::Sandbox;

/// Twenty sites of TGACK, of which two have an A at the start.
const JASPAR: &str = ">M1.2 Short\nA [ 2 0 20 0 0 ]\nC [ 0 0 0 20 0 ]\nG [ 0 20 0 0 10 ]\nT [ 18 0 0 0 10 ]\n";
const ROWS: &str = "0.1 0 0 0.9\n0 0 1 0\n1 0 0 0\n0 1 0 0\n0 0 0.5 0.5\n";

#[test]
fn each_format_gives_the_sites_that_the_definition_does() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">a\nCTGACGTCANTGACT\n>b\nAGACG\n");
    let forms = [
        JASPAR.to_owned(),
        ">M1.2\r\nT| 18 0 0 0 10\r\nG| 0 20 0 0 10\r\nC| 0 0 0 20 0\r\nA| 2 0 20 0 0\r\n".to_owned(),
        ">M1.2\n2 0 20 0 0\n0 0 0 20 0\n0 20 0 0 10\n18 0 0 0 10\n".to_owned(),
        format!("MEME version 4\n\nALPHABET= ACGU\n\nMOTIF M1.2 Short\nletter-probability matrix: alength= 4 w= 5 nsites= 20 E= 0\n{ROWS}URL x\n"),
        format!(">TGACK\tM1.2\t4.2\n{ROWS}"),
        "AC  M1.2\nXX\nID  Short\nP0 A C T G\n01 2 0 18 0 T\n02 0 0 0 20 G\n03 20 0 0 0 A\n04 0 20 0 0 C\n05 0 0 10 10 K\nXX\n//\n".to_owned(),
    ];
    // A letter of count c scores log2((c + 0.025) / 20.1 / 0.25), and the two best words have 2 in 4^5.
    let score: f64 = [18.0f64, 20.0, 20.0, 20.0, 10.0].iter().map(|count| ((count + 0.025) / 20.1 / 0.25).log2()).sum();
    let command = "sites text.fa matrices --max-p-value 0.003 --probs A=0.25,C=0.25,G=0.25,T=0.25";
    for form in forms {
        sandbox.write("matrices", &form);
        let rows = sandbox.rows(command, "motif record start end strand word");
        assert_eq!(rows, ["M1.2 a 2 6 + TGACG", "M1.2 a 5 9 - TGACG", "M1.2 a 11 15 + TGACT"], "{form}");
        let numbers = Vec::from_iter(
            sandbox.rows(command, "score p_value")[0].split(' ').map(|number| number.parse::<f64>().unwrap()),
        );
        assert!((numbers[0] - score).abs() < 1e-4 && (numbers[1] - 2.0 / 1024.0).abs() < 1e-8, "{form}: {numbers:?}");
    }
    assert_eq!(sandbox.rows(&format!("{command} --count --strand forward --motif short"), "motif count"), ["M1.2 2"]);
    assert!(sandbox.run(&format!("{command} --format bed")).starts_with("a\t1\t6\tM1.2\t9\t+\n"));
    sandbox.write("regions", "a 0 9 x 0 -\na 3 9 y 0 -\n");
    assert_eq!(sandbox.rows(&format!("{command} --regions regions"), "start"), ["2", "5"]);
    assert_eq!(sandbox.rows(&format!("{command} --regions regions --strand forward"), "start"), ["5"]);
    assert!(sandbox.notes("sites text.fa matrices").contains("can have no site"));
}

#[test]
fn a_file_that_is_no_set_of_matrices_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &[&str]); 7] = [
        (">chr1\nACGTACGT\n", &["line 2", "not a row of a matrix"]),
        (&JASPAR[..JASPAR.len() - 8], &["M1.2", "equally long"]),
        (">M\nA -1 2\nC 1 1\nG 0 0\nT 0 0\n", &["negative"]),
        ("MOTIF a\nletter-probability matrix: w= 2\n1 0 0 0\n", &["should have 2 rows"]),
        ("MOTIF a\nletter-probability matrix:\n1 1 0 0\n", &["add up to 1"]),
        ("<?xml version=\"1.0\"?>\n<MEME>", &["XML", "matrices"]),
        ("MEME version 4\n", &["no matrix"]),
    ];
    for (file, parts) in cases {
        sandbox.write("matrices", file);
        sandbox.fails("sites lambda.fa matrices", 1, parts);
    }
    sandbox.write("matrices", JASPAR);
    sandbox.write("protein.fa", ">p\nMKVLEEFPQW\n");
    sandbox.fails("sites protein.fa matrices", 1, &["dna", "protein"]);
    sandbox.fails("sites lambda.fa matrices --motif Shirt", 1, &["Did you mean 'Short'"]);
    sandbox.fails("sites lambda.fa matrices --max-p-value 0", 2, &["--max-p-value"]);
}

#[test]
fn a_new_motif_is_named_after_the_known_one_that_was_planted() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let mut letters =
        |count: usize| String::from_iter((0..count).map(|_| random.choice(['A', 'C', 'G', 'T']).unwrap()));
    sandbox.write(
        "peaks.fa",
        String::from_iter((0..300).map(|peak| format!(">{peak}\n{}CCTGATAAGC{}\n", letters(30), letters(30)))),
    );
    let matrix = |name: &str, word: &str| {
        let row = |base| {
            format!(
                "{base} {}\n",
                String::from_iter(word.chars().map(|letter| if letter == base { "17 " } else { "1 " }))
            )
        };
        format!(">{name}\n{}", String::from_iter("ACGT".chars().map(row)))
    };
    sandbox.write(
        "known",
        matrix("M1 Other", "TGACGTCA") + &matrix("M2 <Planted>", "AAGCTTATCAG") + &matrix("M3", "CCAATCAG"),
    );
    let command = "motifs peaks.fa --top 1 --known known";
    assert_eq!(sandbox.rows(&format!("{command} --logo logo.svg"), "known"), ["M2"]);
    assert!(sandbox.notes(command).contains("resembles <Planted> (M2)"));
    sandbox.run("report peaks.fa --known known -o page.html");
    for file in ["logo.svg", "page.html"] {
        assert!(String::from_utf8(sandbox.read(file)).unwrap().contains("known motif: &lt;Planted&gt; (M2)"));
    }
    assert!(!sandbox.run("motifs peaks.fa --top 1").contains("known"));
}
