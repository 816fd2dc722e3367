use std::collections::HashMap;
use std::path::{Path, PathBuf};

use bustree::sequence::dataset_name;

use crate::cli::arguments::Adding;
use crate::cli::context::Context;
use crate::cli::failure::{Failure, Outcome, Tally};
use crate::cli::output::describe_added;
use crate::cli::stream::copy_if_stream;

/// Verify index files, and add them to the store with their bundles and annotations
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bustree import ecoli.bstz\n  bustree import results/*.bstz --collection strains")]
pub struct Arguments {
    /// Index files of either form; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    adding: Adding,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let import = |path: &Path| {
            let name = self.adding.name.clone().unwrap_or_else(|| dataset_name(path));
            let copy = copy_if_stream(path)?;
            let added = context.store.import(
                copy.as_ref().map_or(path, |copy| copy.path()),
                &name,
                &self.adding.options(),
                &context.terminal,
            )?;
            context.terminal.conclude(&describe_added("imported", &added));
            Ok(())
        };
        match &self.files[..] {
            [path] => import(path),
            _ if self.adding.name.is_some() => Err(Failure::Usage("--name takes one file".to_owned())),
            paths => {
                refuse_clashes(paths)?;
                let mut tally = Tally::default();
                paths.iter().try_for_each(|path| tally.take(&path.to_string_lossy(), import(path)))?;
                tally.finish("files")
            }
        }
    }
}

/// With --force, the second file of a name would silently replace the first.
fn refuse_clashes(paths: &[PathBuf]) -> Outcome {
    let mut named = HashMap::new();
    for path in paths {
        let name = dataset_name(path);
        if let Some(rival) = named.insert(name.clone(), path).filter(|rival| *rival != path) {
            let (rival, path) = (rival.display(), path.display());
            return Err(Failure::Other(format!(
                "{rival} and {path} would both be '{name}'; import each with its own --name"
            )));
        }
    }
    Ok(())
}
