use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Forget datasets
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree remove ecoli")]
pub struct Arguments {
    /// Names in the catalog, or @COLLECTION for all its members
    #[arg(required = true, value_name = "DATASET")]
    names: Vec<String>,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let names = context.store.remove_datasets(&self.names)?;
        let removed = if let [name] = &names[..] { format!("'{name}'") } else { format!("{} datasets", names.len()) };
        context.terminal.conclude(&format!("removed {removed} from the catalog; `bustree gc` frees the space"));
        Ok(())
    }
}
