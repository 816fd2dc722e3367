//! Refines seeds where the windows are few: into the most probable choice of at most one site in each.
//!
//! Each window in turn takes its best site under the matrix of the other windows' sites, so that no site votes for
//! itself. An alignment's score is the logarithm of its odds against chance. It pays for every choice of a site and for
//! every column, and so compares fairly across lengths.

use super::chain::Chain;
use super::columns::ColumnModel;
use super::matrix::{Candidate, Matrix, best_run};
use super::sample::{MARGIN, Placement, Sample, UNKNOWN};
use super::scanner::{NO_SITE, Penalties, Scanner};
use super::seeds::{Expectation, Seed, spaced_seeds, with_tree_of};
use super::settings::Settings;
use crate::error::Result;

/// The letters that are added to each column of the finished matrix.
const PSEUDOCOUNT: f32 = 0.5;

/// The seeds that are taken of each length, of spaced pairs and of approximate words.
const SEEDS_OF_A_KIND: usize = 10;

/// A larger sample has enough exact copies of a motif's words, and its bundle would only cost time.
const MAX_BUNDLED_LETTERS: usize = 6000;

/// One whole search of a small sample, from its seeds on. It gives the best motif with its score.
pub(super) fn best_alignment(
    sample: &Sample,
    chain: &Chain,
    model: &ColumnModel,
    settings: &Settings,
) -> Result<Option<(Candidate, f64)>> {
    let expectation = Expectation { chain, min_enrichment: 1.0, settings };
    let mut seeds = spaced_seeds(sample, &sample.windows, SEEDS_OF_A_KIND, expectation);
    with_tree_of(sample, settings, |tree| {
        for length in expectation.word_lengths(0) {
            seeds.extend(tree.exact_seeds(length, SEEDS_OF_A_KIND, expectation));
        }
        if sample.letter_count() <= MAX_BUNDLED_LETTERS {
            seeds.extend(tree.approximate_seeds(SEEDS_OF_A_KIND, expectation)?);
        }
        Ok(())
    })?;
    let aligner = Aligner::new(sample, chain, model, settings);
    Ok(aligner.best_of(&seeds).map(|alignment| (aligner.candidate(&alignment), alignment.score)))
}

#[derive(Clone)]
struct Alignment {
    length: usize,
    /// One for each window.
    sites: Vec<Option<Placement>>,
    /// For each column, the probability that it is conserved.
    conservation: Vec<f32>,
    score: f64,
}

struct Aligner<'a> {
    sample: &'a Sample,
    background: &'a [f32],
    model: &'a ColumnModel,
    /// Running sums of how much likelier the Markov chain makes each letter than its frequency does. Runs such as
    /// AAAAAA owe their counts to that, and must not pass for motifs.
    explained: Vec<f64>,
    settings: &'a Settings,
}

impl<'a> Aligner<'a> {
    fn new(sample: &'a Sample, chain: &'a Chain, model: &'a ColumnModel, settings: &'a Settings) -> Self {
        let (background, mut explained) = (chain.frequencies(), vec![0.0]);
        for (&code, step) in sample.codes.iter().zip(chain.steps_along(sample.codes.iter().copied())) {
            let odds = if code == UNKNOWN { 1.0 } else { step / background[usize::from(code)] };
            explained.push(explained[explained.len() - 1] + f64::from(odds.ln()));
        }
        Self { sample, background, model, explained, settings }
    }

    /// Refines all the seeds a little, and the better ones further.
    fn best_of(&self, seeds: &[Seed]) -> Option<Alignment> {
        let mut alignments: Vec<_> = seeds.iter().map(|seed| self.refine(self.start(seed), &[-3.0, 0.0])).collect();
        for (kept, bars) in [(10, &[-3.0, -1.0, 0.0][..]), (3, &[-5.0, -2.0, 0.0, 0.0, -2.0, 0.0, 0.0])] {
            alignments.sort_by(|one, other| other.score.total_cmp(&one.score));
            alignments.dedup_by(|later, earlier| later.score == earlier.score);
            alignments.truncate(kept);
            alignments = alignments.into_iter().map(|alignment| self.refine(alignment, bars)).collect();
        }
        alignments
            .into_iter()
            .filter(|alignment| alignment.score.is_finite())
            .reduce(|best, other| if other.score > best.score { other } else { best })
    }

