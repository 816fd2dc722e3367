//! The way into the library: open a dataset or a collection, and ask it questions.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::file::{Form, Index, SaveOptions};
use crate::output::{Rows, refuse_overwriting, size_of};
use crate::progress::{Progress, SharedProgress, Silent};
use crate::query::{
    self, Absent, Bundling, Common, Extract, Matches, Motifs, Overlaps, Repeats, Scope, Scores, Scoring, Screen,
    Search, Shard, Sites, TreeWalk, Unique, Words,
};
use crate::report::Report;
use crate::rows::{Property, Sequence};
use crate::search::{self, SearchOptions};
use crate::sequence::ReadOptions;
use crate::setters::setters;
use crate::store::{Dataset, Listing, Store};
use crate::units;

/// Opens whatever the command takes as DATASET, with the command's defaults:
///
/// - a name in the store's catalog, which wins over a file unless that is written `./name`;
/// - `@NAME`, for each member of a collection in turn;
/// - an index file, `.bst` or `.bstz`;
/// - a sequence file, which the first query indexes into the store's cache;
/// - `-` or a pipe, whose sequences the first query indexes in memory.
///
/// The store is [`Store::from_environment`]. [`OpenOptions`] chooses another, and takes the other options.
pub fn open(dataset: impl AsRef<OsStr>) -> Result<Datasets> {
    OpenOptions::new().open(dataset)
}

/// How [`Datasets`] are opened.
#[derive(Clone)]
pub struct OpenOptions {
    store: Option<Store>,
    reading: ReadOptions,
    shard: Shard,
    progress: SharedProgress,
}

impl Default for OpenOptions {
    fn default() -> Self {
        Self { store: None, reading: ReadOptions::default(), shard: Shard::default(), progress: Arc::new(Silent) }
    }
}

impl OpenOptions {
    /// The command's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// How sequence files are read: the dataset's, a background's, and for masking those of query sequences.
        reading: ReadOptions,
        /// Takes only this run of a collection's members.
        shard: Shard,
        /// Who hears of the progress and the notes of every query, and can cancel it.
        progress: Arc<dyn Progress + Send>,
    }

    /// The store that holds the names and the cache.
    #[must_use]
    pub fn store(self, store: &Store) -> Self {
        Self { store: Some(store.clone()), ..self }
    }

    /// Finds the dataset as [`open`] does. The name is looked up now, but no index is opened until the first query.
    pub fn open(self, dataset: impl AsRef<OsStr>) -> Result<Datasets> {
        let store = self.store.map_or_else(Store::from_environment, Ok)?;
        Scope::new(store, dataset.as_ref(), self.reading, self.shard, self.progress).map(Datasets)
    }

    /// Takes an index that is already open or was built in memory, and calls it `name`.
    pub fn open_index(self, name: &str, index: Index) -> Result<Datasets> {
        let store = self.store.map_or_else(Store::from_environment, Ok)?;
        Ok(Datasets(Scope::of_dataset(store, Dataset::without_file(name, index), self.reading, self.progress)))
    }
}

impl fmt::Debug for OpenOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("OpenOptions");
        fields
            .field("store", &self.store)
            .field("reading", &self.reading)
            .field("shard", &self.shard)
            .finish_non_exhaustive()
    }
}

/// How [`Datasets::export`] writes.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExportOptions {
    lean: bool,
    force: bool,
}

impl ExportOptions {
    setters! {
        /// Writes the [lean](Form::Lean) form, without the annotations. The file's name must not end in `.bst`.
        lean: bool,
        /// Replaces an existing file.
        force: bool,
    }
}

/// One dataset, or the members of a collection. It has a method for each query of the command.
///
/// It is cheap to clone, and may be shared between threads. In the costs below, n is the number of letters in a
/// dataset. A query over a collection costs the sum over its members, which are open one at a time.
#[derive(Clone, Debug)]
pub struct Datasets(Scope);

