use std::path::PathBuf;

use bustree::Report;

use crate::cli::arguments::{BundleArgument, DatasetArgument, Statistics, WithEach};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Write one self-contained HTML page about a dataset's motifs, unusual words and repeats
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree report ecoli -o ecoli.html\n  bustree report @all --model maximal -o all.html"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The page
    #[arg(long, short, value_name = "X.html")]
    output: PathBuf,
    /// Replace an existing file
    #[arg(long)]
    force: bool,
    /// Show beneath each motif its closest match in this MEME, JASPAR, HOMER or TRANSFAC file
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// The length of the words [default: as suits the size of the text]
    #[arg(long, value_name = "L", value_parser = clap::value_parser!(u8).range(1..=24))]
    length: Option<u8>,
    /// The rows of each table
    #[arg(long, default_value_t = 50, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=500))]
    top: u16,
    #[command(flatten)]
    bundle: BundleArgument,
    #[command(flatten)]
    statistics: Statistics,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let arguments = context.arguments.iter().skip(1).map(|argument| format!(" {}", argument.display()));
        let report = self
            .dataset
            .open(context)?
            .report()
            .scoring(self.statistics.into())
            .length(self.length.map(usize::from))
            .top(self.top.into())
            .with_each(self.bundle.bundle, Report::bundle)
            .with_each(self.known, Report::known)
            .command_line(format!("bustree{}", String::from_iter(arguments)));
        Ok(report.force(self.force).write(self.output)?)
    }
}
