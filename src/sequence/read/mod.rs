//! The one reader of users' files: bytes, then lines, then records.

mod compression;
mod dataset;
mod flat;
mod inputs;
mod letters;
mod limit;
mod lines;
mod names;
mod queries;
mod records;
mod sheet;
mod source;
mod survey;

pub use dataset::ReadOptions;
pub use inputs::Input;
pub(crate) use lines::Lines;
pub use names::dataset_name;
pub use queries::{Queries, Query, QueryBatch};
