//! Index a genome once, then search it and find its motifs and unusual words, straight from the mapped file.
//!
//! The library does everything that the `bustree` command does. [`open`] takes a sequence file, an index file, a name
//! in the store or a collection, and returns [`Datasets`], which has one method for each query.
//!
//! # A worked example
//!
//! This indexes two genomes as a collection, finds a primer in them with up to two mismatches, and prints BED.
//!
//! ```
//! use bustree::{Format, Indexer, OpenOptions, Store, Strands};
//!
//! # let folder = tempfile::tempdir()?;
//! // A store is a folder of indexes. `Store::from_environment()` is the one that the command uses.
//! let store = Store::at(folder.path());
//! Indexer::new(&store).collection("phages").index_each(["fixtures/lambda.fa", "fixtures/tiny.fa"])?;
//! let phages = OpenOptions::new().store(&store).open("@phages")?;
//!
//! // A query is a builder that starts with the command's defaults.
//! let search = phages.search(["GGGCGGCGACCTCGCGGGTA"]).mismatches(2).strands(Strands::Both);
//!
//! // Its rows can be written in any of the command's formats. Taking them uses the query up, hence the clone.
//! search.clone().rows().write(Format::Bed, std::io::stdout())?;
//!
//! // They can also be taken as structs, whose fields are the command's columns. Names are `rows::BString`s.
//! let hits = search.rows().to_vec()?;
//! assert_eq!((hits[0].dataset.as_str(), hits[0].start, hits[0].end, hits[0].distance), ("lambda", 1, 20, 1));
//!
//! // Statistics may lie beyond the range of `f64`, so they are `Number`s, which convert on request.
//! for word in phages.words().top(3).rows().to_vec()? {
//!     println!("{} in {}: z = {:.1}", word.word, word.dataset, word.score.map_or(f64::NAN, |score| score.to_f64()));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The folder `examples/` has short programs that do real jobs.
//!
//! # Where things are
//!
//! | To | Use |
//! |---|---|
//! | Run a query | [`open`] or [`OpenOptions`], then the methods of [`Datasets`]. Their builders are in [`query`] |
//! | Limit it to peaks or genes | [`Regions`] |
//! | Take its results | [`Rows`], whose structs are in [`rows`] |
//! | Make datasets | [`Indexer`] |
//! | List, remove or repair them | [`Store`] |
//! | Show progress, or cancel | [`Progress`] |
//! | Walk the suffix tree yourself | [`Index`] and [`tree`] |
//! | Run one algorithm on one tree | [`search`], [`matching`], [`screen`], [`repeats`], [`stats`] and [`bundle`] |
//!
//! The last two lines of that table are the layer beneath the queries. It knows nothing of stores or collections:
//!
//! ```
//! use bustree::sequence::{Alphabet, Sequences};
//! use bustree::{Index, Silent};
//!
//! let mut sequences = Sequences::new(Alphabet::Dna);
//! sequences.push("one", "GATTACAGATTC")?;
//! sequences.push("two", "ccgattNNaatc")?;
//! let index = Index::build(sequences, &Silent)?;
//!
//! // Wherever GA occurs it goes on as GATT, so that is the node that is found.
//! let tree = index.tree();
//! let node = tree.find("GA").expect("GA occurs");
//! assert_eq!((node.label(), node.count()), (b"GATT".to_vec(), 3));
//! assert_eq!(node.suffix_link().map(|link| link.label()), Some(b"ATT".to_vec()));
//! # Ok::<(), bustree::Error>(())
//! ```
//!
//! # Threads
//!
//! Parallel work runs on the current [rayon](https://docs.rs/rayon) pool, and no result depends on the number of
//! threads. rayon panics if it cannot start its global pool, so a program that may run under a limit on threads should
//! build a pool first, as the command does.
//!
//! # Features
//!
//! The default feature `cli` builds the command, and brings in its parser and progress bars. A program that uses only
//! the library can depend on it with `default-features = false`.
//!
//! The file format needs rkyv's features `pointer_width_64`, `little_endian` and `aligned`. Cargo turns them on for
//! every user of rkyv 0.8 in the same build. If your program keeps rkyv archives of its own, they get 64-bit offsets
//! too, and it cannot choose another pointer width, `big_endian` or `unaligned`.

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("bustree needs a 64-bit Unix: it maps whole genomes and relies on Unix file semantics");

mod archive;
pub mod bundle;
mod column;
mod datasets;
mod error;
mod file;
mod indexer;
pub mod matching;
mod matrices;
mod memory;
pub mod motifs;
mod output;
mod pictures;
mod progress;
pub mod query;
mod random;
mod regions;
pub mod repeats;
mod report;
pub mod rows;
mod scratch;
pub mod screen;
pub mod search;
pub mod sequence;
mod setters;
pub mod stats;
pub mod store;
pub mod strings;
mod suggest;
#[cfg(test)]
mod tests;
mod transform;
pub mod tree;
mod units;

pub use datasets::{Datasets, ExportOptions, OpenOptions, open};
pub use error::{Error, Result};
pub use file::{Algorithm, AnnotationLayer, BothStrandsIndex, BuildOptions, BundleLayer, Form, Index, SaveOptions};
pub use indexer::Indexer;
pub use output::{Format, Rows, escape_message};
pub use progress::{Progress, Silent};
pub use regions::Regions;
pub use report::Report;
pub use sequence::Strands;
pub use store::Store;
