use std::path::PathBuf;

use bustree::query::Sites;
use bustree::stats::Probabilities;

use crate::cli::arguments::{DatasetArgument, IntervalFormats, RegionArguments, Strands, WithEach};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Find every site of known motifs, with exact p-values
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree sites ecoli regulators.meme --format bed\n  bustree sites hg38 jaspar.txt --motif CTCF --regions peaks.bed --count"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// A MEME, JASPAR, HOMER or TRANSFAC file of matrices; - is standard input
    motifs: PathBuf,
    /// Take only the matrix with this identifier or name; it may be repeated
    #[arg(long, value_name = "NAME")]
    motif: Vec<String>,
    /// Print the number of sites of each matrix instead
    #[arg(long)]
    count: bool,
    /// The greatest p-value of a site
    #[arg(long, default_value = "1e-4", value_name = "P")]
    max_p_value: f64,
    /// The strands of DNA to search
    #[arg(long, value_enum, default_value = "both")]
    strand: Strands,
    /// The probabilities of letters by chance [default: the dataset's own, averaged over both strands]
    #[arg(long, value_name = "A=0.3,C=0.2,...")]
    probs: Option<Probabilities>,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: IntervalFormats,
    #[command(flatten)]
    regions: RegionArguments,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self
            .dataset
            .open(context)?
            .sites(self.motifs)
            .with_each(self.motif, Sites::motif)
            .max_p_value(self.max_p_value)
            .strands(self.strand.into())
            .probs(self.probs)
            .regions(self.regions.regions());
        if self.count { context.print(query.counts(), self.format) } else { context.print(query.rows(), self.format) }
    }
}
