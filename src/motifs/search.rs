//! The state of a search: what is left of the set and of its control, and how the next motif is found and tested.

use std::ops::Range;

use rayon::prelude::*;

use super::alignment::best_alignment;
use super::columns::ColumnModel;
use super::contrast::{Contrast, Part};
use super::control::Control;
use super::erase::FoundSites;
use super::matrix::Candidate;
use super::sample::{Sample, Window};
use super::scanner::Scanner;
use super::seeds::{CountingTree, Expectation, Seed, spaced_seeds};
use super::settings::Settings;
use super::shuffle::scrambled;
use super::significance::{Gumbel, ln_fisher};
use super::windows::{self, Kind, WINDOW_LETTERS};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::random::Random;
use crate::sequence::Text;
use crate::tree::Tree;

/// One window in this many is held out.
const HELD_OUT: usize = 4;
/// The shuffled sets that are searched.
const SHUFFLED_SETS: usize = 32;
/// The seeds that are taken of each length, and of spaced pairs.
const SEEDS_OF_A_KIND: usize = 6;
/// Spaced pairs are counted in so many windows.
const SPACED_WINDOWS: usize = 2000;

pub(super) struct Search<'a> {
    settings: &'a Settings,
    kind: Kind,
    /// Where each window of `set` lies in the text.
    sources: Vec<Window>,
    set: Sample,
    control: Control,
    method: Method<'a>,
}

enum Method<'a> {
    /// The first windows of the set and of the control are searched, and the rest are held out.
    HoldOut { searched: [usize; 2], tree: CountingTree<'a> },
    /// The best motif's score is compared with those of shuffled sets.
    Simulation { model: ColumnModel, by_chance: Gumbel },
}

impl<'a> Search<'a> {
    /// It is `None`, with a note, if the text has too little to search.
    pub fn new(
        tree: &'a Tree<'a>,
        name: &str,
        given: Option<&Text<'_>>,
        settings: &'a Settings,
        progress: &dyn Progress,
    ) -> Result<Option<Self>> {
        let (text, random) = (tree.text(), Random::new(settings.seed));
        let all = windows::cut(text, WINDOW_LETTERS, settings, random.for_task(0));
        let (cut, sources) = (all.len(), windows::without_copies(text, all, settings));
        if cut == 0 {
            return Err(settings.no_room("dataset", name));
        }
        if sources.len() < 2 {
            progress.note(&format!("'{name}' has only one distinct short sequence, and a motif needs at least two"));
            return Ok(None);
        }
        let copied = 100.0 * (cut - sources.len()) as f64 / cut as f64;
        if copied >= 10.0 {
            progress.note(&format!("{copied:.0}% of '{name}' copies other records; copies count once as evidence, but all their sites are reported"));
        }
        let (set, kind) = (Sample::of_text(text, &sources), Kind::of(text, sources.len()));
        let control = match given {
            Some(given) => Control::of_text(given, &set, kind, settings, random.for_task(1))
                .ok_or_else(|| settings.no_room("the control of", name))?,
            None => Control::made_from(&set, kind, settings, random.for_task(1)),
        };
        let method = if kind.has_many_windows {
            let searched = |sample: &Sample| sample.windows.len() - sample.windows.len() / HELD_OUT;
            // The scrambled copies of a window go with it.
            let in_control = control.copies.map_or(searched(&control.sample), |copies| copies * searched(&set));
            Method::HoldOut { searched: [searched(&set), in_control], tree: CountingTree::of_text(tree, settings) }
        } else {
            let model = ColumnModel::new(control.chain.frequencies(), settings);
            let best_score = |index: usize| {
                check_cancelled(progress)?;
                let shuffled = scrambled(&set, kind.shuffle(settings), 1, random.for_task(2 + index));
                Ok(best_alignment(&shuffled, &control.chain, &model, settings)?.map(|(_, score)| score))
            };
            let scores: Vec<_> = (0..SHUFFLED_SETS).into_par_iter().map(best_score).collect::<Result<_>>()?;
            Method::Simulation { by_chance: Gumbel::fit(&Vec::from_iter(scores.into_iter().flatten())), model }
        };
        Ok(Some(Self { settings, kind, sources, set, control, method }))
    }

