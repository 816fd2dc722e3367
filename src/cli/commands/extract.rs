use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::standard_output;

/// Give records back as FASTA, with case, IUPAC codes and descriptions as they came in
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bustree extract ecoli > ecoli.fa\n  bustree extract ecoli K-12-MG1655:1001-2000")]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Records or parts of them, 1-based and inclusive [default: all]
    #[arg(value_name = "RECORD[:START-END]")]
    regions: Vec<OsString>,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        self.dataset.for_each(context, |dataset| {
            dataset.index().check_text()?;
            let (text, spelling) = (*dataset.index().tree().text(), dataset.index().spelling()?);
            let asked =
                self.regions.iter().map(|region| text.region(region.as_bytes())).collect::<Result<Vec<_>, _>>()?;
            let all = text.records().map(|record| record.region).filter(|_| self.regions.is_empty());

            let mut output = standard_output()?;
            for region in asked.into_iter().chain(all) {
                spelling.write_fasta(region, &mut output)?;
            }
            Ok(output.flush()?)
        })
    }
}
