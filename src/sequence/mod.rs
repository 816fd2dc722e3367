//! Alphabets, packed text, records and coordinates, and the reading of users' files.

mod alphabet;
mod coordinates;
mod digest;
mod pack;
mod packed;
mod read;
mod sequences;
mod spelling;
mod text;
mod word;

pub use alphabet::Alphabet;
pub(crate) use alphabet::complement;
pub use coordinates::{Location, Position, RecordId, Region, Strand, Strands};
pub use digest::Digest;
pub(crate) use pack::pack;
pub(crate) use packed::PackedWords;
pub(crate) use read::{ColumnChoice, Lines, PatternOptions, is_decoration, split_cells};
pub use read::{Input, Queries, Query, QueryBatch, ReadOptions, dataset_name};
pub use sequences::Sequences;
pub(crate) use sequences::describe_content;
pub use spelling::Spelling;
pub use text::{Record, Text};
pub(crate) use word::{Word, first_on_top};
