//! Tables of patterns, manifests and relations, as people and spreadsheets write them.

use crate::sandbox::Sandbox;

/// Each occurs once in lambda.
const F: &str = "GGGCGGCGACCTCGCGGGTT";
const R: &str = "CGTAACCTGTCGGATCACCG";

/// Writes `table`, in which `{F}` and `{R}` stand for the two primers.
fn write(sandbox: &Sandbox, table: &str) {
    sandbox.write("table", table.replace("{F}", F).replace("{R}", R));
}

/// The name of each hit, and which primer's site it is.
fn found(sandbox: &Sandbox, options: &str) -> String {
    let site = |primer| sandbox.rows(&format!("search lambda.fa {primer}"), "start end").remove(0);
    let rows = sandbox.rows(&format!("search lambda.fa -f table{options}"), "pattern start end").join(", ");
    rows.replace(&site(F), "at F").replace(&site(R), "at R").replace(F, "{F}").replace(R, "{R}")
}

#[test]
fn columns_are_chosen_by_content_and_title() {
    let sandbox = Sandbox::new();
    for (table, expected) in [
        ("name,sequence,PAM sequence\ng1,{F},NGG", "g1 at F"),
        ("guide,PAM sequence,guide sequence,strand\ncat,NGG,{F},+", "cat at F"),
        ("Sequence,Sequence Name\n{F},cat", "cat at F"),
        ("name,sequence,reverse complement\np1,{F},{R}", "p1 at F"),
        ("Name,Forward sequence,Reverse sequence\np1,{F},{R}", "p1:Forward sequence at F, p1:Reverse sequence at R"),
        ("name,forward,reverse\np1,{F},NA\np2,,{R}", "p1:forward at F, p2:reverse at R"),
        ("gene,F,R\ncat,{F},{R}", "cat:F at F, cat:R at R"),
        ("{F}\t{R}", "{F} at F, {R} at R"),
        ("GATA\t{F}", "GATA at F"),
        ("{F}\tcat", "cat at F"),
        ("p1\t{F}\t{R}", "p1:2 at F, p1:3 at R"),
        ("p1 {F} {R}", "p1:2 at F, p1:3 at R"),
        ("p1,{F},20", "p1 at F"),
        ("g1,{F},NGG", "g1 at F"),
        ("p1;{F};59,5", "p1 at F"),
        ("#name\tsequence\tcontext\np1\t{F}\t{R}", "p1 at F"),
        ("Primers for cat, March\n\nname\tsequence\np1\t{F}", "p1 at F"),
        ("name,note,sequence\np1,\"two\nlines, \"\"quoted\"\"\",{F}\np2,,{R}", "p1 at F, p2 at R"),
        ("```csv\nsep=;\nNom;Amorce\np1;{F}\n;;\n```", "p1 at F"),
        ("\"name\" \"sequence\"\n\"1\" \"p1\" \"{F}\"", "p1 at F"),
        ("name,sequence\np1,{F}\nname,sequence\np2,{R}", "p1 at F, p2 at R"),
        ("sample,tag\ns1,{F}", "s1 at F"),
        ("lambda\t0\t20\tleft\t{F}\nlambda\t9\t29\tright\t{R}", "left at F, right at R"),
        ("Enzyme,Recognition,Overhang\ne1,GGGCGGCGA↓CCTCGCGGGTT(1/5),NNNN", "e1 at F"),
        ("p1,GGGCG(N)2GACCTC(A/G)CGGGTT", "p1 at F"),
        ("sgRNA\n{F}", "{F} at F"),
        ("name,sequence\np1,GGG CGG CGA CCT CGC GGG TT", "p1 at F"),
    ] {
        write(&sandbox, table);
        assert_eq!(found(&sandbox, ""), expected, "{table}");
    }
    for (table, note) in [
        ("g1,{F},NGG", "from column 2"),
        ("GGATCC {F}", "from column 2"),
        ("Gene,Sequence,Reverse\ncat,{F},{R}", "from column 2"),
        ("#1,{F}\np2,{R}", "comment"),
        ("p1,\"{F}\n{R}\"", "joining"),
    ] {
        write(&sandbox, table);
        assert!(sandbox.notes("search lambda.fa -f table").contains(note), "{table}");
    }
}

#[test]
fn a_long_table_is_read_as_its_first_rows_are() {
    let sandbox = Sandbox::new();
    write(&sandbox, &format!("name,forward,reverse\n{}last,{{F}},{{R}}\n", "p,{F},\n".repeat(300)));
    assert!(found(&sandbox, "").ends_with("p:forward at F, last:forward at F, last:reverse at R"));
    write(&sandbox, &format!("{}last,{{F}},{{R}}\n", "p,{F}\n".repeat(300)));
    sandbox.fails("search lambda.fa -f table", 1, &["line 301", "beyond"]);
}

#[test]
fn a_column_can_be_chosen() {
    let sandbox = Sandbox::new();
    write(&sandbox, "name,sequence,Other\np1,{F},{R}");
    assert_eq!(found(&sandbox, " --column other"), "p1 at R");
    assert_eq!(found(&sandbox, " --column 3 --column sequence"), "p1:Other at R, p1:sequence at F");
    assert_eq!(sandbox.rows("score lambda.fa -f table --column 3", "word"), [R]);
    sandbox.fails("search lambda.fa -f table --column 4", 1, &["no column '4'", "'Other'", "--column"]);
}

