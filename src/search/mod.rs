//! Finds patterns in a tree.

mod exact;
mod hits;
mod pattern;

pub use exact::{SearchOptions, search, search_many};
pub use hits::{Hit, Hits};
pub use pattern::Patterns;
