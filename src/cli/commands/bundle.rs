use std::ffi::OsString;
use std::num::NonZeroUsize;

use bustree::bundle::{Construction, Labels};

use crate::cli::arguments::{DatasetArgument, TableFormat, choices};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;
use crate::cli::size::parse_size;

choices!(LabelChoice for Labels {
    /// Stored if they fit the budget
    Auto,
    /// Always stored
    Stored,
    /// Found on demand, with the same answers
    Derived,
});

choices!(Algorithm for Construction {
    /// By inverse suffix links
    Links => InverseLinks,
    /// Each suffix walks its related paths
    Naive,
});

/// Build and keep a Bundled Suffix Tree, which holds the approximate counts of all words
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bustree bundle ecoli 4:1 --max-length 32\n  bustree bundle proteins blosum62")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// T:D (blocks of T letters, of which D may differ), blosum62, or a file of related pairs
    relation: OsString,
    /// The length of the longest words in the bundle [default: a limit is chosen if one is needed]
    #[arg(long, value_name = "L")]
    max_length: Option<NonZeroUsize>,
    /// Whether the labels of red nodes are kept
    #[arg(long, value_enum, default_value = "auto")]
    labels: LabelChoice,
    /// The most that stored labels may take
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = parse_size)]
    label_budget: u64,
    /// How stored labels are found; the file is the same
    #[arg(long, value_enum, default_value = "links")]
    algorithm: Algorithm,
    /// Keep the compressed form
    #[arg(long)]
    compressed: bool,
    #[command(flatten)]
    table: TableFormat,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self
            .dataset
            .open(context)?
            .bundle(self.relation)
            .max_length(self.max_length.map(NonZeroUsize::get))
            .labels(self.labels.into())
            .label_budget(self.label_budget)
            .algorithm(self.algorithm.into())
            .compressed(self.compressed);
        context.print(query.rows(), self.table.format)
    }
}
