use bustree::strings::{Census, RandomDistance, aperiodic};

use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{Row, Table};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Subject {
    /// How many strings have each growth
    Growth,
    /// The sum and mean of their longest borders
    Autocorrelation,
    /// How many are aperiodic, for each length up to this
    Aperiodic,
    /// The edit distance of two random ones
    Distance,
}

/// Count over all the strings of a length
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree census growth --length 12 --letters 2")]
pub struct Arguments {
    /// What is counted
    #[arg(value_enum)]
    subject: Subject,
    /// The length of the strings
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    length: u32,
    /// The size of the alphabet
    #[arg(long, value_name = "S", value_parser = clap::value_parser!(u32).range(1..))]
    letters: u32,
    /// For distance: the edits within which two strings match [default: 0]
    #[arg(long, value_name = "K")]
    edits: Option<usize>,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, _: &Context) -> Outcome {
        if self.edits.is_some() && self.subject != Subject::Distance {
            return Err(Failure::Usage("--edits goes with census distance".to_owned()));
        }
        let (length, letters) = (self.length as usize, self.letters as usize);
        let mut table;
        match self.subject {
            Subject::Growth => {
                table = Table::new(self.table.format, &["growth", "strings"])?;
                for (growth, strings) in (1u32..).zip(Census::of(length, letters)?.by_growth) {
                    table.row()?.integer(growth).integer(strings);
                }
            }
            Subject::Autocorrelation => {
                table = Table::new(self.table.format, &["length", "letters", "sum", "mean"])?;
                let Census { strings, autocorrelation_sum: sum, .. } = Census::of(length, letters)?;
                table.row()?.integer(length).integer(letters).integer(sum).real(sum as f64 / strings as f64);
            }
            Subject::Aperiodic => {
                table = Table::new(self.table.format, &["length", "aperiodic", "phi"])?;
                for (length, row) in (1u32..).zip(aperiodic(length, letters)?) {
                    table.row()?.integer(length).integer(row.count).integer(row.phi);
                }
            }
            Subject::Distance => {
                table = Table::new(
                    self.table.format,
                    &["length", "letters", "mean_distance", "bound", "match_probability", "samples"],
                )?;
                let found = RandomDistance::of(length, letters, self.edits.unwrap_or(0))?;
                table
                    .row()?
                    .integer(length)
                    .integer(letters)
                    .real(found.mean)
                    .real(found.bound)
                    .optional(found.match_probability, Row::real)
                    .integer(found.samples);
            }
        }
        Ok(table.finish()?)
    }
}