/// The hidden first lines of a doctest, which open lambda and a small dataset of two records in a scratch store.
macro_rules! example {
    ($($line:literal)+) => {
        concat!(
            "```\n",
            "# let folder = tempfile::tempdir()?;\n",
            "# let open = |path: &std::path::Path| bustree::OpenOptions::new().store(&bustree::Store::at(folder.path().join(\"store\"))).open(path);\n",
            "# let lambda = open(\"fixtures/lambda.fa\".as_ref())?;\n",
            "# std::fs::write(folder.path().join(\"pair.fa\"), \">one\\nGATTACAGATTACC\\n>two\\nTTACCGGATCC\\n\")?;\n",
            "# let pair = open(&folder.path().join(\"pair.fa\"))?;\n",
            $($line, "\n",)+
            "# Ok::<(), Box<dyn std::error::Error>>(())\n```"
        )
    };
}

impl Datasets {
    /// The scope of a query that a compressed file answers where it lies.
    fn in_place(&self) -> Scope {
        self.0.clone().in_place(true)
    }
}

/// Finding patterns and sequences.
impl Datasets {
    /// Finds patterns: exactly, with mismatches or edits, or as regular expressions. IUPAC codes match their letters.
    ///
    /// An exact pattern takes time linear in its length, plus the sorting of its hits. An inexact one never takes much
    /// longer than a scan of the text.
    ///
    #[doc = example!(
        "let sites = lambda.search([\"GAATTC\", \"GGATCC\"]).counts().to_vec()?;"
        "assert_eq!((sites[0].count, sites[1].count), (5, 5));"
        ""
        "let hits = lambda.search([\"GGGCGGCGACCTCGCGGGTA\"]).mismatches(1).rows().to_vec()?;"
        "assert_eq!((hits[0].start, hits[0].end, hits[0].distance), (1, 20, 1));"
    )]
    pub fn search(&self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Search {
        Search::new(self.in_place(), patterns)
    }

    /// The number of exact hits of one pattern on both strands, summed over the members of a collection. It takes
    /// about a microsecond once the dataset is open.
    ///
    #[doc = example!("assert_eq!(lambda.count(\"GAATTC\")?, 5);")]
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> Result<usize> {
        let mut total = 0;
        self.in_place().for_each(&mut |dataset, _| {
            total += search::search(&dataset.index().tree(), pattern.as_ref(), &SearchOptions::default())?.count();
            Ok(())
        })?;
        Ok(total)
    }

    /// Like [`search`](Self::search), for the patterns or reads of a file. The file is streamed.
    pub fn search_file(&self, path: impl Into<PathBuf>) -> Search {
        self.search([""; 0]).file(path)
    }

    /// Finds the maximal exact matches with the sequences of `files`. The command calls it `match`.
    ///
    /// The time is linear in the query, plus the occurrences of the words that are looked up.
    ///
    #[doc = example!(
        "let itself = lambda.matches([\"fixtures/lambda.fa\"]).min_length(100).rows().to_vec()?;"
        "assert_eq!((itself.len(), itself[0].length), (1, 48_502));"
    )]
    pub fn matches(&self, files: impl IntoIterator<Item: Into<PathBuf>>) -> Matches {
        Matches::new(self.in_place(), files)
    }

    /// Takes this dataset as vectors, and finds them in the sequences of `files` with VecScreen's scores.
    ///
    /// The time is linear in the query, plus the alignments that its seeds start.
    ///
    #[doc = example!(
        "let found = lambda.screen([\"fixtures/lambda.fa\"]).rows().to_vec()?;"
        "assert_eq!((found[0].start, found[0].end, found[0].category.as_str()), (1, 48_502, \"strong\"));"
    )]
    pub fn screen(&self, files: impl IntoIterator<Item: Into<PathBuf>>) -> Screen {
        Screen::new(self.in_place(), files)
    }
}

