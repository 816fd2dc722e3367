//! Finds patterns in a tree: exactly, with mismatches or edits, or as regular expressions.
//!
//! Every search is exhaustive. An inexact one first asks the tree for the few places worth
//! checking. Where those would be many, it scans the text instead, as its hits are read.

mod automaton;
mod budget;
mod circular;
mod edits;
mod find;
mod hits;
mod matcher;
mod mismatches;
mod options;
mod pattern;
mod probe;
mod regex;
mod span;
mod stretch;
mod syntax;

pub use find::{search, search_many, search_regex};
pub use hits::{Hit, Hits};
pub use options::{Differences, SearchOptions};
pub use pattern::Patterns;