    /// The frequencies of the letters in the control.
    pub fn background(&self) -> &[f32] {
        self.control.chain.frequencies()
    }

    /// The known letters of the control that have not been erased.
    pub fn control_letters(&self) -> usize {
        self.control.sample.known_runs(&self.control.sample.windows).map(<[u8]>::len).sum()
    }

    fn contrast(&self, set: Range<usize>, control: Range<usize>) -> Contrast<'_> {
        Contrast {
            set: Part { sample: &self.set, windows: &self.set.windows[set] },
            control: Part { sample: &self.control.sample, windows: &self.control.sample.windows[control] },
            background: self.background(),
            min_enrichment: self.control.min_enrichment,
            settings: self.settings,
        }
    }

    /// The best motif in what has not been erased, with the logarithm of its p-value.
    pub fn next_motif(&mut self, progress: &dyn Progress) -> Result<Option<(Candidate, f64)>> {
        check_cancelled(progress)?;
        let (windows, control_windows) = (self.set.windows.len(), self.control.sample.windows.len());
        let ([searched, in_control], seeds) = match &mut self.method {
            Method::HoldOut { searched, tree } => {
                let expectation = Expectation {
                    chain: &self.control.chain,
                    min_enrichment: self.control.min_enrichment,
                    settings: self.settings,
                };
                (*searched, seeds(tree, &self.set, &self.sources[..searched[0]], expectation))
            }
            Method::Simulation { model, by_chance } => {
                let Some((candidate, score)) = best_alignment(&self.set, &self.control.chain, model, self.settings)?
                else {
                    return Ok(None);
                };
                let mut ln_p_value = by_chance.ln_p_value(score);
                // A motif that the user's control has just as often is no finding, however well it aligns.
                if self.control.copies.is_none() {
                    ln_p_value =
                        ln_p_value.max(ln_fisher(self.contrast(0..windows, 0..control_windows).test(&candidate)));
                }
                return Ok(Some((candidate, ln_p_value)));
            }
        };
        let Some(fit) = self.contrast(0..searched, 0..in_control).best_fit(&seeds, progress)? else { return Ok(None) };
        let ln_p_value = ln_fisher(self.contrast(searched..windows, in_control..control_windows).test(&fit.candidate));
        // The test is done, so the matrix may now learn from all the windows.
        let all = self.contrast(0..windows, 0..control_windows);
        Ok(Some((all.finish(fit.candidate.probabilities, !self.kind.is_genome), ln_p_value)))
    }

    /// Hides a motif in the set and in the control, and returns the number of its sites in the control.
    pub fn erase(&mut self, candidate: &Candidate) -> usize {
        let scanner = Scanner::of_probabilities(&candidate.probabilities, self.background(), self.settings);
        let find = |sample| FoundSites::new(sample, &scanner, candidate.threshold);
        let (in_set, in_control) = rayon::join(|| find(&self.set), || find(&self.control.sample));
        let flanks = in_set.conserved_flanks(&self.set, self.background());
        in_set.erase(&mut self.set, flanks);
        in_control.erase(&mut self.control.sample, flanks);
        in_control.distinct
    }
}

/// The exact and the spaced seeds of the first windows of `set`, which lie at `sources` in the tree's text.
fn seeds(tree: &mut CountingTree<'_>, set: &Sample, sources: &[Window], expectation: Expectation<'_>) -> Vec<Seed> {
    let windows = &set.windows[..sources.len()];
    let lengths = expectation.word_lengths(windows.iter().map(|window| window.starts).sum());
    let exact = || {
        tree.restrict(set, windows.iter().zip(sources), lengths[lengths.len() - 1]);
        let tree = &*tree;
        lengths
            .par_iter()
            .flat_map_iter(|&length| tree.exact_seeds(length, SEEDS_OF_A_KIND, expectation))
            .collect::<Vec<_>>()
    };
    let spaced = || spaced_seeds(set, &windows[..windows.len().min(SPACED_WINDOWS)], SEEDS_OF_A_KIND, expectation);
    let (exact, spaced) = rayon::join(exact, spaced);
    [exact, spaced].concat()
}
