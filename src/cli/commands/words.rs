use bustree::stats::{Lengths, RankOptions, Scorer};

use crate::cli::arguments::{DatasetArgument, TableFormat, WordLimit};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;
use crate::cli::output::{SCORE_COLUMNS, Table, score_fields};

/// Rank words by how much more often they occur than chance would give
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bustree words ecoli --length 8\n  bustree words ecoli --length 20- --top 10")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// A length or a range: 8, 4-12 or 20- [default: 4-12 for DNA, else 2-5]
    #[arg(long)]
    length: Option<Lengths>,
    /// How many words to show
    #[arg(long, default_value_t = 50, value_name = "N")]
    top: usize,
    /// Show every candidate
    #[arg(long, conflicts_with = "top")]
    all: bool,
    /// The least count [default: 1 at one length, 2 over a range]
    #[arg(long, value_name = "N")]
    min_count: Option<usize>,
    /// Keep words whose count stays the same with one more letter
    #[arg(long)]
    redundant: bool,
    #[command(flatten)]
    limit: WordLimit,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let dataset = self.dataset.open(context)?;
        dataset.index().check()?;
        let tree = dataset.index().tree();
        let mut options = RankOptions::default();
        options.lengths = self.length;
        options.top = (!self.all).then_some(self.top);
        options.min_count = self.min_count;
        options.redundant = self.redundant;
        let ranking = Scorer::new(&tree).rank(&options, &context.terminal);
        context.terminal.end_phase();

        let mut table = Table::new(self.table.format, &SCORE_COLUMNS[..SCORE_COLUMNS.len() - 1])?;
        table.append_each(ranking.len(), |place, rows| {
            if let Some(score) = ranking.score(place) {
                let word = self.limit.show(score.length, |shown| ranking.word(place, shown).unwrap_or_default());
                score_fields(rows.row().text(dataset.name()).text(word), &score, tree.text());
            }
        })?;
        Ok(table.finish()?)
    }
}