#[test]
fn what_cannot_be_told_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &[&str]); 12] = [
        ("F1,\nF2,{F}", &["line 1", "no pattern"]),
        ("p1\t{F}\t\"\np2\t{R}\t\"", &["line 1", "stray quotes"]),
        ("EcoRI,GAATTC,AATT", &["column 2 or column 3", "--column"]),
        ("gene,sequence\ncat,GAXTC", &["line 2", "'X'"]),
        ("name,forward,reverse\np1,{F},{R}X", &["line 2", "'X'"]),
        ("name,sequence\np1,\np2,{F}", &["line 2", "no pattern"]),
        ("name,sequence\np1,NA", &["line 2", "no pattern"]),
        ("name\ncat", &["no column"]),
        ("name,sequence\n\"p1,{F}\np2,{R}", &["line 2", "quote"]),
        ("name,sequence\ngene,cat,{F}\np2,{R}\np3,{R}", &["line 2", "beyond"]),
        ("GAATTC GGATCC", &["space"]),
        ("chrM\t10\t20\n", &["BED"]),
    ];
    for (table, parts) in cases {
        write(&sandbox, table);
        sandbox.fails("search lambda.fa -f table", 1, parts);
    }
}

#[test]
fn oligos_are_read_as_an_order_means_them() {
    let sandbox = Sandbox::new();
    for oligo in [
        "5'-{F}-3'",
        "5′- GGG CGG CGA CCT CGC GGG TT -3′",
        "3'-TTGGGCGCTCCAGCGGCGGG-5'",
        "/5Phos/{F}",
        "/56-FAM/GGGCGGCGA/ZEN/CCTCGCGGGTT/3IABkFQ/",
        "FAM-{F}-BHQ1",
        "G*G*GCGG/iMe-dC/GACCTCGCGGG*T*T",
        "GGGCGICGACCTCGCGIGTT",
        "mG*rGrGrCrGrGrCrGrArCrCrUrCrGrCrGrGrGrUrU",
    ] {
        for table in [format!("p1,{oligo}"), format!(">p1\n{oligo}\n")] {
            write(&sandbox, &table);
            assert_eq!(found(&sandbox, ""), "p1 at F", "{table}");
            assert!(sandbox.notes("search lambda.fa -f table").contains("as the oligo"));
        }
    }
    assert_eq!(sandbox.rows(&format!("search lambda.fa 5'-{F}-3'"), "start"), ["1"]);
    sandbox.fails("search lambda.fa GGGCGG/iUnknown/GACC", 1, &["'/'"]);
    sandbox.fails("search lambda.fa GGGCGICG --regex", 1, &["'I'"]);
    sandbox.write("protein.fa", ">p\nACGTIACGTNA\n");
    assert_eq!(sandbox.rows("search protein.fa GTIA --alphabet protein", "start"), ["3"]);
}

#[test]
fn a_table_may_hold_regexes() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">t\nCAAACGATTC\n");
    for (table, expected) in [
        ("A{2,4}\n", &["A{2,4} 2 4"][..]),
        ("run,A{2,4}\nbox,\"GAT+C\"\n", &["run 2 4", "box 6 10"]),
        ("name\tregex\ncat\tA{2,4}\n", &["cat 2 4"]),
    ] {
        write(&sandbox, table);
        assert_eq!(sandbox.rows("search text.fa -f table --regex --strand forward", "pattern start end"), expected);
    }
}

#[test]
fn peptides_have_tables_too() {
    let sandbox = Sandbox::new();
    sandbox.write("protein.fa", ">p\nMKVLEPSITEFQ\n");
    for (table, expected) in [("Peptide\nSITE\n", "SITE"), ("insulin\tSITE\n", "insulin"), ("SITE,id\nKVL,p1\n", "p1")]
    {
        write(&sandbox, table);
        assert_eq!(sandbox.rows("search protein.fa -f table", "pattern"), [expected], "{table}");
    }
}

#[test]
fn a_manifest_gives_its_genomes() {
    let sandbox = Sandbox::new();
    sandbox.write("files/a.faa", ">p\nMKVLEPSITEFQ\n");
    sandbox.write("files/a.fna", ">g\nGATTACA\n");
    let indexed = |manifest: &str, options: &str| {
        sandbox.write("manifest", manifest);
        sandbox.run(&format!("index --each --manifest manifest --collection all{options}"));
        let rows = sandbox.rows("list", "dataset alphabet").join(", ");
        sandbox.run("remove @all");
        rows
    };
    for manifest in [
        "name,genome file,protein file\nx,files/a.fna,files/a.faa",
        "Strains of 2024\n\nprotein file;path;strain\nfiles/a.faa;files\\a.fna;x",
        "files/a.fna\tx",
        "x files/a.fna",
    ] {
        assert_eq!(indexed(manifest, ""), "x dna", "{manifest}");
    }
    let unclear = "name,one,other\nx,files/a.fna,files/a.faa";
    assert_eq!(indexed(unclear, " --column other"), "x protein");
    sandbox.fails("index --each --manifest manifest --collection all", 1, &["'one'", "'other'", "--column"]);
}

#[test]
fn a_relation_may_be_a_spreadsheet() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">t\nAAGACA\n");
    for relation in [
        "A G\nC T\n",
        "Transitions\n\nfrom,to,note\nA,G,a purine\nC,T,a pyrimidine\n,,\n",
        "sep=;\n\"A\";\"G\";0,5\nC;T;1\n",
    ] {
        sandbox.write("pairs", relation);
        assert_eq!(sandbox.rows("search text.fa AA --bundle pairs --strand forward", "start"), ["1", "2", "3"]);
    }
    for (relation, line) in [
        ("A X\nC T\n", "line 1"),
        ("A G 1\nA C 0\n", "not related"),
        ("A G\nC T G\n", "line 2"),
        ("A G\nAC AG\nAT AG\n", "line 2"),
    ] {
        sandbox.write("pairs", relation);
        sandbox.fails("search text.fa AA --bundle pairs", 1, &[line]);
    }
}
