//! Repeated, unique and shared words, and the overlaps of records.
//!
//! Each query takes time nearly linear in the text and in its output. Where the results can be quadratically many, they
//! are passed to a callback as they are found. The callback can stop the query by returning an error.

mod common;
mod common_variants;
mod consensus;
mod maximal;
mod overlaps;
mod pairs;
mod palindromes;
mod superstring;
mod sweep;
mod tandem;
mod unique;

pub use common::longest_common;
pub(crate) use common::longest_common_until_cancelled;
pub(crate) use common_variants::longest_common_variants;
pub(crate) use consensus::{Request, SharedWord, consensus_words};
pub use maximal::{Repeat, RepeatKind, repeats};
pub use overlaps::{Overlap, OverlapKind, overlaps};
pub use pairs::{Pair, pairs, pairs_on_both_strands};
pub use palindromes::palindromes;
pub use superstring::superstring;
pub(crate) use superstring::superstring_until_cancelled;
pub(crate) use tandem::tandem_runs_until_cancelled;
pub use tandem::{TandemRun, tandem_runs};
pub use unique::UniqueWords;
