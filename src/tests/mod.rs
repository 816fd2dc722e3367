//! Seeded property tests that hold the library against naive definitions. They live in the crate
//! so that they can move the builder's thresholds.

mod bundles;
mod cancellation;
mod candidates;
mod consensus;
mod container;
mod damage;
mod distinct;
mod handles;
mod inexact;
mod matching;
mod models;
mod repeats;
pub(crate) mod sample;
mod search;
mod statistics;
mod strings;
mod transform;
mod tree;
mod words;
