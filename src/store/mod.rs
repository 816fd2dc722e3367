//! The store: a folder of index files, and the catalog that names them.

mod add;
mod bundles;
mod cache;
mod catalog;
mod dataset;
mod folder;
mod journal;
mod layers;
mod listing;
mod lock;
mod resolve;
mod rows;
mod stamp;
mod tables;
mod words;

pub use add::{Added, Outcome};
pub use dataset::Dataset;
pub use folder::Store;
pub use listing::Listing;
