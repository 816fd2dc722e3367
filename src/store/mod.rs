//! The store: a folder of index files, and the catalog that names them.

mod add;
mod batch;
mod batch_names;
mod bundles;
mod cache;
mod catalog;
mod catalog_file;
mod dataset;
mod folder;
mod garbage;
mod journal;
mod layers;
mod listing;
mod lock;
mod lock_marker;
mod queue;
mod repair;
mod resolve;
mod rows;
mod sharing;
mod stamp;
mod tables;
mod words;

pub use add::{AddOptions, Added, Outcome};
pub(crate) use batch_names::distinct;
pub use dataset::Dataset;
pub use folder::Store;
pub use garbage::Collected;
pub use listing::Listing;
pub use repair::Repaired;
pub(crate) use resolve::{Origin, masking_does_not_apply};
