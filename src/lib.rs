//! Index a genome once, then search it and score its words from the mapped file.
//!
//! An [`Index`] is a generalized suffix tree with its text. It is built once, saved, and from then
//! on mapped into memory and read where it lies.
//!
//! ```
//! use bustree::search::{SearchOptions, search};
//! use bustree::sequence::{Alphabet, Sequences};
//! use bustree::{Index, SaveOptions, Silent};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("tiny.bst");
//! let mut sequences = Sequences::new(Alphabet::Dna);
//! sequences.push("one", "GATTACAGATTC")?;
//! sequences.push("two", "ccgattNNaatc")?;
//! Index::build(sequences, &Silent)?.save(&path, &SaveOptions::default(), &Silent)?;
//!
//! let index = Index::open(&path)?;
//! let tree = index.tree();
//! let node = tree.find("GA").expect("GA occurs");
//! assert_eq!((node.label(), node.count()), (b"GATT".to_vec(), 3));
//! assert_eq!(node.suffix_link().map(|link| link.label()), Some(b"ATT".to_vec()));
//! assert_eq!(node.children().count(), 3);
//!
//! // AATC is GATT on the other strand.
//! assert_eq!(search(&tree, "GATT", &SearchOptions::default())?.count(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Parallel work runs on the current [rayon](https://docs.rs/rayon) pool, and no result depends
//! on the number of threads. Rayon panics if it cannot start its default pool, so a program that
//! may run under a limit on threads should build a pool first, as the `bustree` command does.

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
mod memory;
mod output;
mod pictures;
mod progress;
pub mod query;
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
pub mod tree;
mod units;

pub use datasets::{Datasets, OpenOptions, open};
pub use error::{Error, Result};
pub use file::{Algorithm, AnnotationLayer, BothStrandsIndex, BuildOptions, BundleLayer, Form, Index, SaveOptions};
pub use indexer::Indexer;
pub use output::{Format, Rows, escape_message};
pub use progress::{Progress, Silent};
pub use report::Report;
pub use sequence::Strands;
pub use store::Store;
