//! The options of the commands that score words.

use std::ffi::OsString;

use bustree::bundle::Relation;
use bustree::sequence::ReadOptions;
use bustree::stats::{Model, Parameters, Probabilities, Score, ScoreOptions};
use bustree::store::Dataset;

use super::arguments::Strands;
use super::context::Context;
use super::failure::{Failure, Outcome};

#[derive(clap::Args)]
#[command(next_help_heading = "Statistics")]
pub struct Statistics {
    /// How chance makes a text: iid, markov:K or maximal
    #[arg(long, default_value = "iid")]
    model: Model,
    /// The probabilities of letters, instead of the dataset's own
    #[arg(long, value_name = "A=0.3,C=0.2,...", conflicts_with = "background")]
    probs: Option<Probabilities>,
    /// Take the model's parameters from another dataset
    #[arg(long, value_name = "DATASET")]
    background: Option<OsString>,
    /// With both, a word and its reverse complement count as one
    #[arg(long, value_enum, default_value = "forward")]
    strand: Strands,
    /// z, binomial, poisson or ratio
    #[arg(long, default_value = "z")]
    score: Score,
}

impl Statistics {
    pub fn background(&self) -> Option<&OsString> {
        self.background.as_ref()
    }

    /// A shorter word is a parameter of the model, and cannot surprise it.
    pub fn shortest_word(&self) -> usize {
        if let Model::Markov(order) = self.model { order + 2 } else { 2 }
    }

    pub fn allows_bundles(&self) -> bool {
        self.model == Model::Independent
    }

    pub fn describe(&self) -> String {
        let model = match self.model {
            Model::Markov(order) => format!("a Markov chain of order {order}"),
            Model::Maximal => "the Markov chain of the highest order for each word".to_owned(),
            _ => "independent letters".to_owned(),
        };
        let parameters = match (&self.probs, &self.background) {
            (Some(_), _) => "with given probabilities".to_owned(),
            (_, Some(background)) => format!("fitted to {}", background.display()),
            _ => "fitted to the sequence itself".to_owned(),
        };
        let strands = if self.strand == Strands::Both { "both strands" } else { "the sequence as written" };
        format!("{model}, {parameters}; {} scores of counts on {strands}", self.score.name())
    }

    /// Opens what the options name, and lends them to `work`.
    pub fn with_options<T>(
        &self,
        context: &Context,
        dataset: &Dataset,
        relation: Option<&Relation>,
        work: impl FnOnce(&ScoreOptions<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.background.as_ref().is_some_and(|name| name.as_encoded_bytes().starts_with(b"@")) {
            return Err(Failure::Usage("--background takes one dataset, not a collection".to_owned()));
        }
        let mut reading = ReadOptions::default();
        reading.alphabet = Some(dataset.index().tree().text().alphabet())
            .filter(|alphabet| *alphabet == bustree::sequence::Alphabet::Text);
        let background =
            self.background.as_ref().map(|name| context.store.open(name, &reading, &context.terminal)).transpose()?;
        let background = background.as_ref().map(|dataset| dataset.index().tree());
        let mut options = ScoreOptions::default();
        options.model = self.model;
        options.parameters = self
            .probs
            .as_ref()
            .map(Parameters::Given)
            .or(background.as_ref().map(Parameters::Background))
            .unwrap_or_default();
        options.score = self.score;
        options.both_strands = self.strand == Strands::Both;
        options.relation = relation;
        work(&options)
    }
}
