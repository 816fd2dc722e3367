use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Forget datasets
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree remove ecoli")]
pub struct Arguments {
    /// Names in the catalog
    #[arg(required = true, value_name = "DATASET")]
    names: Vec<String>,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        context.store.remove(&self.names)?;
        context.terminal.conclude(&format!("removed '{}' from the catalog", self.names.join("', '")));
        Ok(())
    }
}
