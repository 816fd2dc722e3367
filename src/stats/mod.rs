//! How surprising a word's count is: expectations, variances, scores, tails and rankings.
//!
//! Start from a [`Scorer`], which holds a tree and a model of a random text. A ranking flows through these files:
//!
//! 1. `rank_words` settles the lengths and counts to consider, and `tasks` cuts the walk of the tree into pieces that
//!    run in parallel.
//! 2. The walks in `candidates` offer each word that could rank to the `CandidateScorer` of their thread.
//! 3. `candidate_scorer` asks `models` for the mean and variance of the word's count, and `moments` turns those into a
//!    score. It keeps the best words, each as an `entry`, and shares the score to beat with the other threads.
//! 4. The entries are sorted into a [`Ranking`]. A p-value is computed by `tail` only when it is asked for.
//!
//! A ranking by e-value takes its keys from `significance_keys` in step 3. For distinct words, `distinct` folds the
//! sorted entries, and steps 2 to 4 run again until enough words are left.
//!
//! `absent` runs steps 2 to 4 for minimal absent words. `build_annotation` scores every node ahead of time, and
//! `annotation` reads those scores in place of the walk.

mod absent;
mod annotation;
mod build_annotation;
mod candidate_scorer;
mod candidates;
mod distinct;
mod entry;
mod lengths;
mod models;
mod moments;
mod number;
mod options;
mod rank_options;
mod rank_words;
mod ranking;
mod scorer;
mod significance_keys;
mod sorting;
mod tail;
mod tasks;
mod word_score;

pub use annotation::Annotation;
pub use lengths::Lengths;
pub use number::Number;
pub use options::{Model, Parameters, Probabilities, Score, ScoreOptions};
pub use rank_options::{Rank, RankOptions};
pub(crate) use rank_words::StoredStructures;
pub use ranking::Ranking;
pub use scorer::Scorer;
pub use word_score::{Significance, WordScore};
