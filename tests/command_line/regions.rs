//! `--regions`, in each format and under each command.

use crate::sandbox::Sandbox;

/// chr1 is AAAACCCCGGGGTTTTACGA, and chr2 is GATTACANGATC.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("genome.fa", ">chr1\nAAAACCCCGGGGTTTTACGA\n>chr2\nGATTACANGATC\n");
    sandbox.run("index genome.fa");
    sandbox
}

#[track_caller]
fn extracted(sandbox: &Sandbox, file: &str, options: &str) -> Vec<String> {
    sandbox.write("regions", file);
    let fasta = sandbox.run(format!("extract genome --regions regions {options}").trim());
    fasta.lines().filter(|line| !line.starts_with('>')).map(str::to_owned).collect()
}

#[test]
fn every_form_of_two_regions_gives_their_sequences() {
    let sandbox = sandbox();
    let forms = [
        "chr1\t2\t6\ta\t0\t+\nchr2\t0\t4\tb\t0\t-\n",
        "track name=\"x y\" visibility=2\r\nbrowser position chr1:1-9\r\n# note\r\nchr1 2 6 a 0 +\r\nchr2  0\t4 b 0 -",
        "\u{feff}chrom,start,end,name,score,strand\nchr1,2,6,\"a, b\",0,+\n,,,,,\nchr2,0,4,b,0,-\n",
        "My peaks\nname;Strand;Chromosome;Start;End\na;+;chr1;2;6\nb;-;chr2;0;4\n",
        "#chrom\tchromStart\tchromEnd\tstrand\nchr1\t2.0\t6.0\t+\nchr2\t0.0\t4.0\t-\n",
        "\"seqnames\" \"start\" \"end\" \"width\" \"strand\"\n\"1\" \"chr1\" 3 6 4 \"+\"\n\"2\" \"chr2\" 1 4 4 \"-\"\n",
        ",chrom,start,end,strand\n0,chr1,2,6,+\n1,chr2,0,4,-\n",
        "chr1\t2\t6\t+\nchr2\t0\t4\t-\n",
        "chr1:3-6\t+\nchr2:1-4\t-\n",
        "##gff-version 3\nchr1\t.\tgene\t3\t6\t.\t+\t.\tID=a\nchr2\t.\tgene\t1\t4\t.\t-\t.\tID=b\n##FASTA\n>chr1\nAC\n",
        "chr1 src gene 3 6 . + . gene_id \"a\"; gene_name \"b c\";\nchr2 src gene 1 4 . - . gene_id \"b\";\n",
        "LOCUS       other  20 bp\nVERSION     chr1\nFEATURES             Location/Qualifiers\n     gene            <3..6\n                     /note=\"a\n                     9..12\"\nORIGIN\n        1 aaaa\n//\n\
         LOCUS       chr2\nFEATURES             Location/Qualifiers\n     gene            complement(1..\n                     4)\n//\n",
        "ID   chr1; SV 1; linear\nFT   gene            3..6\nXX\n//\nID   chr2; SV 1; linear\nFT   gene            complement(1..4)\n//\n",
    ];
    for form in forms {
        assert_eq!(extracted(&sandbox, form, ""), ["AACC", "AATC"], "{form}");
    }
}

#[test]
fn flanks_follow_the_strand_and_stop_at_the_ends_of_records() {
    let sandbox = sandbox();
    assert_eq!(
        extracted(&sandbox, "chr1 6 8 a 0 +\nchr1 6 10 b 0 -\nchr1 1 4 c 0 +\nchr1 10 18 d 0 -\n", "--upstream 3"),
        ["ACC", "ACC", "A", "TC"]
    );
    let peaks =
        "chr1\t0\t20\ta\t0\t.\t9.5\t-1\t3\t4\nchr1\t10\t15\tb\t0\t.\t9.5\t-1\t3\t-1\nchr2\t0\t1\tc\t0\t.\t1\t1\t1\t0\n";
    assert_eq!(extracted(&sandbox, peaks, "--around 1"), ["ACC", "GTT", "GA"]);
    assert_eq!(extracted(&sandbox, "chr\tstart\tend\tlength\tabs_summit\nchr1\t3\t20\t18\t5\n", "--around 1"), ["ACC"]);
    assert_eq!(extracted(&sandbox, "chr1\t-5\t2\nchr2\t9\t99\n", ""), ["AA", "ATC"]);
}

#[test]
fn only_the_start_of_a_spliced_gene_has_something_upstream() {
    let sandbox = sandbox();
    let forms = [
        "chr1\t.\tgene\t1\t20\t.\t-\t.\tID=g\nchr1\t.\tCDS\t1\t4\t.\t-\t0\tID=c1;Parent=t\nchr1\t.\tCDS\t13\t16\t.\t-\t0\tID=c2;Parent=t\n",
        "chr1\t.\tCDS\t13\t16\t.\t-\t0\tgene_id \"g\"; transcript_id \"t\";\nchr1\t.\tCDS\t1\t4\t.\t-\t0\tgene_id \"g\"; transcript_id \"t\";\n",
        "LOCUS       chr1\nFEATURES\n     source          1..20\n     CDS             complement(join(1..4,13..16))\n//\n",
    ];
    for form in forms {
        assert_eq!(extracted(&sandbox, form, "--feature CDS --upstream 3"), ["CGT"], "{form}");
        assert_eq!(extracted(&sandbox, form, "--feature cds").len(), 2, "{form}");
    }
}