/// Motifs, words and their statistics.
impl Datasets {
    /// Finds the distinct motifs of a set of records or of a genome, best first, as position weight matrices.
    ///
    /// The time is linear in n for each motif. The search itself looks at no more than 8 million letters.
    ///
    #[doc = example!(
        "let ecoli = open(\"fixtures/ecoli.fa.xz\".as_ref())?;"
        "let repeat = &ecoli.motifs().top(1).to_vec()?[0];"
        "assert!(repeat.sites.len() > 100 && repeat.e_value.to_f64() < 1e-10);"
        "println!(\"{}\", repeat.to_meme());"
    )]
    pub fn motifs(&self) -> Motifs {
        Motifs::new(self.0.clone())
    }

    /// Finds every site of each matrix in a MEME, JASPAR, HOMER or TRANSFAC file, with its exact p-value.
    ///
    /// Each matrix takes at most a scan of the text. A selective one is looked up in the tree instead.
    ///
    #[doc = example!(
        "let matrices = folder.path().join(\"bamhi.jaspar\");"
        "std::fs::write(&matrices, \">BamHI\\nA 0 0 9 0 0 0\\nC 0 0 0 0 9 9\\nG 9 9 0 0 0 0\\nT 0 0 0 9 0 0\\n\")?;"
        "let sites = lambda.sites(matrices).max_p_value(3e-4).strands(bustree::Strands::Forward).rows().to_vec()?;"
        "assert_eq!((sites.len(), sites[0].start, sites[0].word.as_slice()), (5, 5505, &b\"GGATCC\"[..]));"
    )]
    pub fn sites(&self, matrices: impl Into<PathBuf>) -> Sites {
        Sites::new(self.in_place(), matrices.into())
    }

    /// Ranks words by how much more often, or less, they occur than chance would give.
    ///
    /// Under independent letters and the maximal model the time is near linear in n.
    ///
    #[doc = example!(
        "use bustree::query::Scoring;"
        "use bustree::stats::{Lengths, Model};"
        ""
        "let scoring = Scoring::new().model(Model::Maximal);"
        "let avoided = lambda.words().length(Lengths::exactly(4)?).scoring(scoring).under(true).rows().to_vec()?;"
        "assert_eq!((avoided[0].word.as_slice(), avoided[0].count), (&b\"GATC\"[..], 116));"
    )]
    pub fn words(&self) -> Words {
        Words::new(self.0.clone())
    }

    /// Scores the given words, present or not. Under independent letters each takes time linear in its length.
    ///
    #[doc = example!(
        "let gatc = &lambda.score([\"GATC\"]).rows().to_vec()?[0];"
        "assert_eq!((gatc.count, gatc.expected.to_f64().round()), (116, 189.0));"
    )]
    pub fn score(&self, words: impl IntoIterator<Item: AsRef<[u8]>>) -> Scores {
        Scores::new(self.in_place(), words)
    }

    /// Lists the minimal absent words. Such a word does not occur, but every shorter part of it does.
    ///
    /// The time is near linear in n plus their total length.
    ///
    #[doc = example!(
        "let absent = pair.absent().length(bustree::stats::Lengths::exactly(2)?).rows().to_vec()?;"
        "assert!(absent.iter().any(|row| row.word == \"AA\"));"
    )]
    pub fn absent(&self) -> Absent {
        Absent::new(self.0.clone())
    }

    /// Writes a page of tables and figures. It costs a search for motifs, a few rankings and one search for repeats.
    ///
    #[doc = example!("assert!(lambda.report().top(10).html()?.contains(\"Over-represented\"));")]
    pub fn report(&self) -> Report {
        Report::new(self.0.clone())
    }
}

