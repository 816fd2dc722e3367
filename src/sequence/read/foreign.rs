//! Recognizes well-known files that hold no sequences in a form that is read here, and says what to do with each.

/// By the first bytes of a file, before it is decoded as text.
pub(super) fn by_signature(opening: &[u8]) -> Option<&'static str> {
    if opening.get(257..262) == Some(b"ustar") && opening[..257].contains(&0) {
        return Some("this is a tar archive; unpack it, and give the sequence files in it");
    }
    Some(match opening.trim_ascii_start() {
        [b'B', b'A', b'M', 1, ..] | [b'C', b'R', b'A', b'M', 1..=4, ..] => {
            "this is a BAM or CRAM file; convert it with `samtools fasta`"
        }
        [b'@', b'H', b'D', b'\t', ..] | [b'@', b'S', b'Q', b'\t', ..] | [b'@', b'R' | b'P', b'G', b'\t', ..] => SAM,
        [b'B', b'C', b'F', 2 | 4, ..] => "this is a BCF file of variants; make the sequences with `bcftools consensus`",
        [b'P', b'K', 3, 4, ..] => "this is a zip archive, or a Word or Excel file; unpack it, or save it as plain text",
        [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            "this is a 7-Zip or RAR archive; unpack it"
        }
        [0x04, 0x22, 0x4d, 0x18, ..] | [0x1f, 0x9d, ..] => {
            "this is compressed with lz4 or `compress`; decompress it first"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] | [b'{', b'\\', b'r', b't', b'f', ..] => {
            "this is a Word or Excel file; save it as plain text"
        }
        [b'%', b'P', b'D', b'F', ..] => "this is a PDF file; get the sequences as plain text",
        [b'<', b'!' | b'?' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
            "this is an HTML or XML page, as a failed download leaves; download the file again"
        }
        [b'{', b'"' | b'\n' | b'\r', ..] | [b'[', b'{', b'"', ..] => {
            "this is JSON, as a failed download leaves; download the sequences as FASTA"
        }
        [b'N', b'C', b'B', b'I', b'.', b's', b'r', b'a', ..] => {
            "this is an SRA archive; convert it with `fasterq-dump`"
        }
        [b'A', b'B', b'I', b'F', 0, ..] => "this is an ABI trace; export its base calls as FASTA or FASTQ",
        [b'.', b's', b'f', b'f', 0, ..] => "this is an SFF file; convert its reads to FASTQ",
        [0x89, b'H', b'D', b'F', ..] | [0x8b, b'P', b'O', b'D', ..] => {
            "this is an HDF5, FAST5 or POD5 file; call its bases, and give the FASTQ"
        }
        [0, 0, 0, 14, b'S', b'n', b'a', b'p', b'G', b'e', b'n', b'e', ..] => {
            "this is a SnapGene file; export it as GenBank or FASTA"
        }
        [0x26, 0xfc, 0x8f, 0x88, ..] | [0xeb, 0xf2, 0x89, 0x87, ..] => {
            "this is a bigWig or bigBed track, which holds no sequence; give the genome"
        }
        _ => return None,
    })
}

const SAM: &str = "this is a SAM file; convert it with `samtools fasta`";
const VCF: &str = "this is a VCF file of variants; make the sequences with `bcftools consensus`";
const BED: &str = "this is a BED file or another list of intervals, which holds no sequence; \
    give the genome as the dataset, and this file as its regions";

/// By the first lines of a text that has no FASTA, FASTQ or flat-file header. `may_be_table` says that
/// coordinates may stand beside the values that are wanted.
pub(super) fn by_first_lines(lines: &[&[u8]], may_be_table: bool) -> Option<String> {
    let first = lines.iter().map(|line| line.trim_ascii()).find(|line| !line.is_empty())?;
    let starts =
        |opening: &str| first.get(..opening.len()).is_some_and(|start| start.eq_ignore_ascii_case(opening.as_bytes()));
    let any_starts = |opening: &str| lines.iter().any(|line| line.starts_with(opening.as_bytes()));
    let data = lines.iter().map(|line| line.trim_ascii()).find(|line| !line.is_empty() && !line.starts_with(b"#"));
    let fields: Vec<&[u8]> =
        data.unwrap_or_default().split(u8::is_ascii_whitespace).filter(|field| !field.is_empty()).collect();
    let is_integer = |column: usize| fields.get(column).is_some_and(|field| field.iter().all(u8::is_ascii_digit));
    let has_word = |word: &[u8]| lines.iter().any(|line| memchr::memmem::find(line, word).is_some());

    let alignment =
        if first.starts_with(b"CLUSTAL") || (first.ends_with(b"multiple sequence alignment") && !starts("#")) {
            "Clustal"
        } else if starts("# STOCKHOLM") {
            "Stockholm"
        } else if starts("##maf") || starts("a score=") || starts("track name=") && any_starts("a score=") {
            "MAF"
        } else if any_starts("#=SQ") || any_starts("#=RF") || any_starts("#=ID") {
            "SELEX"
        } else if starts("#NEXUS") {
            "NEXUS"
        } else if starts("#mega") && (first.len() == 5 || first[5] == b' ') {
            "MEGA"
        } else if starts("!!AA_MULTIPLE") || starts("!!NA_MULTIPLE") || (has_word(b" MSF: ") && has_word(b"Check:")) {
            "MSF"
        } else if is_integer(0)
            && is_integer(1)
            && fields[2..].iter().all(|field| field.len() == 1 && field[0].is_ascii_alphabetic())
        {
            "PHYLIP"
        } else {
            ""
        };
    if !alignment.is_empty() {
        return Some(format!(
            "this is an alignment in {alignment} format; save it as aligned FASTA, for example with `seqret`"
        ));
    }
    let is_strand = |column: usize| matches!(fields.get(column), Some(&(b"+" | b"-")));
    let is_cigar =
        |field: &[u8]| field == b"*" || (field[0].is_ascii_digit() && b"MIDNSHP=X".contains(&field[field.len() - 1]));
    let problem = if starts("##fileformat=VCF") || any_starts("#CHROM\tPOS") {
        VCF
    } else if fields.len() >= 11 && is_integer(1) && is_integer(3) && is_integer(4) && is_cigar(fields[5]) {
        SAM
    } else if starts("H\tVN:") || (first.starts_with(b"S\t") && fields.len() >= 3 && !may_be_table) {
        "this is a GFA graph; write its segments as FASTA, for example with `gfatools gfa2fa`"
    } else if starts("MEME version") {
        "this is a MEME file of motifs, which holds no sequence"
    } else if starts("HEADER    ") || starts("ATOM      ") || (starts("data_") && any_starts("_entry.id")) {
        "this is a PDB or mmCIF structure; download its sequence as FASTA"
    } else if starts("version https://git-lfs") {
        "this is a Git LFS pointer, not the file itself; run `git lfs pull`"
    } else if fields.len() >= 12 && is_integer(1) && is_integer(2) && is_integer(3) && is_strand(4) {
        "this is a PAF file of alignments, which holds no sequence; give the sequences that were aligned"
    } else if starts("track ") && first.contains(&b'=')
        || starts("browser position")
        || (is_integer(1) && is_integer(2) && !may_be_table)
    {
        BED
    } else {
        return None;
    };
    Some(problem.to_owned())
}
