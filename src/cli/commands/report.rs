use std::io::Write;
use std::path::PathBuf;

use crate::cli::arguments::BundleArgument;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome, Tally};
use crate::cli::output_file::OutputFile;
use crate::cli::report::Report;
use crate::cli::statistics::Statistics;

/// Write one self-contained HTML page about a dataset's unusual words and repeats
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
        let inputs: Vec<_> = [&self.dataset.dataset]
            .into_iter()
            .chain(self.statistics.background())
            .chain(self.bundle.written())
            .collect();
        let mut output = OutputFile::create(context, &self.output, &inputs, self.force)?;
        let report = Report {
            context,
            statistics: &self.statistics,
            length: self.length.map(usize::from),
            top: self.top.into(),
        };
        let mut tally = Tally::default();
        if let Some(name) = self.dataset.collection() {
            if self.bundle.is_given() {
                return Err(Failure::Usage(
                    "the page of a collection shows exact words; leave out --bundle".to_owned(),
                ));
            }
            let mut members = Vec::new();
            self.dataset.for_each_member(context, |member| {
                members.extend(member);
                Ok(())
            })?;
            output.write_all(report.of_collection(name, &members, &mut tally)?.finish().as_bytes())?;
        } else {
            self.dataset.for_each(context, |dataset| {
                Ok(output.write_all(report.of_dataset(dataset, self.bundle.relation(dataset)?)?.finish().as_bytes())?)
            })?;
        }
        output.publish(context)?;
        tally.finish("datasets")
    }
}
