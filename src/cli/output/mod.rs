//! All that the command prints: tables on standard output, notes and progress on standard error.

mod escape;
mod fasta;
mod intervals;
mod matches;
mod notes;
mod sam;
mod scores;
mod sequences;
mod table;
mod terminal;
mod words;

pub use escape::escape_tsv;
pub use fasta::write_fasta;
pub use intervals::{IntervalFormat, Occurrences};
pub use matches::{MatchFormat, MatchRows};
pub use notes::{describe_added, describe_content, size_of};
pub use sam::Sam;
pub use scores::{SCORE_COLUMNS, WORD_COLUMNS, append_ranking, score_fields};
pub use sequences::Sink;
pub use table::{Format, Row, Rows, Table, map_chunks, standard_output};
pub use terminal::{Terminal, say};
pub use words::WordLimit;
