//! Which column of a file of regions holds what, by its header or by its first row.

use super::cells::{self, Cells, DELIMITERS};

// Titles in lower case, with only their letters and digits. An earlier one wins over a later.
const RECORD: &[&str] = &[
    "chrom",
    "chr",
    "chromosome",
    "seqnames",
    "seqname",
    "seqid",
    "record",
    "contig",
    "scaffold",
    "sequenceid",
    "sequencename",
    "chromosomename",
    "chromosomescaffoldname",
    "genomicaccession",
    "accession",
    "reference",
    "sequence",
];
const START: &[&str] = &[
    "chromstart",
    "start",
    "txstart",
    "begin",
    "from",
    "startposition",
    "startpos",
    "peakstart",
    "genestartbp",
    "left",
];
const END: &[&str] =
    &["chromend", "end", "txend", "stop", "to", "endposition", "endpos", "peakend", "geneendbp", "right"];
const STRAND: &[&str] = &["strand", "orientation"];
const TYPE: &[&str] = &["type", "feature", "featuretype"];
const LENGTH: &[&str] = &["width", "length"];
const SUMMIT: &[&str] = &["abssummit", "summit", "peak"];
/// Titles that only tables which count from 1 have: those of Bioconductor, bustree, HOMER, featureCounts, BioMart,
/// FIMO and NCBI.
const COUNTS_FROM_ONE: &[&str] =
    &["seqnames", "record", "peakid", "geneid", "genestartbp", "sequencename", "genomicaccession"];
const COUNTS_FROM_ZERO: &[&str] = &["chromstart", "txstart"];

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub delimiter: u8,
    pub record: usize,
    /// The columns of the start and the end, unless the record's cell is `RECORD:START-END`.
    pub bounds: Option<[usize; 2]>,
    pub strand: Option<usize>,
    pub kind: Option<usize>,
    pub summit: Option<usize>,
    pub counts_from_one: bool,
    /// Whether the ninth column has the attributes of GFF or GTF.
    pub is_gff: bool,
    /// What had to be guessed.
    pub guess: Option<&'static str>,
}

/// The titles of a row that names at least the record, the start and the end.
pub(super) struct Header {
    delimiter: u8,
    titles: Vec<String>,
}

impl Header {
    pub fn of(line: &[u8]) -> Option<Self> {
        let plain = |cell: &Vec<u8>| {
            // HOMER puts its command line in brackets after a title.
            let cell = if cell.starts_with(b"PeakID") { b"PeakID" } else { &cell[..] };
            let letters = cell.iter().filter(|byte| byte.is_ascii_alphanumeric());
            String::from_iter(letters.map(|byte| char::from(byte.to_ascii_lowercase())))
        };
        let line = line.strip_prefix(b"#").map_or(line, |rest| rest.strip_prefix(b" ").unwrap_or(rest));
        DELIMITERS
            .into_iter()
            .map(|delimiter| Self { delimiter, titles: cells::split(line, delimiter).iter().map(plain).collect() })
            .find(|header| [RECORD, START, END].iter().all(|titles| header.column(titles).is_some()))
    }

    fn column(&self, titles: &[&str]) -> Option<usize> {
        titles.iter().find_map(|wanted| self.titles.iter().position(|title| title == wanted))
    }

    /// The layout of the rows under this header, if `line` is one of them.
    pub fn layout(&self, line: &[u8]) -> Option<Layout> {
        let fits = |delimiter: u8| {
            let row = cells::split(line, delimiter);
            // R writes row names with no title of their own.
            let with_row_name = || self.layout_of(&row, delimiter, 1).filter(|_| row.len() == self.titles.len() + 1);
            let has_row_number = row.first().is_some_and(|cell| cell == b"1");
            with_row_name()
                .filter(|_| has_row_number)
                .or_else(|| self.layout_of(&row, delimiter, 0))
                .or_else(with_row_name)
        };
        [self.delimiter, b' '].into_iter().find_map(fits)
    }

    fn layout_of(&self, row: &Cells, delimiter: u8, shift: usize) -> Option<Layout> {
        let column = |titles| self.column(titles).map(|column| column + shift);
        let number = |titles| cells::coordinate(row.get(column(titles)?)?);
        let (start, end) = (number(START)?, number(END)?);
        if shift == 1 && start > end {
            return None;
        }
        let is_gff = shift == 0 && is_gff(row);
        let by_length = number(LENGTH).map(|length| length - (end - start)).filter(|excess| (0..=1).contains(excess));
        let by_titles = column(COUNTS_FROM_ZERO).map(|_| 0).or(column(COUNTS_FROM_ONE).map(|_| 1));
        let origin = is_gff.then_some(1).or(by_length).or(by_titles);
        Some(Layout {
            delimiter,
            record: column(RECORD)?,
            bounds: Some([column(START)?, column(END)?]),
            strand: column(STRAND).or_else(|| Layout::of_cells(row, delimiter)?.strand),
            kind: column(TYPE),
            summit: column(SUMMIT).filter(|_| number(SUMMIT).is_some()),
            counts_from_one: origin == Some(1),
            is_gff,
            guess: match origin {
                None => Some("taking the starts as counted from 0, as in BED"),
                Some(1) if !is_gff => Some("taking the starts as counted from 1, as this kind of table has them"),
                _ => None,
            },
        })
    }
}

impl Layout {
    /// The layout of a file with no header, of which `line` is a row.
    pub fn of_row(line: &[u8]) -> Option<Self> {
        DELIMITERS.into_iter().find_map(|delimiter| Self::of_cells(&cells::split(line, delimiter), delimiter))
    }

    fn of_cells(row: &Cells, delimiter: u8) -> Option<Self> {
        let blank = Self { delimiter, ..Self::default() };
        if is_gff(row) {
            return Some(Self {
                bounds: Some([3, 4]),
                strand: Some(6),
                kind: Some(2),
                counts_from_one: true,
                is_gff: true,
                ..blank
            });
        }
        let is_sign = |column: &usize| row.get(*column).is_some_and(|cell| cell == b"+" || cell == b"-");
        if !(has_coordinate(row, 1) && has_coordinate(row, 2)) {
            cells::samtools_region(row.first()?)?;
            return Some(Self { strand: (1..row.len()).find(is_sign), counts_from_one: true, ..blank });
        }
        let is_number = |cell: &Vec<u8>| String::from_utf8_lossy(cell).replace(',', ".").parse::<f64>().is_ok();
        let is_narrow_peak = row.len() == 10 && row[6..9].iter().all(is_number) && has_coordinate(row, 9);
        let sixth_is_strand = row.get(5).is_none_or(|cell| !has_coordinate(row, 5) && cells::strand(cell).is_some());
        let elsewhere = (3..row.len()).find(is_sign).filter(|_| row.len() < 6 || !sixth_is_strand);
        Some(Self {
            bounds: Some([1, 2]),
            strand: elsewhere.or(sixth_is_strand.then_some(5)),
            summit: is_narrow_peak.then_some(9),
            guess: elsewhere.map(|_| "taking the column of + and - as the strand, although BED has that in column 6"),
            ..blank
        })
    }
}

fn has_coordinate(row: &Cells, column: usize) -> bool {
    row.get(column).and_then(|cell| cells::coordinate(cell)).is_some()
}

fn is_gff(row: &Cells) -> bool {
    row.len() >= 7
        && !has_coordinate(row, 2)
        && has_coordinate(row, 3)
        && has_coordinate(row, 4)
        && cells::strand(&row[6]).is_some()
}
