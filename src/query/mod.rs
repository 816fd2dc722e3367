//! The queries that [`Datasets`](crate::Datasets) and [`Strings`] offer, each as a builder.
//!
//! A builder starts with the command's defaults. Its methods set options, and its last method, usually `rows`,
//! gives the [`Rows`](crate::Rows).

// `scope` says which datasets a query runs over, `inputs` feeds it patterns or sequences, `regions` limits it to parts
// of them, and `scoring` opens what its statistics need.
// Each of the other files is one family of queries, or one of their formats.

mod batch;
mod bundles;
mod census;
mod common;
mod extract;
mod info;
mod inputs;
mod intervals;
mod match_plot;
mod matches;
mod motif_controls;
mod motif_names;
mod motifs;
mod records;
mod regions;
mod relation;
mod repeats;
mod sam;
mod scope;
mod scoring;
mod screen;
mod search;
mod searcher;
mod sites;
mod stream;
mod strings;
mod tree;
mod tree_pictures;
mod words;

pub(crate) use batch::Failures;
pub use bundles::Bundling;
pub use census::Census;
pub use common::Common;
pub use extract::Extract;
pub(crate) use extract::superstring;
pub(crate) use info::info;
pub use info::list;
pub use matches::Matches;
pub(crate) use motif_names::Library;
pub use motifs::Motifs;
pub use records::{Overlaps, Unique};
pub(crate) use relation::{RelationSource, bundle_setter};
pub use repeats::Repeats;
pub(crate) use scope::Scope;
pub use scope::Shard;
pub(crate) use scoring::OpenScoring;
pub use scoring::Scoring;
pub use screen::Screen;
pub use search::Search;
pub use sites::Sites;
pub(crate) use stream::StreamCopy;
pub use strings::{Measure, Strings};
pub use tree::TreeWalk;
pub use words::{Absent, Scores, Words};
