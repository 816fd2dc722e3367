//! The store: a folder of index files, and the catalog that names them.

mod add;
mod cache;
mod catalog;
mod dataset;
mod folder;
mod journal;
mod listing;
mod lock;
mod resolve;
mod rows;
mod stamp;
mod tables;

pub use add::{Added, Outcome};
pub use dataset::Dataset;
pub use folder::Store;
pub use listing::Listing;
