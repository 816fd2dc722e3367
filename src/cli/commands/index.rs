use std::path::PathBuf;

use bustree::query::Shard;
use bustree::{Algorithm, Indexer};

use crate::cli::arguments::{Adding, Reading, WithEach, choices};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;
use crate::cli::size::parse_size;

choices!(Builder for Algorithm {
    /// Sort the suffixes, in parallel
    Sorting,
    /// Add a letter at a time
    Ukkonen,
});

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
    column: Vec<String>,
    /// With --each: take only the Ith of N equal parts of the files, counted from 1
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
        let indexer = self
            .adding
            .indexer(context)
            .memory(self.memory)
            .algorithm(self.algorithm.into())
            .reading(self.reading.options())
            .shard(self.shard.unwrap_or_default())
            .with_each(self.manifest, Indexer::manifest)
            .with_each(self.column, Indexer::column);
        Ok(match self.output {
            Some(output) => indexer.index_to_file(self.files, output),
            None if self.each => indexer.index_each(self.files),
            None => indexer.index(self.files).map(drop),
        }?)
    }
}
