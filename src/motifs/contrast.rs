//! Refines seeds where the windows are many: into the matrix whose best sites best tell them from the control's.

use rayon::prelude::*;

use super::matrix::{Candidate, Matrix, best_run, information};
use super::sample::{MARGIN, Sample, Window};
use super::scanner::{BestSite, NO_SITE, Scanner};
use super::seeds::Seed;
use super::settings::Settings;
use super::significance::{Table, g_statistic};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};

/// The letters that are added to each column of counts.
pub(super) const PSEUDOCOUNT: f32 = 1.0;

/// So many windows are enough to know their composition.
const COMPOSITION_WINDOWS: usize = 100;

/// A column lengthens a motif if it has this much information, in nats.
const MIN_COLUMN_INFORMATION: f64 = 0.04;

/// For each round of refinement, the number of matrices that go into it and the most steps that each takes.
const ROUNDS: [(usize, usize); 3] = [(12, 2), (4, 3), (2, 10)];

/// Some windows of a sample.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub sample: &'a Sample,
    pub windows: &'a [Window],
}

impl Part<'_> {
    pub fn best_sites(self, scanner: &Scanner) -> Vec<BestSite> {
        scanner.best_sites(self.sample, self.windows)
    }

    /// The number of positions at which a site of `length` letters has room.
    pub fn room(self, length: usize) -> usize {
        self.windows.iter().map(|window| window.room(length)).sum()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Contrast<'a> {
    pub set: Part<'a>,
    pub control: Part<'a>,
    pub background: &'a [f32],
    /// The control's sites count this many times, so that only a greater enrichment is of interest.
    pub min_enrichment: f64,
    pub settings: &'a Settings,
}

/// A matrix with the threshold at which it separates best.
#[derive(Clone)]
pub(super) struct Fit {
    pub candidate: Candidate,
    /// The G statistic of that separation.
    pub separation: f64,
    /// The matrix that its sites give.
    next: Matrix,
    is_seed: bool,
}

/// The number of windows whose best site has each penalty.
pub(super) type Histogram = [f32; NO_SITE as usize + 1];

pub(super) fn histogram(sites: &[BestSite]) -> Histogram {
    let mut counts = [0.0; NO_SITE as usize + 1];
    sites.iter().for_each(|site| counts[usize::from(site.penalty)] += 1.0);
    counts
}

impl Contrast<'_> {
    pub fn scanner(&self, probabilities: &Matrix) -> Scanner {
        Scanner::of_probabilities(probabilities, self.background, self.settings)
    }

    /// The counts of windows with and without a site. The control's windows are weighed by the room that they have.
    fn table(&self, length: usize) -> impl Fn(f64, f64) -> Table + use<> {
        let (set, min_enrichment) = (self.set.windows.len() as f64, self.min_enrichment);
        let control = set * self.control.room(length) as f64 / self.set.room(length).max(1) as f64;
        move |set_hits, control_hits| Table {
            set_hits,
            set,
            control_hits: (control_hits * min_enrichment).min(control),
            control,
        }
    }

    /// How many windows hold a site of a candidate.
    pub fn test(&self, candidate: &Candidate) -> Table {
        let scanner = self.scanner(&candidate.probabilities);
        let hits = |part: Part<'_>| {
            let is_hit = |site: &&BestSite| {
                site.penalty < NO_SITE && scanner.score_of(site.penalty) >= candidate.threshold - scanner.step / 2.0
            };
            part.best_sites(&scanner).iter().filter(is_hit).count() as f64
        };
        self.table(candidate.probabilities.len())(hits(self.set), hits(self.control))
    }

    /// Finds the best threshold for a matrix, and counts the next matrix from the sites above it.
    pub fn fit(&self, probabilities: Matrix) -> Fit {
        let (scanner, length) = (self.scanner(&probabilities), probabilities.len());
        let sites = self.set.best_sites(&scanner);
        let (table, mut hits, mut best) = (self.table(length), [0.0; 2], (0.0, 0));
        for (penalty, (&in_set, in_control)) in
            (0..NO_SITE).zip(histogram(&sites).iter().zip(histogram(&self.control.best_sites(&scanner))))
        {
            hits = [hits[0] + f64::from(in_set), hits[1] + f64::from(in_control)];
            // Half a site in the control keeps a handful of sites from looking infinitely enriched.
            let separation = if in_set > 0.0 { g_statistic(table(hits[0], hits[1] + 0.5)) } else { 0.0 };
            if separation > best.0 {
                best = (separation, penalty);
            }
        }
        let (separation, limit) = best;
        let above = || sites.iter().zip(self.set.windows).filter(|(site, _)| site.penalty <= limit);
        let counts = Matrix::count(
            self.set.sample,
            above().map(|(site, _)| site.placement),
            length,
            MARGIN,
            self.background.len(),
        );

        // A column must differ from the windows that hold the sites, or it would only describe their composition.
        let mut composition = Matrix::zeros(1, self.background.len());
        for (site, window) in above().take(COMPOSITION_WINDOWS) {
            let counts = composition.columns_mut().next().unwrap_or_default();
            let flip = if site.placement.is_reverse { 3 } else { 0 };
            let site =
                site.placement.start - window.letters.start..site.placement.start - window.letters.start + length;
            let letters = self.set.sample.letters(window);
            for code in letters[..site.start].iter().chain(&letters[site.end..]) {
                counts.get_mut(usize::from(code ^ flip)).into_iter().for_each(|count| *count += 1.0);
            }
        }
        let composition = composition.into_probabilities(self.background, 100.0);
        let composition = composition.columns().next().unwrap_or(self.background);
        let gains: Vec<f64> =
            counts.columns().map(|column| information(column, composition) - MIN_COLUMN_INFORMATION).collect();
        let next =
            counts.slice(best_run(&gains, &self.settings.lengths)).into_probabilities(self.background, PSEUDOCOUNT);
        Fit {
            candidate: Candidate { probabilities, threshold: scanner.score_of(limit) },
            separation,
            next,
            is_seed: false,
        }
    }

    /// Takes up to `steps` steps, and returns the best fit on the way.
    pub fn refine(&self, mut fit: Fit, steps: usize) -> Fit {
        // The first step widens a seed into a motif, and is taken even if it separates less well.
        for step in 0..steps {
            let next = self.fit(fit.next.clone());
            let gain = next.separation - fit.separation;
            if gain > 0.0 || (step == 0 && fit.is_seed) {
                fit = next;
            } else {
                fit.next = next.next;
            }
            if gain <= 0.0 && step > 0 {
                break;
            }
        }
        fit
    }

    /// Refines all the seeds a little, and the better ones further.
    pub fn best_fit(&self, seeds: &[Seed], progress: &dyn Progress) -> Result<Option<Fit>> {
        let start = |seed: &Seed| Fit {
            is_seed: true,
            ..self.fit(seed.to_matrix(self.background, *self.settings.lengths.start()))
        };
        let mut fits =
            seeds.par_iter().map(|seed| check_cancelled(progress).map(|()| start(seed))).collect::<Result<Vec<_>>>()?;
        for (kept, steps) in ROUNDS {
            fits.sort_by(|one, other| other.separation.total_cmp(&one.separation));
            fits.dedup_by(|later, earlier| later.separation == earlier.separation);
            fits.truncate(kept);
            fits = fits
                .into_par_iter()
                .map(|fit| check_cancelled(progress).map(|()| self.refine(fit, steps)))
                .collect::<Result<_>>()?;
        }
        Ok(fits.into_iter().reduce(|best, other| if other.separation > best.separation { other } else { best }))
    }
}
