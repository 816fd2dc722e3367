use std::path::{Path, PathBuf};

use bustree::sequence::{ColumnChoice, Input, ReadOptions, Sequences, dataset_name};
use bustree::store::{AddOptions, Outcome as Stored};
use bustree::{Algorithm, Form, Index, SaveOptions, Store};

use crate::cli::arguments::{Adding, Reading, parse_size};
use crate::cli::context::Context;
use crate::cli::datasets::Shard;
use crate::cli::failure::{Failure, Outcome, Tally};
use crate::cli::output::{describe_added, describe_content, size_of};
use crate::cli::output_file::refuse_overwriting;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Builder {
    /// Sort the suffixes, in parallel
    Sorting,
    /// Add a letter at a time
    Ukkonen,
}

/// Build one suffix tree over all the records of the files, or one for each file
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree index ecoli.fa\n  bustree index reads.fq.gz -o reads.bstz\n  bustree index --each genomes/ --collection all"
)]
pub struct Arguments {
    /// Sequence files; - is standard input. With --each, folders too
    #[arg(required_unless_present = "manifest", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write this file and leave the store alone; it is compressed if it ends in .bstz
    #[arg(long, short, value_name = "X.bst", conflicts_with_all = ["name", "collection"])]
    output: Option<PathBuf>,
    /// Make a dataset of each file, in parallel. Run again, it skips what is done
    #[arg(long, requires = "collection", conflicts_with_all = ["name", "output"])]
    each: bool,
    /// With --each: a table of names and paths
    #[arg(long, requires = "each", value_name = "TSV")]
    manifest: Option<PathBuf>,
    /// The manifest's column of paths, by its title or its number from 1; it may be repeated [default: detected]
    #[arg(long, requires = "manifest", value_name = "COLUMN")]
    column: Vec<ColumnChoice>,
    /// With --each: take only the Ith of N equal runs of the files, counted from 1
    #[arg(long, requires = "each", value_name = "I/N")]
    shard: Option<Shard>,
    /// Cap the memory, and use scratch files beyond it; the file is the same [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// How the tree is built; the file is the same
    #[arg(long, value_enum, default_value = "sorting")]
    algorithm: Builder,
    #[command(flatten)]
    adding: Adding,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        match &self.output {
            Some(output) => self.write_file(output, context),
            None if self.each => self.add_each(context),
            None => self.add(context),
        }
    }

    fn options(&self) -> AddOptions {
        let mut options = self.adding.options();
        options.building.memory = self.memory;
        options.building.algorithm =
            if self.algorithm == Builder::Ukkonen { Algorithm::Ukkonen } else { Algorithm::Sorting };
        options
    }

    fn read_options(&self) -> ReadOptions {
        let mut options = self.reading.options();
        options.memory = self.memory;
        options
    }

    fn write_file(&self, output: &Path, context: &Context) -> Outcome {
        refuse_overwriting(context, output, &self.files)?;
        let mut options = SaveOptions::default();
        options.force = self.adding.force;
        options.form = if self.adding.compressed { Form::Compressed } else { Form::of_name(output) };
        let sequences = Sequences::read(&self.files, &self.read_options(), &context.terminal)?;
        let content = describe_content(sequences.alphabet(), sequences.record_count(), sequences.length());
        Index::create(output, sequences, &self.options().building, &options, &context.terminal)?;
        context.terminal.conclude(&format!("indexed {content}: wrote {} to {}", size_of(output), output.display()));
        Ok(())
    }

    fn add(&self, context: &Context) -> Outcome {
        let name = self.adding.name.clone().unwrap_or_else(|| dataset_name(&self.files[0]));
        Store::check_name(&name)?;
        let sequences = Sequences::read(&self.files, &self.read_options(), &context.terminal)?;
        let added = context.store.add(&name, sequences, &self.options(), &context.terminal)?;
        context.terminal.conclude(&describe_added("indexed", &added));
        Ok(())
    }

    fn add_each(&self, context: &Context) -> Outcome {
        let mut inputs = self
            .manifest
            .as_ref()
            .map(|path| Input::read_manifest_columns(path, &self.column, &context.terminal))
            .transpose()?
            .unwrap_or_default();
        for path in &self.files {
            inputs.extend(Input::find(path, &context.terminal)?);
        }
        if inputs.is_empty() {
            return Err(Failure::Other(
                "there are no sequence files among the inputs; check the folder or manifest".to_owned(),
            ));
        }
        Input::separate_names(&mut inputs, &context.terminal);
        // Inputs of one name stay in one shard, where the clash is seen.
        inputs.sort();
        let groups: Vec<_> = inputs.chunk_by(|one, other| one.name == other.name).collect();
        let inputs = groups[self.shard.unwrap_or(Shard::WHOLE).range(groups.len())].concat();

        let (options, mut tally, mut added, mut skipped) = (self.options(), Tally::default(), 0, 0);
        context.store.add_each(&inputs, &self.read_options(), &options, &context.terminal, |input, outcome| {
            let count = |outcome| *(if outcome == Stored::Unchanged { &mut skipped } else { &mut added }) += 1;
            tally.count(
                &input.path.to_string_lossy(),
                outcome.map(|added| added.outcome).map(count).map_err(Failure::from),
            );
        })?;
        let (collection, store) = (options.collection.unwrap_or_default(), context.store.folder().display());
        context
            .terminal
            .conclude(&format!("indexed {added} files into @{collection} in {store}; {skipped} were already done"));
        tally.finish("files")
    }
}
