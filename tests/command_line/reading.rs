use std::io::Write;

use crate::sandbox::Sandbox;

const CLEAN: &str = ">one first\nGATTACA\n>two\nACGTNacgt\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Each compressor's output for `bytes`.
fn compressed(bytes: &[u8]) -> [Vec<u8>; 4] {
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(bytes).unwrap();
    [gzip(bytes), bzip2.finish().unwrap(), liblzma::encode_all(bytes, 1).unwrap(), zstd::encode_all(bytes, 1).unwrap()]
}

fn bgzip_block(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

const GENBANK: &str = "LOCUS       OLD   12 bp    DNA\nDEFINITION  A small\n            plasmid.\nACCESSION   X1 X0\n\
    VERSION     X1.2\nFEATURES\n     source  1..12\nORIGIN\n        1 gattacagat ta\n//\n";
const EMBL: &str = "ID   X1; SV 2; linear; DNA; 12 BP.\nXX\nAC   X1; X0;\nDE   A small\nDE   plasmid.\n\
    SQ   Sequence 12 BP;\n     gattacagat ta       12\n//\n";

#[test]
fn every_way_of_writing_the_records_gives_them_back_clean() {
    let sandbox = Sandbox::new();
    let (head, tail) = CLEAN.as_bytes().split_at(14);
    let mut variants: Vec<Vec<u8>> = vec![
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        format!("\u{feff}{CLEAN}").into(),
        "; notes\n\n> one first \n  1 GATT ACA\n# more\n\n>two\nAC\nGTN\t\nacgt\n".into(),
        "@one first\nGATT\nACA\n+one first\n@III\n+II\n\n@two\nACGTNacgt\n+\n+IIIIIIII\n".into(),
        [gzip(head), gzip(b""), gzip(tail), vec![0; 9]].concat(),
        [bgzip_block(head), bgzip_block(tail), bgzip_block(b"")].concat(),
        gzip(&gzip(CLEAN.as_bytes())),
        CLEAN.replace(">two", "\u{feff}>two").replace("GATT", "GATT\u{a0}").into(),
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    variants.extend(compressed(head).into_iter().zip(compressed(tail)).map(|(head, tail)| [head, tail].concat()));
    variants.extend(compressed(CLEAN.as_bytes()).map(|whole| [whole, vec![0; 7]].concat()));
    variants.extend(
        [
            ">one first\nGATTACA>two\nACGTNacgt\n",
            "@one first\nGATTACA\n+\nIIIIIII@two\nACGTNacgt\n+\nIIIIIIIII\n",
            ">DL;one\nfirst\nGATTACA*\nC;a comment\n>DL;two\n\nACGTN acgt*\n",
            "one first\tGATTACA\ntwo\tACGTNacgt\n",
            "length,sequence,name\n7,GATTACA,one first\n9,ACGTNacgt,two\n",
            format!("##gff-version 3\none\t.\tCDS\t1\t3\t.\t+\t0\tID=a\n##FASTA\n{CLEAN}").as_str(),
        ]
        .map(Vec::from),
    );
    for (number, variant) in variants.iter().enumerate() {
        sandbox.write(&format!("variant{number}"), variant);
        assert_eq!(sandbox.run(&format!("extract variant{number}")), CLEAN, "variant {number}");
    }
}

#[test]
fn malformed_files_are_refused_with_their_line_and_nothing_is_stored() {
    let sandbox = Sandbox::new();
    let (zipped, block, bam) = (compressed(CLEAN.as_bytes()), bgzip_block(CLEAN.as_bytes()), gzip(b"BAM\x01\0\0"));
    let flat = [
        GENBANK.replace("//\n", ""),
        GENBANK.replace(" ta\n", "\n"),
        GENBANK.replace("ORIGIN\n        1 gattacagat ta\n", ""),
    ];
    let (tar, two_bit) = ([&b"A.fa"[..], &[0; 253], b"ustar\0"].concat(), two_bit(u32::to_le_bytes));
    let long_header = format!(">{}\nACGT\n", "x".repeat(1 << 20));
    let mut cases: Vec<(&[u8], &[&str])> = vec![
        (&block, &["truncated", "bgzip"]),
        (&bam, &["BAM"]),
        (b"\n<!DOCTYPE html>", &["HTML"]),
        (b"PK\x03\x04", &["Word or Excel"]),
        (flat[0].as_bytes(), &["line 9", "ends inside"]),
        (flat[1].as_bytes(), &["line 1", "10 letters but states 12"]),
        (flat[2].as_bytes(), &["line 1", "no sequence"]),
        (long_header.as_bytes(), &["line 1", "1 MiB"]),
        (b"HAMLET\nTo be or not to be\n", &["line 2", "--alphabet text"]),
        (b"ACGT\n>one\nACGT\n", &["line 2", "header"]),
        (b">gene\nATGAAAGTTCTGGAACCGTAA\n>product\nMKVLEP\n", &["line 3", "line 1", "protein", "DNA"]),
        (b"", &["no sequence"]),
        (b">one\n", &["no sequence"]),
        (b"Call me Ishmael.\n", &["line 1", "--alphabet text"]),
        (b">read\nT0123012.3\n", &["line 2", "colour-space"]),
        (b"@read\nT0123\n+\nIIII\n", &["line 2", "colour-space"]),
        (b">MA1\nA 1 20 3\nC 9 0 0\n", &["line 2", "matrix"]),
        (b">p\nMet Lys Val\n", &["line 2", "three-letter"]),
        (b">one\nACGT\nend of the file\n", &["line 3", "words"]),
        (b"##fileformat=VCFv4.2\n#CHROM\tPOS\nchrA\t1\t.\tA\tG\n", &["VCF", "bcftools"]),
        (b"chrA\t10\t20\n", &["BED", "as its regions"]),
        (b"CLUSTAL W\n\nA ACGT\n", &["Clustal", "FASTA"]),
        (b"# STOCKHOLM 1.0\nA ACGT\n//\n", &["Stockholm"]),
        (b" 2 4\nA         ACGT\nC         ACGA\n", &["PHYLIP"]),
        (b"##maf version=1\na score=1\ns A 0 4 + 4 ACGT\n", &["MAF"]),
        (b"##gff-version 3\nA\t.\tCDS\t1\t3\t.\t+\t0\tID=a\n", &["GFF", "##FASTA"]),
        (&tar, &["tar archive"]),
        (&two_bit[..two_bit.len() - 1], &["2bit"]),
        (b">one\nACGT\n>one again\nACGT\n", &["line 3", "line 1", "--rename-duplicates"]),
        (b"@one\nACGT\n+\nII", &["line 4", "ends inside"]),
        (b"@one\nACGT\n+\nIIIII\n", &["line 4", "qualities"]),
        (b"@one\nACGT\n+two\nIIII\n", &["line 3"]),
    ];
    cases.extend(zipped.iter().map(|whole| (&whole[..whole.len() - 5], &["truncated"][..])));
    for (content, parts) in cases {
        sandbox.write("bad.fa", content);
        sandbox.fails("index bad.fa", 1, &[&["bad.fa"], parts].concat());
    }
    assert!(!sandbox.path("store").exists());
}

#[test]
fn repeated_names_can_be_numbered() {
    let sandbox = Sandbox::new();
    sandbox.write("twice.fa", ">a\nAC\n>a\nAC\n>a_2\nAC\n");
    assert_eq!(sandbox.rows("search twice.fa AC --rename-duplicates", "record"), ["a", "a_3", "a_2"]);
}

#[test]
fn the_alphabet_is_detected_and_stated() {
    let sandbox = Sandbox::new();
    for (letters, alphabet) in [
        (format!("{}ACGT", "N".repeat(100_000)), "dna"),
        ("MKVLAAG".to_owned(), "protein"),
        ("acguRYacgu".to_owned(), "dna"),
    ] {
        sandbox.write("one.fa", format!(">one\n{letters}\n"));
        assert!(sandbox.notes("index one.fa --force").contains(alphabet));
    }
}

#[test]
fn flat_files_and_bare_sequences_are_records() {
    let sandbox = Sandbox::new();
    for flat in [GENBANK, EMBL] {
        sandbox.write("flat", flat);
        assert_eq!(sandbox.run("extract flat"), ">X1.2 A small plasmid\nGATTACAGATTA\n");
    }
    sandbox.write("pasted.txt", "  1 gattacagat\n 11 ta\n");
    assert_eq!(sandbox.run("extract pasted.txt"), ">pasted\ngattacagatta\n");
    assert_eq!(sandbox.rows("match flat pasted.txt --min-length 12", "query length"), ["pasted 12"]);
}

#[test]
fn a_guessed_encoding_is_stated_once() {
    let sandbox = Sandbox::new();
    sandbox.write("latin.fa", b">caf\xe9 \x80\nAC\n>th\xe9\nAC\n");
    assert_eq!(sandbox.notes("index latin.fa").matches("Windows-1252").count(), 1);
    assert_eq!(sandbox.run("extract latin"), ">café €\nAC\n>thé\nAC\n");
    sandbox.write("names.csv", b"caf\xe9,lambda.fa\n");
    assert!(sandbox.notes("index --each --manifest names.csv --collection all").contains("Windows-1252"));
}

#[test]
fn a_list_with_no_patterns_is_refused() {
    let sandbox = Sandbox::new();
    for content in ["", "name,sequence\n"] {
        sandbox.write("none.csv", content);
        sandbox.fails("search tiny.fa -f none.csv", 1, &["none.csv", "no sequence"]);
    }
}

#[test]
fn lines_of_letters_may_be_of_any_length() {
    let sandbox = Sandbox::new();
    let letters = format!("{}GATTACA", "N".repeat((2 << 20) - 3));
    let qualities = "@".repeat(letters.len());
    for content in [format!(";{letters}\n>one\n{letters}\r\n"), format!("@one\n{letters}\n+\n{qualities}\n")] {
        sandbox.write("long", content);
        assert_eq!(sandbox.rows("search long GATTACA", "end"), [letters.len().to_string()]);
    }
}

#[test]
fn endless_input_stops_at_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.fails("index lambda.fa --max-letters 48501", 1, &["lambda.fa, line", "--max-letters"]);
    sandbox.run("index lambda.fa --max-letters 48502");
    sandbox.fails("index /dev/zero --alphabet text --max-letters 3000000", 1, &["--max-letters"]);
}

#[test]
fn masked_letters_match_nothing_and_come_back() {
    let sandbox = Sandbox::new();
    let content = ">one\nGATTACAgattacaNGATTACA\n";
    sandbox.write("soft.fa", content);
    assert!(sandbox.notes("index soft.fa --name all").contains("1 of 22 letters"));
    assert!(sandbox.notes("index soft.fa --skip-masked").contains("8 of 22 letters"));
    assert_eq!(sandbox.rows("search all GATTACA", "start"), ["1", "8", "16"]);
    assert_eq!(sandbox.rows("search soft GATTACA", "start"), ["1", "16"]);
    assert_eq!(sandbox.run("extract soft"), content);
    sandbox.run("verify soft");
    sandbox.run("index soft.fa --skip-masked -o sorted.bst");
    sandbox.run("index soft.fa --skip-masked --algorithm ukkonen -o grown.bst");
    assert_eq!(sandbox.read("sorted.bst"), sandbox.read("grown.bst"));
}

/// A 2bit file with the one record TCAGNNtc, in the byte order of `bytes_of`.
fn two_bit(bytes_of: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let integers = |values: &[u32]| Vec::from_iter(values.iter().copied().flat_map(bytes_of));
    let record = integers(&[8, 1, 4, 2, 1, 6, 2, 0]);
    [integers(&[0x1a41_2743, 0, 1, 0]), b"\x03one".to_vec(), integers(&[24]), record, vec![0b0001_1011, 0b0000_0001]]
        .concat()
}

#[test]
fn two_bit_files_keep_their_gaps_and_their_masking() {
    let sandbox = Sandbox::new();
    for bytes_of in [u32::to_le_bytes, u32::to_be_bytes] {
        sandbox.write("genome.2bit", two_bit(bytes_of));
        assert_eq!(sandbox.run("extract genome.2bit"), ">one\nTCAGNNtc\n");
    }
}

#[test]
fn names_and_words_never_become_letters() {
    let sandbox = Sandbox::new();
    for (content, records, note) in [
        ("chrA\tACGTACGTAC\nchrC\tGGCC\n", ">chrA\nACGTACGTAC\n>chrC\nGGCC\n", "table"),
        ("cat ACGTACGTACGT\n", ">cat\nACGTACGTACGT\n", "table"),
        ("1\tACGTAC\n2\tGGCCAA\n", ">1\nACGTAC\n>2\nGGCCAA\n", "table"),
        ("1\tACGTAC\n7\tGGCC\n", ">file\nACGTACGGCC\n", ""),
        ("ACGTA\tCGTAC\tGG\n", ">file\nACGTACGTACGG\n", ""),
        ("ACGT\nGGCCAA\n", ">file\nACGTGGCCAA\n", "joined"),
        (">a\nSequence unavailable\n>b\nGATTACAGATTACAGATC\n", ">a\n>b\nGATTACAGATTACAGATC\n", "is empty"),
        (">a\nMKV LEP SI\n>b\nNo UTR is annotated for this transcript\n", ">a\nMKVLEPSI\n>b\n", "is empty"),
        (">a phage,\ncomplete genome\nACGT\n", ">a phage, complete genome\nACGT\n", "rest of the header"),
        (">P1;CRAB\nALPHA CRYSTALLIN\nMDITIH NPL*\n", ">CRAB ALPHA CRYSTALLIN\nMDITIHNPL\n", ""),
        (">P1;size=2\nMKVLEP*\n", ">P1;size=2\nMKVLEP*\n", ""),
        (">a\nAC>b\nG-T\n", ">a\nAC\n>b\nG-T\n", "middle of this line"),
    ] {
        sandbox.write("file", content);
        assert!(sandbox.notes("index file --force").contains(note), "{content}");
        assert_eq!(sandbox.run("extract file"), records);
    }
    let genome = "GATTACA".repeat(400_000);
    sandbox.write("long", format!("1\t{genome}\nX\tACGT\n"));
    assert_eq!(sandbox.rows("search long GATTACA ACGT --count", "count"), ["400000", "1"]);
}

#[test]
fn entries_that_await_their_accessions_do_not_clash() {
    let sandbox = Sandbox::new();
    let entry = |id: &str, more: &str| {
        format!("ID   {id}; XXX; linear; DNA; 4 BP.\nAC   XXX;\n{more}SQ   Sequence 4 BP;\n     acgt 4\n//\n")
    };
    sandbox.write(
        "new.embl",
        [entry("XXX", "AC * _contig1\n"), entry("contig2", ""), entry("XXX", ""), entry("XXX", "")].concat(),
    );
    assert_eq!(sandbox.rows("search new.embl ACGT", "record"), ["contig1", "contig2", "XXX", "XXX_2"]);
}
