//! Seeded property tests that hold the library against naive definitions. They live in the crate
//! so that they can move the builder's thresholds.

mod container;
mod sample;
mod search;
mod statistics;
mod tree;
mod words;
