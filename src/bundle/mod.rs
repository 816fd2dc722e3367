//! The Bundled Suffix Tree (BuST) of Bortolussi, Fabris and Policriti: approximate words on the
//! skeleton of the suffix tree.
//!
//! Words are cut into blocks, and two words are *variants* when their blocks are
//! [related](Relation) one by one. A suffix *labels* a word of the text when the word is a variant
//! of one of its prefixes, no extension of the word by a block is, and the word is not all of the
//! suffix's own whole blocks. A word with a label is a *red node*.

mod blosum;
mod build;
mod longest;
mod pairs;
mod relation;
mod totals;
mod variants;
mod view;

pub(crate) use blosum::POSITIVE_PAIRS;
pub(crate) use build::Plan;
pub use build::{BundleOptions, Construction, Labels};
pub use relation::Relation;
pub(crate) use relation::{Block, Rule};
pub(crate) use totals::{Cap, Totals};
pub(crate) use variants::Variants;
pub use view::{Bundle, BundleNode};
