use std::path::PathBuf;

use bustree::Format;
use bustree::matching::MatchKind;
use bustree::query::Matches;

use crate::cli::arguments::{DatasetArgument, Strands, WithEach, choices};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

choices!(Kind for MatchKind {
    /// All maximal exact matches
    Mem => All,
    /// Those unique in the dataset and on their own strand of the query
    Mum => Unique,
    /// Those unique in the dataset
    Mumreference => UniqueInReference,
});

choices!(MatchFormat for Format {
    Tsv,
    Jsonl,
    Bed,
    Paf,
    /// As `mummer -n -b -c -F` prints
    Mummer,
});

/// Find the maximal exact matches between a dataset and query sequences
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree match ecoli ecoli536.fa\n  bustree match ecoli ecoli536.fa --kind mum --format mummer"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Sequence files; - is standard input
    #[arg(required = true, value_name = "QUERY")]
    queries: Vec<PathBuf>,
    /// Which matches to report
    #[arg(long, value_enum, default_value = "mem")]
    kind: Kind,
    /// The least length of a match
    #[arg(long, default_value_t = 20, value_name = "L", value_parser = clap::value_parser!(u32).range(1..))]
    min_length: u32,
    /// The strands of a DNA query to match
    #[arg(long, value_enum, default_value = "both")]
    strand: Strands,
    /// Print the length of the longest match from each position instead, on the forward strand
    #[arg(long, conflicts_with_all = ["kind", "min_length", "strand"])]
    statistics: bool,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: MatchFormat,
    /// Also draw the matches as a dot plot
    #[arg(long, value_name = "X.svg", conflicts_with = "statistics")]
    plot: Option<PathBuf>,
    /// Replace an existing plot
    #[arg(long, requires = "plot")]
    force: bool,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self.dataset.open(context)?.matches(self.queries);
        if self.statistics {
            return context.print(query.statistics(), self.format);
        }
        let query = query.kind(self.kind.into()).min_length(self.min_length as usize).strands(self.strand.into());
        context.print(query.with_each(self.plot, Matches::plot).force(self.force).rows(), self.format)
    }
}
