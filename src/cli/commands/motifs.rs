use std::ffi::OsString;
use std::path::PathBuf;

use bustree::Format;
use bustree::query::Motifs;
use bustree::stats::Lengths;

use crate::cli::arguments::{DatasetArgument, RegionArguments, Strands, WithEach, choices};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

choices!(MotifFormat for Format {
    Tsv,
    Jsonl,
    /// The matrices, for Tomtom, FIMO and the like
    Meme,
});

/// Find the motifs of a set of records or of a genome, as position weight matrices
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree motifs peaks.fa --logo motifs.svg\n  bustree motifs bound.fa --control unbound.fa --format meme\n  bustree motifs ecoli --sites sites.bed\n  bustree motifs hg38 --regions peaks.narrowPeak --around 50 --known jaspar.meme"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Find what sets the dataset apart from this one [default: a control is made from the dataset's own letters]
    #[arg(long, value_name = "DATASET")]
    control: Option<OsString>,
    /// Take these regions as the control, under the same --feature, --upstream and --around
    #[arg(long, value_name = "FILE")]
    control_regions: Option<PathBuf>,
    /// Make the control of --regions from their own letters [default: other parts of the dataset, matched in length and GC content]
    #[arg(long, conflicts_with_all = ["control", "control_regions"])]
    shuffle: bool,
    /// Name each motif's closest match in this MEME, JASPAR, HOMER or TRANSFAC file
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// The strands on which a site may lie; use forward for RNA [default: both for DNA]
    #[arg(long, value_enum)]
    strand: Option<Strands>,
    /// The most motifs to show for each dataset
    #[arg(long, default_value_t = 5, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: u32,
    /// The length of a motif, or a range of lengths [default: 6-30, or 3-30 for protein]
    #[arg(long)]
    length: Option<Lengths>,
    /// Leave out motifs with a greater e-value
    #[arg(long, default_value_t = 0.05, value_name = "E")]
    max_e_value: f64,
    /// The seed of the random shuffles; the same seed gives the same motifs
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: MotifFormat,
    /// Also write every site of each motif
    #[arg(long, value_name = "X.bed")]
    sites: Option<PathBuf>,
    /// Also draw the motifs as sequence logos
    #[arg(long, value_name = "X.svg")]
    logo: Option<PathBuf>,
    /// Replace those files if they exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    regions: RegionArguments,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self
            .dataset
            .open(context)?
            .motifs()
            .with_each(self.control, Motifs::control)
            .with_each(self.control_regions.map(|path| self.regions.of_file(path)), Motifs::control_regions)
            .shuffle(self.shuffle)
            .with_each(self.known, Motifs::known)
            .strands(self.strand.map(Into::into))
            .top(self.top as usize)
            .length(self.length)
            .max_e_value(self.max_e_value)
            .seed(self.seed)
            .regions(self.regions.regions())
            .with_each(self.sites, Motifs::sites)
            .with_each(self.logo, Motifs::logo)
            .force(self.force);
        context.print(query.rows(), self.format)
    }
}
