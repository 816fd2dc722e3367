//! What a word's count is held against, and the opening of the background that this may name.

use std::ffi::OsString;
use std::path::Path;

use super::scope::Scope;
use crate::bundle::Relation;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::sequence::{Alphabet, ReadOptions, Strands};
use crate::setters::setters;
use crate::stats::{Model, Parameters, Probabilities, Score, ScoreOptions};
use crate::store::{Dataset, Origin};

/// The statistics of a query about words. By default they are z-scores under independent letters, with the dataset's
/// own frequencies, on the forward strand.
#[derive(Clone, Debug)]
pub struct Scoring {
    pub(crate) model: Model,
    probs: Option<Probabilities>,
    background: Option<OsString>,
    pub(super) strands: Strands,
    score: Score,
}

impl Default for Scoring {
    fn default() -> Self {
        Self {
            model: Model::default(),
            probs: None,
            background: None,
            strands: Strands::Forward,
            score: Score::default(),
        }
    }
}

impl Scoring {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// How chance makes a text.
        model: Model,
        /// The probabilities of the letters, instead of the dataset's own frequencies.
        probs: impl Into<Option<Probabilities>>,
        /// With both strands, a word and its reverse complement count as one.
        strands: Strands,
        /// What a count's deviation from its mean is divided by.
        score: Score,
    }

    /// Fits the model to another dataset, which is anything but a collection that [`open`](crate::open) takes.
    #[must_use]
    pub fn background(self, dataset: impl Into<OsString>) -> Self {
        Self { background: Some(dataset.into()), ..self }
    }

    /// The file that the background may be.
    pub(crate) fn background_path(&self) -> Option<&Path> {
        self.background.as_ref().map(Path::new)
    }

    /// One line for a report.
    pub(crate) fn describe(&self) -> String {
        let model = match self.model {
            Model::Markov(order) => format!("a Markov chain of order {order}"),
            Model::Maximal => "the Markov chain of the highest order for each word".to_owned(),
            Model::Independent => "independent letters".to_owned(),
        };
        let parameters = match (&self.probs, &self.background) {
            (Some(_), _) => "with given probabilities".to_owned(),
            (_, Some(background)) => format!("fitted to {}", background.display()),
            _ => "fitted to the sequence itself".to_owned(),
        };
        let strands = if self.strands == Strands::Both { "both strands" } else { "the sequence as written" };
        format!("{model}, {parameters}; {} scores of counts on {strands}", self.score.name())
    }

    /// Finds the background, and returns the scope to which masking then applies.
    pub(crate) fn open(&self, scope: &Scope) -> Result<(Scope, OpenScoring<'_>)> {
        if self.probs.is_some() && self.background.is_some() {
            return Err(Error::conflict(
                "a model takes its parameters from given probabilities or from a background, not both",
            ));
        }
        let background = self
            .background
            .as_ref()
            .map(|written| OtherDataset::locate(scope, written, "the background"))
            .transpose()?;
        let is_sequence_file = background.as_ref().is_some_and(OtherDataset::is_sequence_file);
        Ok((scope.clone().with_other_sequences(is_sequence_file), OpenScoring { scoring: self, background }))
    }
}

/// A second dataset that a query reads. It is opened once for all the members of a collection, since it may be a pipe.
pub(crate) struct OtherDataset {
    scope: Scope,
    origin: Origin,
    opened: Option<Dataset>,
}

impl OtherDataset {
    /// `role` is what messages call it.
    pub fn locate(scope: &Scope, written: &OsString, role: &str) -> Result<Self> {
        if written.as_encoded_bytes().starts_with(b"@") {
            return Err(Error::conflict(format!("{role} must be one dataset, not a collection")));
        }
        scope.check_standard_input([Path::new(written)])?;
        Ok(Self { scope: scope.clone(), origin: scope.store.locate(written)?, opened: None })
    }

    pub fn is_sequence_file(&self) -> bool {
        !self.origin.is_indexed()
    }

    /// The dataset, which is read as `main` was.
    pub fn open(&mut self, main: &Dataset, progress: &dyn Progress) -> Result<&Dataset> {
        let Self { scope, origin, opened } = self;
        // Text is never detected, so it has to be asked for.
        let text = Some(main.index().tree().text().alphabet()).filter(|&alphabet| alphabet == Alphabet::Text);
        let reading = ReadOptions { alphabet: text.or(scope.reading.alphabet), ..scope.reading.clone() };
        let open = || scope.store.open_origin(origin.clone(), &reading, scope.expansion(), progress);
        let dataset = opened.take().map_or_else(open, Ok)?;
        dataset.index().damage().pass_on_to(&main.index().damage());
        Ok(opened.insert(dataset))
    }
}

pub(crate) struct OpenScoring<'a> {
    pub scoring: &'a Scoring,
    background: Option<OtherDataset>,
}

impl OpenScoring<'_> {
    /// Lends `work` the options for one dataset.
    pub fn with_options<T>(
        &mut self,
        dataset: &Dataset,
        relation: Option<&Relation>,
        progress: &dyn Progress,
        work: impl FnOnce(&ScoreOptions<'_>) -> Result<T>,
    ) -> Result<T> {
        let Scoring { model, probs, strands, score, .. } = self.scoring;
        let background = self.background.as_mut().map(|background| background.open(dataset, progress)).transpose()?;
        let background = background.map(|background| background.index().tree());
        let parameters = probs.as_ref().map(Parameters::Given).or(background.as_ref().map(Parameters::Background));
        let both_strands = *strands == Strands::Both;
        work(&ScoreOptions {
            model: *model,
            parameters: parameters.unwrap_or_default(),
            score: *score,
            both_strands,
            relation,
        })
    }
}
