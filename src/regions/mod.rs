//! Parts of a dataset that a file of intervals or of annotation names.
//!
//! `read` turns a file into `features`, which still name their records as the file does. `select` finds them in one
//! text, and takes the flanks that were asked for. `coverage` merges those that overlap, and `matched` draws other
//! parts of the text to compare them with.

mod coverage;
mod features;
mod matched;
mod read;
mod select;

pub(crate) use coverage::{Coverage, StrandedRegion, sequences_of};
pub(crate) use matched::matched_regions;
pub use select::Regions;
pub(crate) use select::Selection;
