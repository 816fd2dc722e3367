//! The store: a folder of index files, and the catalog that names them.
//!
//! `methods.rs` lists everything that a [`Store`] can do. The work is done by parts, and each part uses only those on
//! earlier lines:
//!
//! 1. `folder` knows where each file lies, and takes the locks.
//! 2. `catalog` runs transactions on the names, and `cache` keeps the files that can be made again.
//! 3. `listing` reads and removes names, and `layers` keeps the bundles and annotations that belong to an index.
//! 4. `resolve` opens datasets, `add` and `batch` add them, `sharing` exports and compresses them, and `bundles` and
//!    `words` run the queries that use layers. `garbage` and `repair` do the maintenance.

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
mod methods;
mod name;
mod queue;
mod quiet;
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
pub(crate) use dataset::IndexFile;
pub use garbage::Collected;
pub use listing::Listing;
pub use methods::Store;
pub use repair::Repaired;
pub(crate) use resolve::{Expansion, Origin, has_no_file, masking_does_not_apply};