/// Repeated, unique and shared words.
impl Datasets {
    /// Finds repeated words, pairs of them, tandem runs or palindromes, in time near linear in n plus the output.
    ///
    #[doc = example!(
        "let longest = lambda.repeats().kind(bustree::repeats::RepeatKind::Longest).rows().to_vec()?;"
        "assert_eq!(longest[0].word, \"CATGACGGAGGATGA\");"
        "assert_eq!(pair.repeats().min_length(6).palindromes().to_vec()?[0].start, 6);"
    )]
    pub fn repeats(&self) -> Repeats {
        Repeats::new(self.0.clone())
    }

    /// Finds the shortest word from each position that occurs once, in linear time and with 4 n bytes of memory.
    ///
    #[doc = example!("assert_eq!(pair.unique().shortest(true).rows().to_vec()?[0].length, 2);")]
    pub fn unique(&self) -> Unique {
        Unique::new(self.0.clone())
    }

    /// Finds the longest words that the records share, in time near linear in n, or the words that they share
    /// approximately. The cost of those grows steeply with the differences allowed, so it is estimated first.
    ///
    #[doc = example!(
        "assert_eq!(pair.common().rows().to_vec()?[0].word, \"TTACC\");"
        "assert!(pair.common().length(6).mismatches(1).rows().to_vec()?.iter().any(|row| row.word == \"TTACAG\"));"
    )]
    pub fn common(&self) -> Common {
        Common::new(self.0.clone())
    }

    /// Finds records that end as others start, lie inside others or repeat others, in time near linear in n plus the
    /// output.
    ///
    #[doc = example!("assert_eq!(pair.overlaps().min_length(3).rows().to_vec()?[0].length, 5);")]
    pub fn overlaps(&self) -> Overlaps {
        Overlaps::new(self.0.clone())
    }

    /// Joins the records into one sequence that holds them all, greatest overlaps first, in time near linear in n.
    /// It can also be written as FASTA.
    ///
    #[doc = example!("assert_eq!(pair.superstring().to_vec()?[0].letters, \"GATTACAGATTACCGGATCC\");")]
    pub fn superstring(&self) -> Rows<Sequence> {
        query::superstring(self.0.clone())
    }
}

/// The datasets themselves.
impl Datasets {
    /// Describes each dataset and its tree, in constant time.
    ///
    #[doc = example!(
        "let length = lambda.info().to_vec()?.into_iter().find(|row| row.key == \"length\");"
        "assert_eq!(length.map(|row| row.value), Some(bustree::rows::Value::Integer(48_502)));"
    )]
    pub fn info(&self) -> Rows<Property> {
        query::info(self.in_place())
    }

    /// Gives records or regions back. It takes time linear in their letters.
    ///
    #[doc = example!("assert_eq!(pair.extract().region(\"one:1-4\").reverse_complement(true).rows().to_vec()?[0].letters, \"AATC\");")]
    pub fn extract(&self) -> Extract {
        Extract::new(self.in_place())
    }

    /// Walks the suffix tree, in time linear in the nodes that are visited.
    ///
    #[doc = example!(
        "let nodes = pair.tree().root(\"TA\").rows()?.to_vec()?;"
        "assert_eq!((nodes[0].word.as_slice(), nodes[0].count), (&b\"TAC\"[..], 3));"
    )]
    pub fn tree(&self) -> TreeWalk {
        TreeWalk::new(self.0.clone())
    }

    /// Has `work` take each open dataset, whose [`index`](Dataset::index) leads to the suffix tree itself.
    ///
    #[doc = example!(
        "lambda.for_each(|dataset| {"
        "    assert_eq!(dataset.index().tree().find(\"GATC\").map(|node| node.count()), Some(116));"
        "    Ok(())"
        "})?;"
    )]
    pub fn for_each(&self, mut work: impl FnMut(&Dataset) -> Result<()>) -> Result<()> {
        self.0.for_each(&mut |dataset, _| work(dataset))
    }

    /// What [`open`] takes to give these datasets again, from any working directory. A stream and an index in memory
    /// have no such name.
    pub fn source(&self) -> Option<OsString> {
        self.0.source()
    }

    /// Whether one dataset is open, so that the next lookup has no file to index or to expand.
    pub fn is_open(&self) -> bool {
        self.0.is_open()
    }

    /// The same datasets, with another receiver of progress. One query can so be cancelled without the others.
    #[must_use]
    pub fn with_progress(&self, progress: Arc<dyn Progress + Send>) -> Self {
        let mut scope = self.0.clone();
        scope.progress = progress;
        Self(scope)
    }
}

