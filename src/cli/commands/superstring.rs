use std::io::Write;

use bustree::repeats::superstring;

use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{standard_output, write_fasta};

/// Join the records into one sequence that holds them all, greatest overlaps first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree superstring reads.fa > assembly.fa")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.for_each(context, |dataset| {
            dataset.index().check()?;
            let (spelling, mut output) = (dataset.index().spelling()?, standard_output()?);
            let letters: Vec<u8> =
                superstring(&dataset.index().tree()).into_iter().flat_map(|piece| spelling.letters(piece)).collect();
            let header = format!(
                "{} greedy superstring",
                dataset.name().replace(|letter: char| letter.is_whitespace() || letter.is_control(), "_")
            );
            write_fasta(&mut output, header.as_bytes(), &letters)?;
            Ok(output.flush()?)
        })
    }
}
