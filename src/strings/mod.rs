//! Algorithms on plain strings, which need no index.

mod alignment;
mod myers;

pub(crate) use alignment::align_whole;
pub use alignment::{Alignment, Costs, Operation, align};
pub(crate) use myers::Places;
