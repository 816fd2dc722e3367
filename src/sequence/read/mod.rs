//! The one reader of users' files.
//!
//! `source` undoes compression and encodings, `lines` splits the text, and `format` works out what
//! kind of file it is. `records` then hands the lines to the parser of that format (`fasta`, `fastq`,
//! `flat` or `table`). `dataset`, `queries` and `inputs` are the three things that a file can be read as.

mod compression;
mod dataset;
mod fasta;
mod fastq;
mod flat;
mod foreign;
mod format;
mod inputs;
mod letters;
mod limit;
mod lines;
mod manifest;
mod names;
mod oligo;
mod prose;
mod queries;
mod records;
mod source;
mod survey;
mod table;
mod two_bit;

pub use dataset::ReadOptions;
pub use inputs::Input;
pub(crate) use lines::Lines;
pub use names::dataset_name;
pub(crate) use queries::PatternOptions;
pub use queries::{Queries, Query, QueryBatch};
pub(crate) use table::{ColumnChoice, is_decoration, split_cells};