#[test]
fn a_file_that_cannot_be_used_is_refused_with_its_cause() {
    let sandbox = sandbox();
    let cases: [(&str, &str, &[&str]); 10] = [
        ("MT\t0\t4\n2\t0\t4\n", "", &["'2'", "'chr2'"]),
        ("chr1\t0\t4\nchr1\t9\t4\n", "", &["line 2", "after the end"]),
        ("chr1\t0\t4\nchr1\t9", "", &["line 2", "cut short"]),
        ("chr1\t0\tx\nchr1\t0\t4\n", "", &["line 1", "not a region"]),
        ("chr1\t0\t4\nchr1\t1\t1.23E+08\n", "", &["line 2", "1.23E+08"]),
        (">chr1\nACGT\n", "", &["FASTA"]),
        ("track name=x\n", "", &["no regions"]),
        ("chr1\t50\t60\n", "", &["assembly"]),
        ("chr1\t0\t4\n", " --feature CDS", &["no types", "--feature"]),
        ("chr1\t.\tgene\t1\t4\t.\t+\t.\t.\n", " --feature CDS", &["'CDS'", "gene (1)"]),
    ];
    for (file, options, parts) in cases {
        sandbox.write("regions", file);
        sandbox.fails(&format!("extract genome --regions regions{options}"), 1, parts);
    }
    sandbox.write("regions", "chr1\t0\t4\nchrUn\t0\t4\nchrUn\t5\t9\n");
    assert!(sandbox.notes("extract genome --regions regions").contains("2 of 3 regions"));
    sandbox.fails("search - GATC --regions -", 2, &["standard input"]);
}

#[test]
fn a_search_counts_each_site_once_and_on_the_strand_of_its_region() {
    let sandbox = sandbox();
    sandbox.write("regions", "chr1 0 6 a 0 +\nchr1 2 9 b 0 +\nchr1 9 20 c 0 -\nchr2 8 12 d 0 -\n");
    let hits =
        |options: &str| sandbox.rows(&format!("search genome {options} --regions regions"), "record start strand");
    assert_eq!(hits("AACC"), ["chr1 3 +", "chr1 11 -"]);
    assert_eq!(hits("AACC --strand forward"), ["chr1 3 +", "chr1 11 -"]);
    assert!(hits("GGTT --strand forward").is_empty());
    // It would lie across the join of two regions.
    assert!(hits("CCGG").is_empty());
    assert_eq!(hits("GATC --strand forward"), ["chr2 9 +"]);
    assert_eq!(hits("GA[AT]C --regex --strand forward"), ["chr2 9 -"]);
    assert_eq!(sandbox.rows("search genome AA --count --regions regions", "count"), ["6"]);
}

#[test]
fn statistics_are_those_of_the_extracted_regions_at_the_coordinates_of_the_genome() {
    let sandbox = Sandbox::new();
    let name = "gi|9626243|ref|NC_001416.1|";
    let row = |index: usize| {
        format!("{name}\t{}\t{}\t.\t0\t{}\n", 400 * index, 400 * index + 150 + index, ["+", "-"][index % 2])
    };
    sandbox.write("regions", String::from_iter((0..100).map(row)));
    sandbox.write("parts.fa", sandbox.run("extract lambda.fa --regions regions"));
    let columns = "word count expected variance score p_value e_value";
    for (command, options) in [
        ("words", ""),
        ("words", " --length 5 --model markov:2 --strand both --under"),
        ("words", " --length 6 --bundle 3:1"),
        ("score", " GATC CCCCC"),
    ] {
        let expected = sandbox.rows(&format!("{command} parts.fa{options}"), columns);
        assert_eq!(sandbox.rows(&format!("{command} lambda.fa{options} --regions regions"), columns), expected);
    }
    for row in sandbox.rows("words lambda.fa --length 9 --top 8 --regions regions", "word start") {
        let (word, start) = row.split_once(' ').unwrap();
        assert!(sandbox.rows(&format!("search lambda.fa {word}"), "start").contains(&start.to_owned()), "{row}");
    }
}

#[test]
fn a_motif_before_genes_is_found_on_their_strands_against_each_kind_of_control() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let mut genome = Vec::from_iter((0..120_000).map(|_| b"ACGT"[random.usize(..4)]));
    let (mut genes, mut others) = (String::new(), String::new());
    for (index, start) in (200..119_000).step_by(400).enumerate() {
        let (site, letters, strand) =
            if index % 2 == 0 { (start - 20, b"AGGAGGTCA", '+') } else { (start + 111, b"TGACCTCCT", '-') };
        genome[site..site + 9].copy_from_slice(letters);
        genes += &format!("chr\t{start}\t{}\t.\t0\t{strand}\n", start + 100);
        others += &format!("chr\t{}\t{}\n", start + 250, start + 260);
    }
    sandbox.write("genome.fa", [b">chr\n", &genome[..]].concat());
    sandbox.write("genes.bed", genes);
    sandbox.write("others.bed", others);
    let command =
        "motifs genome.fa --regions genes.bed --upstream 30 --strand forward --top 1 --sites sites.bed --force";
    for control in ["", " --shuffle", " --control-regions others.bed"] {
        assert!(sandbox.rows(&format!("{command}{control}"), "consensus")[0].contains("AGGAGGTCA"), "{control}");
        sandbox.write("sites.fa", sandbox.run("extract genome.fa --regions sites.bed"));
        let sites = String::from_utf8(sandbox.read("sites.fa")).unwrap();
        assert!(sites.matches("AGGAGGTCA").count() >= 297 && sites.matches("/rc").count() >= 148, "{control}");
    }
    assert!(sandbox.rows(&format!("{command} --control-regions genes.bed"), "consensus").is_empty());
    sandbox.write("most.bed", "chr\t0\t100000\n");
    assert!(sandbox.notes("motifs genome.fa --regions most.bed --top 1").contains("no room"));
}
