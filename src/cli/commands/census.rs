use bustree::query::Census;

use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome};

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
    pub fn run(self, context: &Context) -> Outcome {
        if self.edits.is_some() && self.subject != Subject::Distance {
            return Err(Failure::Usage("--edits goes with census distance".to_owned()));
        }
        let (census, format) = (Census::new(self.length as usize, self.letters as usize), self.table.format);
        match self.subject {
            Subject::Growth => context.print(census.growth(), format),
            Subject::Autocorrelation => context.print(census.autocorrelation(), format),
            Subject::Aperiodic => context.print(census.aperiodic(), format),
            Subject::Distance => context.print(census.distance(self.edits.unwrap_or(0)), format),
        }
    }
}
