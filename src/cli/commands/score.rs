use std::ffi::OsString;
use std::path::PathBuf;

use bustree::stats::Scorer;

use crate::cli::arguments::{DatasetArgument, TableFormat, WordLimit};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;
use crate::cli::output::{Row, SCORE_COLUMNS, Table, score_fields};
use crate::cli::queries::QuerySource;

/// Score words, present or not, against what chance would give
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree score ecoli GCTGGTGG CTAG")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The words
    #[arg(value_name = "WORD", required_unless_present = "file")]
    words: Vec<OsString>,
    /// A file of words: FASTA, FASTQ or one a line; - is standard input
    #[arg(long, short)]
    file: Option<PathBuf>,
    #[command(flatten)]
    limit: WordLimit,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let dataset = self.dataset.open(context)?;
        let tree = dataset.index().tree();
        let scorer = Scorer::new(&tree);
        let mut table = Table::new(self.table.format, &SCORE_COLUMNS)?;
        let source = QuerySource { arguments: &self.words, file: self.file.as_ref() };
        source.for_each_batch(dataset.index(), context, |words| {
            let scores = words.iter().map(|word| scorer.score(word.letters).map_err(|error| source.blame(word, error)));
            let scores = scores.collect::<Outcome<Vec<_>>>()?;
            Ok(table.append_each(words.len(), |index, rows| {
                let letters = words.query(index).letters;
                let row = rows
                    .row()
                    .text(dataset.name())
                    .text(self.limit.show(letters.len(), |shown| letters[..shown].to_vec()));
                let extension =
                    tree.find(letters).map(|node| self.limit.show(node.depth(), |shown| node.label_range(0..shown)));
                score_fields(row, &scores[index], tree.text()).optional(extension, Row::text);
            })?)
        })?;
        Ok(table.finish()?)
    }
}
