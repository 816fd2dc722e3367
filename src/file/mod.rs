//! Index files: the container, its checksums and compression, mapping, and atomic writing.

mod annotation;
mod build;
mod bundle;
mod container;
mod contents;
mod damage;
mod forms;
mod frames;
mod header;
mod held;
mod index;
mod lazy;
mod locking;
mod mapping;
mod pages;
mod part;
mod pending;
mod planes;
mod strands;
mod sync;
mod table;
mod writer;

pub use annotation::AnnotationLayer;
pub use build::{Algorithm, BuildOptions};
pub use bundle::BundleLayer;
pub(crate) use container::Container;
pub(crate) use contents::write_layers;
pub(crate) use damage::Damage;
#[cfg(test)]
pub(crate) use forms::Workspace;
pub use header::Form;
pub(crate) use header::has_magic;
pub use index::{Index, SaveOptions};
pub(crate) use locking::{Access, wait_for_lock};
pub(crate) use mapping::remove_if_unused;
pub(crate) use part::Part;
pub(crate) use pending::PendingFile;
pub use strands::BothStrandsIndex;
pub(crate) use sync::{sync_folder_of, sync_fully};
