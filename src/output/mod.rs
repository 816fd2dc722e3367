//! How results leave the library: as typed rows, or written in a format.
//!
//! `row` describes a kind of row, and `line` writes one as TSV or JSON. A query pushes its rows into a `sink`, which
//! keeps them in order across threads, and [`Rows`] is what the caller holds to drain it.

mod cells;
mod escape;
mod fasta;
mod file;
mod format;
mod line;
mod meme;
mod results;
mod row;
mod sink;

pub use cells::{Cells, Values};
pub use escape::escape_message;
pub(crate) use escape::escape_tsv;
pub(crate) use fasta::write_fasta;
pub(crate) use file::{OutputFile, refuse_overwriting, size_of};
pub use format::Format;
pub(crate) use line::Line;
pub(crate) use meme::{meme_entry, meme_header};
pub use results::Rows;
pub use row::{Column, ColumnType, Row, Value};
pub(crate) use row::{Field, Fields, rows};
pub(crate) use sink::{Batch, Destination, Sink, map_chunks};
