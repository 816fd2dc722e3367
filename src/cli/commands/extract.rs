use std::ffi::OsString;

use bustree::Format;
use bustree::query::Extract;

use crate::cli::arguments::{DatasetArgument, RegionArguments, WithEach, bytes_of};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Give records back as FASTA, with case, IUPAC codes and descriptions as they came in
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree extract ecoli > ecoli.fa\n  bustree extract ecoli K-12-MG1655:1001-2000\n  bustree extract ecoli --regions genes.gff --feature CDS --upstream 100"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Records or parts of them, 1-based and inclusive; set a name that has a colon in braces [default: all]
    #[arg(value_name = "RECORD[:START-END]")]
    named: Vec<OsString>,
    /// Give the reverse complement, and end its name in /rc
    #[arg(long, short = 'i')]
    reverse_complement: bool,
    #[command(flatten)]
    regions: RegionArguments,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let query = self.dataset.open(context)?.extract().with_each(bytes_of(&self.named), Extract::region);
        context.print(
            query.regions(self.regions.regions()).reverse_complement(self.reverse_complement).rows(),
            Format::Fasta,
        )
    }
}
