//! Compares a query sequence with a tree: maximal exact matches, and matching statistics.

mod maximal;
mod query;
mod repetitive;
mod statistics;

pub use maximal::{Match, MatchKind, MatchOptions, matches};
pub(crate) use query::PackedQuery;

pub use statistics::matching_statistics;
