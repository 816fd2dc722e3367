//! The mean and variance of a count under each model.

mod chain;
mod fitted;
mod independent;
mod periods;
mod pieces;
mod sets;
mod surprisal;
mod variants;
mod windows;

use super::moments::Moments;
use super::{Model, Parameters, ScoreOptions};
use crate::error::{Error, Result};
use crate::sequence::Word;
use crate::tree::Tree;
use chain::Chain;
pub(super) use fitted::{Fitted, maximal};
pub(super) use independent::Independent;
pub(super) use periods::Periods;
pub(super) use surprisal::TextSurprisals;
use variants::Approximate;
pub(super) use windows::Windows;

/// A model with its parameters.
pub(super) enum CountModel<'t> {
    Independent(Independent),
    /// Independent letters, where variants count.
    Approximate(Approximate<'t>),
    /// A Markov model estimated from the text itself.
    Fitted(Fitted<'t>),
    /// A Markov chain that is known.
    Chain(Box<Chain>),
}

impl<'t> CountModel<'t> {
    /// `letters` are the codes that words can be made of.
    pub fn new(tree: &'t Tree<'t>, options: &ScoreOptions<'t>, letters: &[u8]) -> Result<Self> {
        let text = tree.text();
        let unsound = |why: &str, options| Err(Error::conflict(format!("a Markov model {why}")).settled_by(options));
        let counts = match options.parameters {
            Parameters::Background(other) if other.text().alphabet() != text.alphabet() => {
                let problem = format!("is not the dataset's alphabet, {}", text.alphabet());
                return Err(Error::invalid("background of", other.text().alphabet().name(), problem));
            }
            Parameters::Background(other) => {
                let counts = (0..).zip(other.text().letter_counts());
                counts
                    .map(|(code, count): (usize, _)| if letters.contains(&(code as u8)) { count + 1 } else { 0 })
                    .collect()
            }
            _ => text.letter_counts(),
        };
        let total = counts.iter().map(|&count| count as f64).sum::<f64>().max(1.0);
        let probabilities = match options.parameters {
            Parameters::Given(given) => given.by_code(text)?,
            _ => counts.iter().map(|&count| count as f64 / total).collect(),
        };
        match (options.model, options.parameters, options.relation) {
            (Model::Independent, _, Some(relation)) => Ok(Self::Approximate(Approximate::new(relation, probabilities))),
            (_, _, Some(_)) => {
                unsound("has no variance for the variants of a bundle; use independent letters", &["model iid"])
            }
            (Model::Independent, ..) | (Model::Markov(0), Parameters::Given(_) | Parameters::Background(_), _) => {
                Ok(Self::Independent(Independent::new(probabilities)))
            }
            (Model::Markov(order), Parameters::Own, _) => Ok(Self::Fitted(Fitted::new(tree, Some(order)))),
            (Model::Maximal, Parameters::Own, _) => Ok(Self::Fitted(Fitted::new(tree, None))),
            (Model::Markov(order), Parameters::Background(other), _) => {
                Ok(Self::Chain(Chain::new(other, order, letters)?.into()))
            }
            (Model::Markov(_), ..) => unsound(
                "needs more than the probabilities of letters; estimate it from a background dataset",
                &["background"],
            ),
            (Model::Maximal, ..) => unsound(
                "of the maximal order is estimated from the dataset itself; with a background, choose a fixed order",
                &["model markov:K"],
            ),
        }
    }

    /// The length of the shortest word that the model can score.
    pub fn shortest_word(&self) -> usize {
        match self {
            Self::Independent(_) | Self::Approximate(_) => 1,
            Self::Fitted(fitted) => fitted.order.unwrap_or(0) + 2,
            Self::Chain(chain) => chain.order + 1,
        }
    }

    /// The moments of the total count of `members`, which are a word and perhaps its reverse complement.
    pub fn moments(&self, members: &[Word<'_>], windows: &Windows) -> Moments {
        match self {
            _ if windows.count(members[0].len()) == 0.0 => Moments::IMPOSSIBLE,
            Self::Independent(model) => model.moments(members, windows),
            Self::Approximate(model) => model.moments(members, windows),
            Self::Fitted(model) => model.moments(members, windows),
            Self::Chain(model) => model.moments(members, windows),
        }
    }

    /// Builds tables that pay only when many words are scored.
    pub fn tabulate(&self) {
        match self {
            Self::Approximate(model) => model.tabulate(),
            Self::Fitted(model) => model.tabulate(),
            _ => {}
        }
    }
}
