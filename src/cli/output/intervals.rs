//! Tables whose rows are intervals, and so can be BED.

use std::io;

use bustree::repeats::Repeat;
use bustree::sequence::{Region, Text};

use super::{Format, Row, Table, WordLimit};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum IntervalFormat {
    Tsv,
    Jsonl,
    Bed,
}

impl IntervalFormat {
    pub fn table(self, columns: &'static [&'static str]) -> io::Result<Table> {
        match self {
            Self::Tsv => Table::new(Format::Tsv, columns),
            Self::Jsonl => Table::new(Format::Jsonl, columns),
            Self::Bed => Table::headless(),
        }
    }

    /// The fields from `dataset` to `length`, with the row if more may follow. In BED the dataset is the name.
    #[inline]
    pub fn interval<'r>(self, row: Row<'r>, dataset: &str, text: &Text<'_>, region: Region) -> Option<Row<'r>> {
        if self == Self::Bed {
            row.bed(text, region).text(dataset);
            return None;
        }
        Some(row.text(dataset).region(text, region).integer(region.length()))
    }
}

/// How a repeated word is shown.
#[derive(clap::Args)]
pub struct Occurrences {
    /// Print a row for each occurrence of a word, not just its first
    #[arg(long)]
    occurrences: bool,
    #[command(flatten)]
    limit: WordLimit,
}

impl Occurrences {
    pub fn are_wanted(&self) -> bool {
        self.occurrences
    }

    /// `tally` is the third field: its count, or its records.
    pub fn print(
        &self,
        table: &mut Table,
        format: IntervalFormat,
        (dataset, text): (&str, &Text<'_>),
        repeat: Repeat<'_>,
        tally: usize,
    ) -> io::Result<()> {
        let length = repeat.node.depth();
        let word = self.limit.show(length, |shown| repeat.node.label_range(0..shown));
        let mut print = |region| {
            let row = table.row()?;
            match format {
                IntervalFormat::Bed => row.bed(text, region).text(&word),
                _ => row.text(dataset).integer(length).integer(tally).region(text, region).text(&word),
            };
            Ok(())
        };
        if self.occurrences { repeat.node.occurrences().try_for_each(print) } else { print(repeat.first) }
    }
}
