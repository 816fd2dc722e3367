//! The one reader of users' files: bytes, then lines, then records.

mod dataset;
mod inputs;
mod lines;
mod names;
mod queries;
mod records;
mod sheet;
mod source;

pub use dataset::ReadOptions;
pub use inputs::Input;
pub(crate) use lines::Lines;
pub use names::dataset_name;
pub use queries::{Queries, Query, QueryBatch};