    /// The sites that are most like a seed.
    fn start(&self, seed: &Seed) -> Alignment {
        let weights = seed.to_matrix(self.background, *self.settings.lengths.start()).to_weights(self.background);
        let (length, scanner) = (weights.len(), Scanner::new(weights, self.settings.both_strands));
        let best = scanner.best_sites(self.sample, &self.sample.windows);
        let mut penalties: Vec<u8> = best.iter().map(|site| site.penalty).collect();
        penalties.sort_unstable();
        // They are those that would pay for their position, and at least the best three.
        let third = penalties[2.min(penalties.len() - 1)];
        let is_taken = |window: usize, penalty: u8| {
            penalty < NO_SITE
                && (penalty <= third || f64::from(scanner.score_of(penalty)) > self.position_cost(window, length))
        };
        let sites = best
            .iter()
            .enumerate()
            .map(|(window, site)| is_taken(window, site.penalty).then_some(site.placement))
            .collect();
        self.judge(sites, length)
    }

    /// Makes one sweep for each of `bars`, and returns the best alignment on the way. A bar below zero lets in sites
    /// that do not yet pay their way, which helps a search to get past a poor start.
    fn refine(&self, start: Alignment, bars: &[f64]) -> Alignment {
        let (mut best, mut current) = (start.clone(), start);
        for &bar in bars {
            current = self.sweep(current, bar);
            if current.score > best.score {
                best = current.clone();
            }
        }
        best
    }

    fn position_cost(&self, window: usize, length: usize) -> f64 {
        let positions = self.sample.windows[window].room(length).max(1);
        ((positions * self.settings.strand_count()) as f64).ln()
    }

    fn site_cost(&self, window: usize, site: Placement, length: usize) -> f64 {
        self.position_cost(window, length) + self.explained[site.start + length] - self.explained[site.start + 1]
    }

    fn sweep(&self, alignment: Alignment, bar: f64) -> Alignment {
        let Alignment { length, mut sites, conservation, .. } = alignment;
        let mut counts = Matrix::count(self.sample, sites.iter().flatten().copied(), length, 0, self.background.len());
        let (mut taken, windows) = (sites.iter().flatten().count(), sites.len());
        let (mut unchanged, mut penalties): (Option<Scanner>, _) = (None, Penalties::default());
        for (index, (slot, window)) in sites.iter_mut().zip(&self.sample.windows).enumerate() {
            if let Some(site) = slot.take() {
                counts.add_site(self.sample, site, 0, -1.0);
                (taken, unchanged) = (taken - 1, None);
            }
            let scanner = unchanged.get_or_insert_with(|| {
                let mut weights = counts.clone();
                weights
                    .columns_mut()
                    .zip(&conservation)
                    .for_each(|(column, &conservation)| self.model.predict(column, conservation));
                Scanner::new(weights, self.settings.both_strands)
            });
            let best = scanner.best_site(self.sample, window, &mut penalties);
            let prior_odds = ((taken + 1) as f64 / (windows - taken) as f64).ln();
            let gain = || {
                f64::from(scanner.score_of(best.penalty)) - self.site_cost(index, best.placement, length) + prior_odds
            };
            if best.penalty < NO_SITE && gain() > bar {
                counts.add_site(self.sample, best.placement, 0, 1.0);
                (*slot, taken, unchanged) = (Some(best.placement), taken + 1, None);
            }
        }
        self.judge(sites, length)
    }

