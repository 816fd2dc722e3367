//! Index files: the container, its checksums and compression, mapping, and atomic writing.

mod container;
mod frames;
mod header;
mod index;
mod mapping;
mod part;
mod pending;
mod planes;
mod table;
mod writer;

pub(crate) use container::Container;
pub use header::Form;
pub(crate) use header::has_magic;
pub use index::{Index, SaveOptions};
pub(crate) use pending::{PendingFile, sync_folder_of};
