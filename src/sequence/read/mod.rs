//! The one reader of users' files: bytes, then lines, then records.

mod dataset;
mod lines;
mod names;
mod queries;
mod records;
mod source;

pub use dataset::ReadOptions;
pub(crate) use lines::Lines;
pub use names::dataset_name;
pub use queries::{Queries, Query, QueryBatch};
