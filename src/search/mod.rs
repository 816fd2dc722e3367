//! Finds patterns in a tree: exactly, with mismatches or edits, or as regular expressions.
//!
//! Every search is exhaustive. An inexact one first asks the tree for the few places worth
//! checking. Where those would be many, it scans the text instead, as its hits are read.

mod automaton;
mod circular;
mod edits;
mod find;
mod hits;
mod matcher;
mod mismatches;
mod pattern;
mod probe;
mod regex;
mod stretch;
mod syntax;

pub use find::{Differences, SearchOptions, search, search_many, search_regex};
pub use hits::{Hit, Hits};
pub use pattern::Patterns;
