//! Proposes the words from which motifs are grown: exact ones from a suffix tree, approximate ones from a bundle, and
//! pairs of short words with a gap between them.

mod seed;
mod spaced;
mod words;

pub(super) use seed::{Expectation, Seed};
pub(super) use spaced::spaced_seeds;
pub(super) use words::{CountingTree, with_tree_of};
