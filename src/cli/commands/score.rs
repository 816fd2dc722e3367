use std::ffi::OsString;
use std::path::PathBuf;

use bustree::sequence::Query;
use bustree::stats::{ScoreOptions, Scorer};
use bustree::store::Dataset;

use crate::cli::arguments::{BundleArgument, TableFormat};
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{Row, SCORE_COLUMNS, Table, WordLimit, map_chunks, score_fields};
use crate::cli::queries::QuerySource;
use crate::cli::statistics::Statistics;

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
    /// The column of that file that holds them, by its title or its number from 1; it may be repeated [default: detected]
    #[arg(long, requires = "file", value_name = "COLUMN")]
    column: Vec<bustree::sequence::ColumnChoice>,
    #[command(flatten)]
    limit: WordLimit,
    #[command(flatten)]
    table: TableFormat,
    #[command(flatten)]
    bundle: BundleArgument,
    #[command(flatten)]
    statistics: Statistics,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let source =
            QuerySource::new(&self.words, self.file.as_ref(), &self.dataset)?.with_options(false, &self.column);
        self.dataset.fill(context, Table::new(self.table.format, &SCORE_COLUMNS)?, |dataset, table| {
            let relation = self.bundle.relation(dataset)?;
            self.statistics.with_options(context, dataset, relation.as_ref(), |options| {
                self.print(context, &source, dataset, options, table)
            })
        })
    }

    fn print(
        &self,
        context: &Context,
        source: &QuerySource<'_>,
        dataset: &Dataset,
        options: &ScoreOptions<'_>,
        table: &mut Table,
    ) -> Outcome {
        let tree = dataset.index().tree();
        let layer = options
            .relation
            .map(|relation| context.store.find_bundle(dataset, relation, &context.terminal))
            .transpose()?
            .flatten();
        let bundle = layer.as_ref().map(|layer| layer.view(&tree));
        let scorer = bundle.iter().fold(Scorer::new(&tree, options)?, Scorer::with_bundle);

        source.for_each_batch(dataset.index(), context, |words| {
            let score = |word: Query<'_>| scorer.score(word.letters).map_err(|error| source.blame(word, error));
            let chunks = map_chunks(0..words.len(), 64, |chunk| {
                chunk.map(|index| score(words.query(index))).collect::<Vec<_>>()
            });
            let scores = chunks.into_iter().flatten().collect::<Outcome<Vec<_>>>()?;
            Ok(table.append_each(words.len(), |index, rows| {
                let letters = words.query(index).letters;
                let row = rows
                    .row()
                    .text(dataset.name())
                    .text(self.limit.show(letters.len(), |shown| letters[..shown].to_vec()));
                let extension = scorer
                    .extension(letters, self.limit.letters().saturating_add(1))
                    .map(|word| self.limit.show(word.len(), |shown| word[..shown].to_vec()));
                score_fields(row, &scores[index], tree.text()).optional(extension, Row::text);
            })?)
        })
    }
}
