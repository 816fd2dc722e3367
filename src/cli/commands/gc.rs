use bustree::Progress;
use indicatif::HumanBytes;

use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Delete what nothing uses: the files of removed datasets, the cache, and what killed runs left
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bustree gc")]
pub struct Arguments {}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let collected = context.store.collect_garbage()?;
        if let count @ 1.. = collected.in_doubt {
            context.terminal.note(&format!(
                "the catalog is wrong about {count} datasets, so their files stay; run `bustree repair`"
            ));
        }
        let left = if collected.in_use > 0 {
            format!(", and left {} that are in use", collected.in_use)
        } else {
            String::new()
        };
        context.terminal.conclude(&format!(
            "deleted {} files of {}{left}",
            collected.files,
            HumanBytes(collected.bytes)
        ));
        Ok(())
    }
}
