//! Finds the motifs of a set of records or of a genome, as position weight matrices.
//!
//! `windows` cuts the text into windows and drops those that copy others, and `sample` holds their letters.
//! `control` makes the sequences that they are compared with. Then, for one motif after another:
//!
//! 1. `seeds` proposes words, from the suffix tree, from a bundle, and as spaced pairs.
//! 2. The seeds are refined into matrices. With many windows, `contrast` looks for the matrix that best tells them from
//!    the control. With few, `alignment` looks for the most probable set of sites. Both scan through `scanner`.
//! 3. `significance` tests the best matrix: on windows that were held out, or against whole searches of shuffled sets.
//! 4. `finish` lets a matrix learn from the windows that were held out as well.
//! 5. `erase` hides its sites, so that the next motif is a different one.
//!
//! `search` holds the state of those steps. `findings` repeats them, and has `sites` find every site of the significant
//! motifs in the whole text.

mod alignment;
mod chain;
mod columns;
mod contrast;
mod control;
mod erase;
mod findings;
mod finish;
mod kernel;
mod matrix;
mod motif;
mod sample;
mod scanner;
mod search;
mod seeds;
mod settings;
mod shuffle;
mod significance;
mod sites;
#[cfg(test)]
mod tests;
mod windows;

pub(crate) use findings::find_motifs;
pub use motif::{KnownMatch, Motif, Site};
pub(crate) use settings::Settings;
