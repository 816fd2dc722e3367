//! Arguments that several commands share.

use std::ffi::OsString;
use std::path::PathBuf;

use bustree::query::{Scoring, Shard, Strings};
use bustree::sequence::{Alphabet, ReadOptions};
use bustree::stats::{Model, Probabilities, Score};
use bustree::{Datasets, Format, Indexer, OpenOptions, Regions};

use super::context::Context;
use super::failure::Outcome;

/// Defines the values of an option, each of which stands for a value of the library's type.
macro_rules! choices {
    ($name:ident for $library:ty { $($(#[$doc:meta])* $choice:ident $(=> $variant:ident)?,)+ }) => {
        #[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
        pub enum $name {
            $($(#[$doc])* $choice,)+
        }

        impl From<$name> for $library {
            fn from(choice: $name) -> Self {
                match choice {
                    $($name::$choice => choices!(@variant $choice $($variant)?),)+
                }
            }
        }
    };
    (@variant $choice:ident) => { Self::$choice };
    (@variant $choice:ident $variant:ident) => { Self::$variant };
}

pub(super) use choices;

choices!(Strands for bustree::Strands { Both, Forward, });
choices!(TableFormats for Format { Tsv, Jsonl, });
choices!(IntervalFormats for Format { Tsv, Jsonl, Bed, });

/// Lets a builder take the options that may be absent or repeated, within one chain of calls.
pub trait WithEach: Sized {
    fn with_each<T>(self, values: impl IntoIterator<Item = T>, set: impl FnMut(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, set)
    }
}

impl<Builder> WithEach for Builder {}

#[derive(clap::Args)]
pub struct DatasetArgument {
    /// A name in the catalog, @COLLECTION, an index file (.bst or .bstz), or a sequence file
    dataset: OsString,
    /// Take only the Ith of N equal parts of the collection, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    reading: Reading,
}

impl DatasetArgument {
    pub fn open(&self, context: &Context) -> Outcome<Datasets> {
        let options = OpenOptions::new().store(&context.store).progress(context.terminal.clone());
        Ok(options.reading(self.reading.options()).shard(self.shard.unwrap_or_default()).open(&self.dataset)?)
    }
}

/// How sequence files are read.
#[derive(clap::Args)]
pub struct Reading {
    /// The alphabet of a sequence file: dna, protein or text [default: detected]
    #[arg(long)]
    alphabet: Option<Alphabet>,
    /// Call a repeated record name NAME_2, NAME_3 and so on, instead of refusing it
    #[arg(long)]
    rename_duplicates: bool,
    /// Treat lower case as unknown, in each input that is a sequence file
    #[arg(long)]
    skip_masked: bool,
    /// Refuse a sequence file with more letters [default: what memory can take]
    #[arg(long, value_name = "N")]
    max_letters: Option<u64>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let options = ReadOptions::default().alphabet(self.alphabet).max_letters(self.max_letters);
        options.rename_duplicates(self.rename_duplicates).skip_masked(self.skip_masked)
    }
}

/// The parts of a dataset to which a command is limited.
#[derive(clap::Args)]
#[command(next_help_heading = "Regions")]
pub struct RegionArguments {
    /// Take only the regions of this BED, narrowPeak, GFF3, GTF or GenBank file, each on its own strand
    #[arg(long = "regions", value_name = "FILE")]
    regions_file: Option<PathBuf>,
    /// Take only the features of this type, such as CDS; it may be repeated
    #[arg(long, value_name = "TYPE", requires = "regions_file")]
    feature: Vec<String>,
    /// Take the N letters before each feature instead
    #[arg(long, value_name = "N", requires = "regions_file", conflicts_with = "around")]
    upstream: Option<usize>,
    /// Take each peak's summit, or its middle, and N letters on each side
    #[arg(long, value_name = "N", requires = "regions_file")]
    around: Option<usize>,
}

impl RegionArguments {
    pub fn regions(&self) -> Option<Regions> {
        self.regions_file.clone().map(|path| self.of_file(path))
    }

    /// The same parts of the features of another file.
    pub fn of_file(&self, path: PathBuf) -> Regions {
        Regions::file(path).with_each(&self.feature, Regions::feature).upstream(self.upstream).around(self.around)
    }
}

/// How datasets enter the store.
#[derive(clap::Args)]
pub struct Adding {
    /// The name in the catalog [default: the file's name without its extensions]
    #[arg(long)]
    name: Option<String>,
    /// Make the datasets members of this collection, which commands then take as @C
    #[arg(long, value_name = "C")]
    collection: Option<String>,
    /// Keep the compressed form
    #[arg(long)]
    compressed: bool,
    /// Keep the smallest form: compressed, and without the tree's nodes, which are recovered when needed
    #[arg(long)]
    lean: bool,
    /// Replace other content under the same name, or an existing file
    #[arg(long)]
    force: bool,
}

impl Adding {
    pub fn indexer(self, context: &Context) -> Indexer {
        let indexer = Indexer::new(&context.store)
            .progress(context.terminal.clone())
            .compressed(self.compressed)
            .lean(self.lean)
            .force(self.force);
        indexer.with_each(self.name, Indexer::name).with_each(self.collection, Indexer::collection)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Statistics")]
pub struct Statistics {
    /// The model of chance: iid (independent letters), markov:K or maximal
    #[arg(long, default_value = "iid")]
    model: Model,
    /// The probabilities of letters, instead of the dataset's own
    #[arg(long, value_name = "A=0.3,C=0.2,...", conflicts_with = "background")]
    probs: Option<Probabilities>,
    /// Take the model's parameters from another dataset
    #[arg(long, value_name = "DATASET")]
    background: Option<OsString>,
    /// With both, a word and its reverse complement count as one
    #[arg(long, value_enum, default_value = "forward")]
    strand: Strands,
    /// The kind of score: z, binomial, poisson or ratio
    #[arg(long, default_value = "z")]
    score: Score,
}

impl From<Statistics> for Scoring {
    fn from(Statistics { model, probs, background, strand, score }: Statistics) -> Self {
        Self::new()
            .model(model)
            .probs(probs)
            .strands(strand.into())
            .score(score)
            .with_each(background, Self::background)
    }
}

#[derive(clap::Args)]
pub struct WordLimit {
    /// Show words of over 200 letters whole
    #[arg(long)]
    pub full_words: bool,
}

#[derive(clap::Args)]
pub struct Occurrences {
    /// Print a row for each occurrence of a word, not just its first
    #[arg(long)]
    pub occurrences: bool,
}

/// The strings of the commands that need no index.
#[derive(clap::Args)]
pub struct StringOptions {
    /// Take the arguments as sequence files, and their records as the strings
    #[arg(long, short)]
    file: bool,
    /// dna, protein or text; case matters only in text [default: detected]
    #[arg(long)]
    alphabet: Option<Alphabet>,
}

impl StringOptions {
    pub fn strings(&self, context: &Context, arguments: &[OsString]) -> Strings {
        let strings = if self.file { Strings::from_files(arguments) } else { Strings::new(bytes_of(arguments)) };
        strings.alphabet(self.alphabet).progress(context.terminal.clone())
    }
}

pub fn bytes_of(arguments: &[OsString]) -> impl Iterator<Item = &[u8]> {
    arguments.iter().map(|argument| argument.as_encoded_bytes())
}

#[derive(clap::Args)]
pub struct BundleArgument {
    /// Also match similar words, under T:D (blocks of T letters, of which D may differ), blosum62, or a file of pairs
    #[arg(long, value_name = "RELATION")]
    pub bundle: Option<OsString>,
}

/// The formats that every table has.
#[derive(clap::Args)]
pub struct TableFormat {
    /// The format of the table
    #[arg(long, value_enum, default_value = "tsv")]
    pub format: TableFormats,
}
