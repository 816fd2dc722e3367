//! Maximal matches in each of their formats.

use bustree::matching::Match;
use bustree::sequence::{Query, Strand, Text};

use super::Row;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum MatchFormat {
    Tsv,
    Jsonl,
    Bed,
    Paf,
    /// As `mummer -n -b -c -F` prints
    Mummer,
}

/// Writes the matches in one dataset.
pub struct MatchRows<'a> {
    format: MatchFormat,
    text: Text<'a>,
    dataset: &'a str,
    /// In a collection, formats with no column for the dataset carry it as well as they can.
    is_member: bool,
    longest_name: usize,
}

impl<'a> MatchRows<'a> {
    pub const COLUMNS: &'static [&'static str] =
        &["dataset", "record", "start", "end", "query", "query_start", "query_end", "strand", "length"];

    pub fn new(format: MatchFormat, text: Text<'a>, dataset: &'a str, is_member: bool) -> Self {
        let longest_name = text.records().map(|record| record.name.len()).max().unwrap_or(0);
        Self { format, text, dataset, is_member, longest_name }
    }

    /// The line with which MUMmer heads each strand of a query, matches or not.
    pub fn heading(row: Row<'_>, query: Query<'_>, strand: Strand) {
        let ending = if strand == Strand::Reverse { " Reverse" } else { "" };
        row.text([b"> ", query.name, ending.as_bytes()].concat());
    }

    pub fn write(&self, row: Row<'_>, query: Query<'_>, found: Match) {
        let (Match { region, query_start, query_end, strand, .. }, length) = (found, found.length());
        let record = self.text.record(region.record);
        match self.format {
            MatchFormat::Tsv | MatchFormat::Jsonl => {
                let row = row.text(self.dataset).region(&self.text, region).text(query.name);
                row.integer(query_start).integer(query_end).strand(strand).integer(length);
            }
            MatchFormat::Bed => {
                let row = row.bed(&self.text, region).text(query.name).integer(0).strand(strand);
                if self.is_member {
                    row.text(self.dataset);
                }
            }
            MatchFormat::Paf => {
                let row = row.text(query.name).integer(query.letters.len()).integer(query_start - 1).integer(query_end);
                let row = row.strand(strand).text(record.name).integer(record.region.end);
                let row =
                    row.integer(region.start - 1).integer(region.end).integer(length).integer(length).integer(255);
                if self.is_member {
                    row.text(format!("dn:Z:{}", self.dataset));
                }
            }
            MatchFormat::Mummer => {
                let member = if self.is_member { format!("{}/", self.dataset) } else { String::new() };
                let padding = self.longest_name.saturating_sub(record.name.len());
                let position = if strand == Strand::Forward { query_start } else { query_end };
                let numbers = format!("{:padding$}  {:8}  {position:8}  {length:8}", "", region.start);
                row.text([b"  ", member.as_bytes(), record.name, numbers.as_bytes()].concat());
            }
        }
    }
}
