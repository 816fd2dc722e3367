use std::path::{Path, PathBuf};

use bustree::sequence::{Sequences, dataset_name};
use bustree::store::Outcome as Stored;
use bustree::{Form, Index, SaveOptions, Store};
use indicatif::{HumanBytes, HumanCount};

use crate::cli::arguments::{Reading, refuse_overwriting};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

/// Build one suffix tree over all the records of the files
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bustree index ecoli.fa\n  bustree index reads.fq.gz -o reads.bstz")]
pub struct Arguments {
    /// FASTA or FASTQ, plain or gzip; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The name in the catalog [default: the first file's, less known suffixes]
    #[arg(long, conflicts_with = "output")]
    name: Option<String>,
    /// Write this file and leave the store alone; it is compressed if it ends in .bstz
    #[arg(long, short, value_name = "X.bst")]
    output: Option<PathBuf>,
    /// Keep the compressed form
    #[arg(long)]
    compressed: bool,
    /// Replace other content under the same name, or an existing file
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let mut options = SaveOptions::default();
        options.force = self.force;
        options.form =
            if self.compressed { Form::Compressed } else { self.output.as_ref().map_or(Form::Mapped, Form::of_name) };
        match &self.output {
            Some(output) => self.write_file(output, &options, context),
            None => self.add_to_store(&options, context),
        }
    }

    fn read(&self, context: &Context) -> Outcome<(Sequences, String)> {
        let sequences = Sequences::read(&self.files, &self.reading.options(), &context.terminal)?;
        let (records, length) = (sequences.record_count() as u64, HumanCount(sequences.length() as u64));
        let plural = if records == 1 { "" } else { "s" };
        let content = format!("{length} letters of {} in {} record{plural}", sequences.alphabet(), HumanCount(records));
        Ok((sequences, content))
    }

    fn write_file(&self, output: &Path, options: &SaveOptions, context: &Context) -> Outcome {
        refuse_overwriting(output, &self.files)?;
        let (sequences, content) = self.read(context)?;
        Index::create(output, sequences, options, &context.terminal)?;
        let size = HumanBytes(output.metadata().map_or(0, |file| file.len()));
        context.terminal.conclude(&format!("indexed {content}: wrote {size} to {}", output.display()));
        Ok(())
    }

    fn add_to_store(&self, options: &SaveOptions, context: &Context) -> Outcome {
        let name = self.name.clone().unwrap_or_else(|| dataset_name(&self.files[0]));
        Store::check_name(&name)?;
        let (sequences, content) = self.read(context)?;
        let added = context.store.add(&name, sequences, options, &context.terminal)?;
        let (size, path) = (HumanBytes(added.listing.bytes), added.listing.path.display());
        context.terminal.conclude(&match added.outcome {
            Stored::Unchanged => format!("'{name}' already holds these {content}: nothing to do"),
            Stored::Shared => format!("indexed {content} as '{name}': the store already had them in {path}"),
            _ => format!("indexed {content} as '{name}': wrote {size} to {path}"),
        });
        Ok(())
    }
}
