//! Motifs that are already known, as the matrices of a file: where their sites are, and which a new motif resembles.
//!
//! `read` turns a file into `matrix`es of counts. For one dataset, `weights` makes a matrix into scores with p-values,
//! and its sites are then found either by `walk`ing the tree or by a `scan`, which `kernel` speeds up for DNA.
//! `similar` compares matrices with each other.

mod kernel;
mod matrix;
mod read;
mod scan;
mod similar;
#[cfg(test)]
mod tests;
mod walk;
mod weights;

pub(crate) use matrix::KnownMatrix;
pub(crate) use read::read_matrices;
pub(crate) use scan::Scanner;
pub(crate) use similar::closest;
pub(crate) use walk::sites_in_tree;
pub(crate) use weights::{SiteKey, Weights};
