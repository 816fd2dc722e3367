//! Algorithms on plain strings, which need no index.

mod alignment;
mod banded;
mod census;
mod compare;
mod myers;
mod periods;
mod random;

pub use alignment::{Alignment, Costs, Operation, align};
pub(crate) use banded::align_similar;
pub use census::{Aperiodic, Census, aperiodic};
pub use compare::{common_subsequence, episode, hamming};
pub(crate) use myers::{Block, EditColumn, MatchMasks};
pub use periods::{Periodicity, smallest_rotation};
pub use random::RandomDistance;
