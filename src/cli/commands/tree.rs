use std::ffi::OsString;

use bustree::Format;
use bustree::query::TreeWalk;

use crate::cli::arguments::{BundleArgument, DatasetArgument, WithEach, WordLimit, choices};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

choices!(TreeFormat for Format {
    Tsv,
    Jsonl,
    /// For Graphviz, with the leaves
    Dot,
    /// A picture, with nodes sized and coloured by their z-scores
    Svg,
});

/// Print the suffix tree, a row for each internal or red node
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree tree ecoli --depth 3\n  bustree tree ecoli --root GCTGGTGG --depth 10 --format dot"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Start at the node of this word
    #[arg(long, value_name = "WORD")]
    root: Option<OsString>,
    /// Leave out nodes whose words have more letters than this
    #[arg(long, value_name = "D")]
    depth: Option<usize>,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: TreeFormat,
    #[command(flatten)]
    bundle: BundleArgument,
    #[command(flatten)]
    limit: WordLimit,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self
            .dataset
            .open(context)?
            .tree()
            .with_each(self.root.map(OsString::into_encoded_bytes), TreeWalk::root)
            .with_each(self.bundle.bundle, TreeWalk::bundle)
            .depth(self.depth)
            .full_words(self.limit.full_words);
        context.print(query.rows()?, self.format)
    }
}
