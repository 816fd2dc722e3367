use std::ffi::OsString;

use bustree::query;
use bustree::strings::Costs;

use crate::cli::arguments::{StringOptions, TableFormat};
use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Measure {
    /// Substitutions alone
    Hamming,
    /// Insertions, deletions and substitutions
    Levenshtein,
    /// Those, and swaps of neighbours
    Transposition,
    /// Insertions alone
    Episode,
    /// The longest common subsequence, of any number of strings
    Subsequence,
}

/// Measure how far apart strings are, and align them
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree compare kitten sitting --measure levenshtein\n  bustree compare -f one.fa other.fa --measure subsequence"
)]
pub struct Arguments {
    /// The strings
    #[arg(required = true, value_name = "STRING")]
    strings: Vec<OsString>,
    /// What is measured
    #[arg(long, value_enum, default_value = "levenshtein")]
    measure: Measure,
    /// For levenshtein: what each operation costs [default: 1,1,1]
    #[arg(long, value_name = "INSERTION,DELETION,SUBSTITUTION")]
    costs: Option<Costs>,
    #[command(flatten)]
    options: StringOptions,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let measure = match (self.measure, self.costs) {
            (Measure::Levenshtein, costs) => query::Measure::Levenshtein(costs.unwrap_or(Costs::UNIT)),
            (_, Some(_)) => return Err(Failure::Usage("--costs goes with --measure levenshtein".to_owned())),
            (Measure::Hamming, _) => query::Measure::Hamming,
            (Measure::Transposition, _) => query::Measure::Transposition,
            (Measure::Episode, _) => query::Measure::Episode,
            (Measure::Subsequence, _) => query::Measure::Subsequence,
        };
        context.print(self.options.strings(context, &self.strings).compare(measure), self.table.format)
    }
}
