//! Finds patterns in a tree: exactly, with mismatches or edits, or as regular expressions.
//!
//! Every search finds all hits. An exact search is one lookup in the tree. An inexact search first uses the tree to
//! find the few positions worth checking. If there would be many, it scans the text instead, while its hits are being
//! read.

mod automaton;
mod budget;
mod circular;
mod edits;
mod find;
mod gapped_walk;
mod hits;
mod matcher;
mod mismatches;
mod options;
mod pattern;
mod probe;
mod regex;
mod sieve;
mod span;
mod stretch;
mod syntax;
mod walk;

pub use find::{search, search_many, search_regex};
pub use hits::{Hit, Hits};
pub use options::{Differences, SearchOptions};
pub use pattern::Patterns;
