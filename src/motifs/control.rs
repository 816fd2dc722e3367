//! The sequences that a set is compared with, and the Markov chain that says what chance would give.

use super::chain::Chain;
use super::sample::Sample;
use super::settings::Settings;
use super::shuffle::{Scramble, scrambled};
use super::windows::{self, Kind};
use crate::random::Random;
use crate::sequence::{Alphabet, Text};

/// A control that is made has about this many windows, or else as many as the set.
const WINDOWS: usize = 4000;

/// Codon usage and local composition enrich many words of a genome a little, and are not what is looked for.
const MIN_ENRICHMENT_IN_GENOME: f64 = 2.0;

pub(super) struct Control {
    pub sample: Sample,
    pub chain: Chain,
    /// The scrambled copies that it has of each window of the set. It is `None` for the user's own control.
    pub copies: Option<usize>,
    /// The enrichment that a motif must exceed.
    pub min_enrichment: f64,
}

impl Control {
    /// It is `None` if the text has no room for a motif.
    pub fn of_text(text: &Text<'_>, set: &Sample, kind: Kind, settings: &Settings, random: Random) -> Option<Self> {
        // Windows as long as the set's have the same chance of a site.
        let windows = windows::cut(text, set.letter_count().div_ceil(set.windows.len()), settings, random);
        let sample = Sample::of_text(text, &windows::without_copies(text, windows, settings));
        let chain = fit_chain(&sample, sample.letter_count() / 30, if kind.has_many_windows { 5 } else { 2 }, settings);
        (!sample.windows.is_empty()).then_some(Self { sample, chain, copies: None, min_enrichment: 1.0 })
    }

    /// A genome's control is drawn from a chain of high order, which explains its codon usage. Records are shuffled,
    /// so that each keeps its own composition.
    pub fn made_from(set: &Sample, kind: Kind, settings: &Settings, random: Random) -> Self {
        let copies = (WINDOWS / set.windows.len()).clamp(1, 50);
        if kind.is_genome && kind.has_many_windows {
            let chain = fit_chain(set, set.letter_count() / 400, 5, settings);
            let sample = scrambled(set, Scramble::Draw(&chain), copies, random);
            return Self { sample, chain, copies: Some(copies), min_enrichment: MIN_ENRICHMENT_IN_GENOME };
        }
        let sample = scrambled(set, kind.shuffle(settings), copies, random);
        let chain = fit_chain(&sample, set.letter_count() / 100, 2, settings);
        Self { sample, chain, copies: Some(copies), min_enrichment: 1.0 }
    }
}

/// The chain of the highest order that has at most so many `parameters`. Protein gets independent letters.
fn fit_chain(sample: &Sample, parameters: usize, max_order: usize, settings: &Settings) -> Chain {
    let order =
        if settings.alphabet == Alphabet::Dna { (parameters.max(4).ilog(4) as usize - 1).min(max_order) } else { 0 };
    Chain::fit(sample, order, settings)
}
