//! How surprising a word's count is: expectations, variances, scores, tails and rankings.

mod independent;
mod lengths;
mod moments;
mod number;
mod periods;
mod ranking;
mod scorer;
mod surprisal;
mod tail;
mod walk;
mod windows;
mod word_score;

pub use lengths::Lengths;
pub use number::Number;
pub use ranking::{RankOptions, Ranking};
pub use scorer::Scorer;
pub use word_score::{Significance, WordScore};