    /// Chooses the best columns around `sites` of `length` letters, and scores the result.
    fn judge(&self, mut sites: Vec<Option<Placement>>, length: usize) -> Alignment {
        let counts = Matrix::count(self.sample, sites.iter().flatten().copied(), length, MARGIN, self.background.len());
        let evidence: Vec<f64> = counts.columns().map(|column| self.model.evidence(column)).collect();
        let kept = best_run(&evidence, &self.settings.lengths);
        let mut is_whole = true;
        for (slot, window) in sites.iter_mut().zip(&self.sample.windows) {
            let Some(site) = slot else { continue };
            site.start = site.start - MARGIN + if site.is_reverse { counts.len() - kept.end } else { kept.start };
            let has_unknown = self.sample.codes[site.start..site.start + kept.len()].contains(&UNKNOWN);
            if has_unknown || site.start >= window.letters.start + window.starts {
                (*slot, is_whole) = (None, false);
            }
        }
        let mut evidence = evidence[kept.clone()].to_vec();
        if !is_whole {
            let counts =
                Matrix::count(self.sample, sites.iter().flatten().copied(), kept.len(), 0, self.background.len());
            evidence = counts.columns().map(|column| self.model.evidence(column)).collect();
        }
        let (taken, windows) = (sites.iter().flatten().count() as f64, sites.len() as f64);
        let choices = libm::lgamma(windows + 1.0) - libm::lgamma(taken + 1.0) - libm::lgamma(windows - taken + 1.0);
        let costs: f64 = sites
            .iter()
            .enumerate()
            .filter_map(|(window, site)| Some(self.site_cost(window, (*site)?, kept.len())))
            .sum();
        let score = if taken < 2.0 { f64::NEG_INFINITY } else { evidence.iter().sum::<f64>() - costs - choices };
        Alignment {
            length: kept.len(),
            sites,
            conservation: evidence.into_iter().map(ColumnModel::conservation).collect(),
            score,
        }
    }

    /// The matrix of an alignment, with the threshold that each of its windows reaches.
    fn candidate(&self, alignment: &Alignment) -> Candidate {
        let sites = alignment.sites.iter().flatten().copied();
        let counts = Matrix::count(self.sample, sites, alignment.length, MARGIN, self.background.len());
        let counts =
            self.as_palindrome(&counts, alignment).unwrap_or_else(|| counts.slice(MARGIN..MARGIN + alignment.length));
        let probabilities = counts.into_probabilities(self.background, PSEUDOCOUNT);
        let scanner = Scanner::of_probabilities(&probabilities, self.background, self.settings);
        let best = scanner.best_sites(self.sample, &self.sample.windows).into_iter().zip(&alignment.sites);
        let best = best.filter(|(best, taken)| taken.is_some() && best.penalty < NO_SITE);
        let scores = best.map(|(best, _)| {
            scanner.weights.score(&self.sample.codes[best.placement.start..], best.placement.is_reverse)
        });
        Candidate { probabilities, threshold: scores.fold(f32::MAX, f32::min) - 1e-3 }
    }

    /// The `counts` of an alignment and its margins, pooled with their reverse complement, if the sites are better
    /// explained so. A dimer's site reads alike on both strands, and its two halves then say twice as much.
    fn as_palindrome(&self, counts: &Matrix, alignment: &Alignment) -> Option<Matrix> {
        if !self.settings.both_strands {
            return None;
        }
        let own: f64 =
            counts.slice(MARGIN..MARGIN + alignment.length).columns().map(|column| self.model.evidence(column)).sum();
        // An alignment that is no palindrome has also chosen the strand of each site.
        let mut best = (own - alignment.sites.iter().flatten().count() as f64 * std::f64::consts::LN_2, None);
        for shift in 0..=2 * MARGIN {
            let kept = shift.saturating_sub(MARGIN)..counts.len() - MARGIN.saturating_sub(shift);
            let (pooled, mut evidence) = (counts.slice(kept.clone()).with_both_strands(), 0.0);
            for (trimmed, column) in pooled.columns().take(kept.len() / 2).enumerate().rev() {
                evidence += self.model.evidence(column);
                if evidence > best.0 && self.settings.lengths.contains(&(kept.len() - 2 * trimmed)) {
                    best = (evidence, Some(pooled.slice(trimmed..kept.len() - trimmed)));
                }
            }
        }
        best.1
    }
}
