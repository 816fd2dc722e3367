//! Index a genome once, then search it and score its words from the mapped file.
#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("bustree needs a 64-bit Unix: it maps whole genomes and relies on Unix file semantics");

mod column;
mod error;
mod file;
mod progress;
pub mod search;
pub mod sequence;
pub mod stats;
pub mod store;
pub mod tree;

pub use error::{Error, Result};
pub use file::{Form, Index, SaveOptions};
pub use progress::{Progress, Silent};
pub use store::Store;
