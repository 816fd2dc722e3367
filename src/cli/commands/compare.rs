use std::ffi::OsString;

use bustree::strings::{Costs, align, common_subsequence, episode, hamming};
use clap::ValueEnum;

use crate::cli::arguments::TableFormat;
use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{Row, Table};
use crate::cli::strings::StringOptions;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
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
        if self.costs.is_some() && self.measure != Measure::Levenshtein {
            return Err(Failure::Usage("--costs goes with --measure levenshtein".to_owned()));
        }
        let name = self.measure.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        let (mut strings, mut table) =
            (self.options.read(context, &self.strings)?, Table::new(self.table.format, &["measure", "value"])?);
        for (place, string) in strings.iter_mut().enumerate() {
            string.mark_unknown(u8::from(place > 0));
        }
        let (first, second) = match &strings[..] {
            [first, _, ..] if self.measure == Measure::Subsequence => {
                let offsets =
                    common_subsequence(&strings.iter().map(|string| &string.letters[..]).collect::<Vec<_>>())?;
                table.row()?.text(name).integer(offsets.len());
                table
                    .row()?
                    .text("letters")
                    .text(offsets.into_iter().map(|offset| first.written[offset]).collect::<Vec<_>>());
                return Ok(table.finish()?);
            }
            [first, second] => (first, second),
            _ => {
                return Err(Failure::Usage(format!(
                    "{name} compares two strings, and there are {}; only subsequence takes more",
                    strings.len()
                )));
            }
        };
        let alignment = match self.measure {
            Measure::Hamming => Some(hamming(&first.letters, &second.letters)?),
            Measure::Episode => episode(&first.letters, &second.letters),
            Measure::Transposition => Some(align(&first.letters, &second.letters, Costs::TRANSPOSING)?),
            _ => Some(align(&first.letters, &second.letters, self.costs.unwrap_or(Costs::UNIT))?),
        };
        table.row()?.text(name).optional(alignment.as_ref().map(|alignment| alignment.distance), Row::integer);
        for (side, row) in ["first", "second"]
            .into_iter()
            .zip(alignment.into_iter().flat_map(|alignment| alignment.rows(&first.written, &second.written)))
        {
            table.row()?.text(side).text(row);
        }
        Ok(table.finish()?)
    }
}
