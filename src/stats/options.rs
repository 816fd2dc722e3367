//! The options for scoring: the model of a random text, its parameters and the kind of score.

use std::str::FromStr;

use crate::bundle::Relation;
use crate::error::{Error, Result};
use crate::sequence::Strands;
use crate::sequence::Text;
use crate::setters::setters;
use crate::tree::Tree;

/// The model of a random text. It is written `iid`, `markov:K` or `maximal`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Letters are independent, and their probabilities are taken as known.
    #[default]
    Independent,
    /// Each letter depends on this many before it.
    Markov(usize),
    /// The Markov model of the highest order for each word: two less than its length.
    Maximal,
}

/// Where a model's probabilities come from.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Parameters<'a> {
    /// The text itself.
    #[default]
    Own,
    /// The given probabilities of letters.
    Given(&'a Probabilities),
    /// Another text, with 1 added to each count.
    Background(&'a Tree<'a>),
}

/// What the deviation of a count f from its mean E is divided by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Score {
    /// The square root of the variance.
    #[default]
    Z,
    /// The square root of E (1 - p), where p is the word's probability.
    Binomial,
    /// The square root of E.
    Poisson,
    /// E itself.
    Ratio,
}

/// How a [`Scorer`](super::Scorer) scores.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ScoreOptions<'a> {
    /// The model.
    pub model: Model,
    /// Where the model's probabilities come from.
    pub parameters: Parameters<'a>,
    /// The score.
    pub score: Score,
    /// Whether a DNA word and its reverse complement count as one.
    pub both_strands: bool,
    /// If given, every variant of a word counts as an occurrence of it.
    pub relation: Option<&'a Relation>,
}

impl<'a> ScoreOptions<'a> {
    setters! {
        /// Sets the model of a random text. The default is independent letters.
        model: Model,
        /// Sets where the model's probabilities come from. The default is the text itself.
        parameters: Parameters<'a>,
        /// Sets the score. The default is the z-score.
        score: Score,
        /// Counts every variant of a word under this relation as an occurrence of the word.
        relation: impl Into<Option<&'a Relation>>,
    }

    /// Sets whether a DNA word and its reverse complement are counted together. By default only the forward strand counts.
    #[must_use]
    pub fn strands(self, strands: Strands) -> Self {
        Self { both_strands: strands == Strands::Both, ..self }
    }
}

/// Probabilities of letters, written `A=0.3,C=0.2,G=0.2,T=0.3`.
#[derive(Clone, Debug, PartialEq)]
pub struct Probabilities(Vec<(u8, f64)>);

impl Probabilities {
    /// Fails unless they add up to 1 within 0.01. They are then scaled to do so exactly.
    pub fn new(letters: impl IntoIterator<Item = (u8, f64)>) -> Result<Self> {
        let letters: Vec<_> = letters.into_iter().collect();
        let total: f64 = letters.iter().map(|(_, probability)| probability).sum();
        if letters.iter().any(|(_, probability)| !(0.0..=1.0).contains(probability)) || (total - 1.0).abs() > 0.01 {
            return Err(Error::invalid(
                "probabilities of sum",
                total.to_string(),
                "must each lie in 0 to 1, and add up to 1",
            ));
        }
        Ok(Self(letters.into_iter().map(|(letter, probability)| (letter, probability / total)).collect()))
    }

    pub(crate) fn by_code(&self, text: &Text<'_>) -> Result<Vec<f64>> {
        let alphabet = text.alphabet();
        let mut by_code = vec![None; alphabet.size()];
        for &(letter, probability) in &self.0 {
            let code =
                alphabet.code(letter).ok_or_else(|| alphabet.foreign_letter("probability of", &[letter], letter))?;
            if by_code[usize::from(code)].replace(probability).is_some() {
                return Err(Error::invalid("probability of", [letter], "is given twice; give it once"));
            }
        }
        let by_code: Vec<f64> = by_code.into_iter().map(Option::unwrap_or_default).collect();
        match text
            .letter_counts()
            .iter()
            .zip(&by_code)
            .position(|(&count, &probability)| count > 0 && probability == 0.0)
        {
            Some(code) => Err(Error::invalid(
                "letter",
                [alphabet.letter(code as u8)],
                "occurs, so it needs a probability above 0",
            )),
            None => Ok(by_code),
        }
    }
}

impl FromStr for Probabilities {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let pair =
            |part: &str| match part.rsplit_once('=').map(|(letter, number)| (letter.as_bytes(), number.trim().parse()))
            {
                Some(([letter] | [b' ', letter], Ok(probability))) => Ok((*letter, probability)),
                _ => Err(Error::invalid("probability", part, "is not like A=0.3")),
            };
        Self::new(written.split(',').map(pair).collect::<Result<Vec<_>>>()?)
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        match (written, written.strip_prefix("markov:").map(str::parse::<u16>)) {
            ("iid", _) => Ok(Self::Independent),
            ("maximal", _) => Ok(Self::Maximal),
            (_, Some(Ok(order))) => Ok(Self::Markov(order.into())),
            _ => Err(Error::invalid("model", written, "is not iid, markov:K or maximal")),
        }
    }
}

impl Score {
    /// `z`, `binomial`, `poisson` or `ratio`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Z => "z",
            Self::Binomial => "binomial",
            Self::Poisson => "poisson",
            Self::Ratio => "ratio",
        }
    }
}

impl FromStr for Score {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let named =
            [Self::Z, Self::Binomial, Self::Poisson, Self::Ratio].into_iter().find(|score| score.name() == written);
        named.ok_or_else(|| Error::invalid("score", written, "is not z, binomial, poisson or ratio"))
    }
}
