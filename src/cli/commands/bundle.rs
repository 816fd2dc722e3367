use std::ffi::OsString;
use std::num::NonZeroUsize;

use bustree::Form;
use bustree::bundle::{BundleOptions, Construction, Labels, Relation};

use crate::cli::arguments::{TableFormat, parse_size};
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::Table;

const COLUMNS: &[&str] = &["dataset", "relation", "red_nodes", "labels", "bytes"];

#[derive(Clone, Copy, clap::ValueEnum)]
enum LabelChoice {
    /// Stored if they fit the budget
    Auto,
    Stored,
    /// Found on demand, with the same answers
    Derived,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Algorithm {
    /// By inverse suffix links
    Links,
    /// Each suffix walks its related paths
    Naive,
}

/// Build and keep a Bundled Suffix Tree, which holds the approximate counts of all words
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bustree bundle ecoli 4:1 --max-length 32\n  bustree bundle proteins blosum62")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// T:D (blocks of T letters, of which D may differ), blosum62, or a file of related pairs
    relation: OsString,
    /// Words have no extension past this many letters [default: chosen if one is needed]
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
        let mut options = BundleOptions::default();
        options.max_length = self.max_length.map(NonZeroUsize::get);
        options.label_budget = self.label_budget;
        options.labels = match self.labels {
            LabelChoice::Auto => Labels::Auto,
            LabelChoice::Stored => Labels::Stored,
            LabelChoice::Derived => Labels::Derived,
        };
        options.construction = match self.algorithm {
            Algorithm::Links => Construction::InverseLinks,
            Algorithm::Naive => Construction::Naive,
        };
        let form = if self.compressed { Form::Compressed } else { Form::Mapped };
        self.dataset.fill(context, Table::new(self.table.format, COLUMNS)?, |dataset, table| {
            let relation = Relation::parse(dataset.index().tree().text().alphabet(), &self.relation)?;
            let (bundle, bytes) = context.store.add_bundle(dataset, &relation, &options, form, &context.terminal)?;
            let row = table.row()?.text(dataset.name()).text(relation.to_string());
            row.integer(bundle.red_node_count()).integer(bundle.label_count()).integer(bytes);
            Ok(())
        })
    }
}