/// Storing, sharing and checking. Each of these reports what it did in a note.
impl Datasets {
    /// Builds and keeps the Bundled Suffix Tree under a relation: `T:D`, `blosum62` or a file of pairs.
    ///
    /// The cost grows with the number of variants of each suffix. It is estimated first, and a bundle that cannot fit
    /// is refused.
    ///
    #[doc = example!("assert!(pair.bundle(\"2:1\").rows().to_vec()?[0].red_nodes > 0);")]
    pub fn bundle(&self, relation: impl Into<OsString>) -> Bundling {
        Bundling::new(self.0.clone(), relation)
    }

    /// Stores the mean, the variance and the rank of every node, in time near linear in n.
    ///
    #[doc = example!(
        "pair.annotate(&bustree::query::Scoring::new())?;"
        "assert!(pair.tree().root(\"TA\").rows()?.to_vec()?[0].expected.is_some());"
    )]
    pub fn annotate(&self, scoring: &Scoring) -> Result<()> {
        let (scope, mut scoring) = scoring.open(&self.0)?;
        scope.for_each(&mut |dataset, progress| {
            let (_, bytes) = scoring
                .with_options(dataset, None, progress, |options| scope.store.annotate(dataset, options, progress))?;
            let (nodes, name) = (units::count(dataset.index().tree().internal_node_count()), dataset.name());
            conclude(progress, &format!("the {nodes} nodes of '{name}' are annotated, in {}", units::bytes(bytes)))
        })
    }

    /// Writes one dataset with its bundles and annotations as one file, which is compressed if its name ends in
    /// `.bstz`.
    ///
    #[doc = example!(
        "let shared = folder.path().join(\"shared.bstz\");"
        "lambda.export(&shared, bustree::ExportOptions::default().lean(true))?;"
        "assert_eq!(open(&shared)?.search([\"GAATTC\"]).counts().to_vec()?[0].count, 5);"
    )]
    pub fn export(&self, path: impl AsRef<Path>, ExportOptions { lean, force }: ExportOptions) -> Result<()> {
        let (scope, path) = (&self.in_place(), path.as_ref());
        let options = SaveOptions { form: Form::for_output(path, lean)?, force };
        scope.refuse_collection("export")?;
        scope.for_each(&mut |dataset, progress| {
            refuse_overwriting(
                &scope.store,
                path,
                &Vec::from_iter(dataset.path().into_iter().chain([Path::new(&scope.written)])),
            )?;
            scope.store.export(dataset, path, &options, progress)?;
            conclude(progress, &format!("exported '{}': wrote {} to {}", dataset.name(), size_of(path), path.display()))
        })
    }

    /// Checks every byte of each dataset's files. An [`Error::Damaged`] names the section at fault.
    pub fn verify(&self) -> Result<()> {
        self.0.for_each_name(&mut |name, progress| {
            let path = self.0.store.verify(name, &self.0.reading, progress)?;
            conclude(progress, &format!("{} is sound", path.display()))
        })
    }

    /// Keeps only the compressed form of each dataset, which must be in the store's catalog.
    pub fn compress(&self) -> Result<()> {
        self.compress_with(Store::compress)
    }

    /// Likewise keeps only the [lean](Form::Lean) form, and drops the annotations.
    pub fn compress_lean(&self) -> Result<()> {
        self.compress_with(Store::compress_lean)
    }

    fn compress_with(&self, compress: fn(&Store, &str, &dyn Progress) -> Result<Listing>) -> Result<()> {
        self.0.for_each_name(&mut |name, progress| {
            let (store, name) = (&self.0.store, name.to_string_lossy());
            if store.find(&name)?.is_none() && Path::new(&*name).exists() {
                return Err(Error::invalid(
                    "file",
                    &*name,
                    "is not in the store; `bustree export` writes a compressed copy of a file",
                ));
            }
            let listing = compress(store, &name, progress)?;
            conclude(
                progress,
                &format!("'{name}' now takes {} in {}", units::bytes(listing.bytes), listing.path.display()),
            )
        })
    }
}

fn conclude(progress: &dyn Progress, message: &str) -> Result<()> {
    progress.end();
    progress.note(message);
    Ok(())
}
