//! The formats in which results are written.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A format for [`Rows::write`](super::Rows::write). Each query says which it has besides TSV and JSON lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Columns separated by tabs, under a header line.
    #[default]
    Tsv,
    /// One JSON object a line.
    Jsonl,
    /// Intervals, with starts counted from 0.
    Bed,
    /// Alignments of patterns or reads.
    Sam,
    /// Matches, as minimap2 writes them.
    Paf,
    /// Matches, as `mummer -n -b -c -F` writes them.
    Mummer,
    /// Sequences.
    Fasta,
    /// A graph for Graphviz.
    Dot,
    /// A picture.
    Svg,
    /// Motifs, in the minimal format of the MEME Suite.
    Meme,
}

impl Format {
    const NAMES: [(Self, &'static str); 10] = [
        (Self::Tsv, "tsv"),
        (Self::Jsonl, "jsonl"),
        (Self::Bed, "bed"),
        (Self::Sam, "sam"),
        (Self::Paf, "paf"),
        (Self::Mummer, "mummer"),
        (Self::Fasta, "fasta"),
        (Self::Dot, "dot"),
        (Self::Svg, "svg"),
        (Self::Meme, "meme"),
    ];
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(Self::NAMES.iter().find(|(format, _)| format == self).map_or("", |(_, name)| name))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let found = Self::NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(written));
        let problem = || format!("is not one of {}", Self::NAMES.map(|(_, name)| name).join(", "));
        found.map(|&(format, _)| format).ok_or_else(|| Error::invalid("format", written, problem()))
    }
}
