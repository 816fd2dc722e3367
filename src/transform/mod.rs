//! The Burrows-Wheeler transform of a DNA text, which stands in for the tree in a compressed file.
//!
//! For each leaf in order, the transform has the letter before the leaf's suffix. Counting those letters leads from the
//! leaves of a word to the leaves of that word with one more letter in front. So a word is looked up from its last
//! letter to its first. Only some leaves have their positions stored, and the others are *located* from those.
//!
//! It is stored in one of two ways: in `blocks` of bits, or for a collection of near copies by its `runs`.

mod blocks;
mod build;
mod invert;
mod runs;
mod view;

pub(crate) use build::{Run, RunList, build, build_from_runs};
pub(crate) use invert::all_leaves;
pub(crate) use view::Transform;
