use bustree::repeats::UniqueWords;

use crate::cli::arguments::Strands;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::IntervalFormat;

const COLUMNS: &[&str] = &["dataset", "record", "start", "end", "length"];

/// Find the shortest word from each position that occurs once
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree unique ecoli --shortest --strand both")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Print only the shortest of all
    #[arg(long)]
    shortest: bool,
    /// With both, a word must not occur elsewhere on either strand
    #[arg(long, value_enum, default_value = "forward")]
    strand: Strands,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: IntervalFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.fill(context, self.format.table(COLUMNS)?, |dataset, table| {
            dataset.index().check()?;
            let both = (self.strand == Strands::Both)
                .then(|| context.store.both_strands(dataset, &context.terminal))
                .transpose()?;
            context.terminal.end_phase();
            let (tree, both) = (dataset.index().tree(), both.as_ref().map(|index| index.tree()));
            let words = both.as_ref().map_or_else(|| UniqueWords::new(&tree), UniqueWords::on_both_strands);
            let (name, text) = (dataset.name(), tree.text());
            if self.shortest {
                return words.shortest().try_for_each(|region| {
                    Ok(table.row().map(|row| _ = self.format.interval(row, name, text, region))?)
                });
            }
            Ok(table.append_each(words.positions(), |offset, rows| {
                _ = words.at(offset).map(|region| self.format.interval(rows.row(), name, text, region))
            })?)
        })
    }
}
