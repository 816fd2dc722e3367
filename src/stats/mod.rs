//! How surprising a word's count is: expectations, variances, scores, tails and rankings.

mod absent;
mod annotate;
mod annotation;
mod candidates;
mod entry;
mod judge;
mod lengths;
mod models;
mod moments;
mod number;
mod options;
mod rank;
mod rank_options;
mod ranking;
mod scorer;
mod tail;
mod tasks;
mod word_score;

pub use annotation::Annotation;
pub use lengths::Lengths;
pub use number::Number;
pub use options::{Model, Parameters, Probabilities, Score, ScoreOptions};
pub(crate) use rank::Aids;
pub use rank_options::RankOptions;
pub use ranking::Ranking;
pub use scorer::Scorer;
pub use word_score::{Significance, WordScore};
