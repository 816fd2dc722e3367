//! The last steps for a motif that has had its test, in which the matrix learns from all the windows.

use itertools::Itertools;

use super::contrast::{Contrast, PSEUDOCOUNT, histogram};
use super::matrix::{Candidate, Matrix};
use super::sample::{Placement, UNKNOWN};
use super::scanner::{BestSite, NO_SITE, Scanner};

/// Weaker sites are added while the set has this many of them for each one in the control.
const MIN_ODDS_OF_SITE: f32 = 5.0;

const RECOUNTS: usize = 2;
/// So many letters that repeat one or two make a microsatellite.
const MIN_MICROSATELLITE: usize = 9;

const POLISHING_STEPS: usize = 20;
/// Longer steps gain a little more area under the ROC curve, but the logo then drifts away from the sites.
const POLISHING_RATE: f32 = 6.0;

impl Contrast<'_> {
    /// Polishing suits records that are each likely to have a site. It does not suit the windows of a genome.
    pub fn finish(&self, probabilities: Matrix, polishes: bool) -> Candidate {
        let mut fit = self.refine(self.fit(probabilities), 2);
        if polishes {
            for _ in 0..RECOUNTS {
                fit = self.fit(self.recount(self.with_weaker_sites(fit.candidate)));
            }
            fit = self.fit(self.polish(fit.candidate.probabilities));
        }
        self.with_weaker_sites(fit.candidate)
    }

    /// Counts the matrix from all its sites. The best sites alone favour the letters that the matrix started with.
    /// Microsatellites are left out unless they are most of the sites: no shuffle explains them, so they would draw
    /// any motif that resembles them.
    fn recount(&self, candidate: Candidate) -> Matrix {
        let (scanner, length, sample) =
            (self.scanner(&candidate.probabilities), candidate.probabilities.len(), self.set.sample);
        let is_site = |site: &BestSite| site.penalty < NO_SITE && scanner.score_of(site.penalty) >= candidate.threshold;
        let mut sites =
            Vec::from_iter(self.set.best_sites(&scanner).into_iter().filter(is_site).map(|site| site.placement));
        let is_plain = |site: &Placement| !has_microsatellite(&sample.codes[site.start - 2..site.start + length + 2]);
        if 2 * sites.iter().filter(|site| is_plain(site)).count() > sites.len() {
            sites.retain(is_plain);
        }
        Matrix::count(sample, sites.into_iter(), length, 0, self.background.len())
            .into_probabilities(self.background, PSEUDOCOUNT)
    }

    /// Moves a matrix a little, so that more of the set's windows outscore more of the control's. Counts alone give too
    /// much weight to letters that the control's best sites have as well. The logo must still show the sites, so no
    /// step may change a column's likeliest letter.
    fn polish(&self, mut probabilities: Matrix) -> Matrix {
        let likeliest = |column: &[f32]| column.iter().position_max_by(|one, other| one.total_cmp(other));
        for _ in 0..POLISHING_STEPS {
            let gradient = self.gradient(&self.scanner(&probabilities));
            for (column, slopes) in probabilities.columns_mut().zip(gradient.columns()) {
                let mut moved: Vec<f32> =
                    column.iter().zip(slopes).map(|(share, slope)| share * (POLISHING_RATE * slope).exp()).collect();
                let total: f32 = moved.iter().sum();
                moved.iter_mut().for_each(|share| *share /= total);
                if likeliest(&moved) == likeliest(column) {
                    column.copy_from_slice(&moved);
                }
            }
        }
        probabilities
    }

    /// How the area under the ROC curve changes with each weight, where scores about a nat apart count as near ties.
    fn gradient(&self, scanner: &Scanner) -> Matrix {
        let sites = [self.set, self.control].map(|part| part.best_sites(scanner));
        let pairs = sites[0].len() as f32 * sites[1].len() as f32;
        let closeness: Vec<f32> =
            (0..=NO_SITE).map(|apart| (f32::from(apart) * scanner.step / 2.0).cosh().powi(-2)).collect();
        let mut gradient = Matrix::zeros(scanner.weights.len(), scanner.weights.letters());
        for (own, part, sign) in [(0, self.set, 1.0), (1, self.control, -1.0)] {
            // A window counts by how many windows of the other kind score about the same.
            let others = histogram(&sites[1 - own]);
            let rivals = |penalty: usize| {
                others.iter().enumerate().map(|(other, count)| count * closeness[other.abs_diff(penalty)]).sum::<f32>()
            };
            let weights: Vec<f32> = (0..usize::from(NO_SITE)).map(|penalty| sign * rivals(penalty) / pairs).collect();
            for site in sites[own].iter().filter(|site| site.penalty < NO_SITE) {
                gradient.add_site(part.sample, site.placement, 0, weights[usize::from(site.penalty)]);
            }
        }
        gradient
    }

    /// Lowers a threshold for as long as the sites that it adds are still mostly real. The threshold that separates
    /// best leaves many real sites out where a motif is strongly enriched.
    fn with_weaker_sites(&self, candidate: Candidate) -> Candidate {
        let scanner = self.scanner(&candidate.probabilities);
        let [set, control] = [self.set, self.control].map(|part| histogram(&part.best_sites(&scanner)));
        let length = candidate.probabilities.len();
        let cost = MIN_ODDS_OF_SITE * self.set.room(length) as f32 / self.control.room(length).max(1) as f32;
        let (mut gain, mut best) = (0.0, (0.0, candidate.threshold));
        for penalty in (0..NO_SITE).filter(|&penalty| scanner.score_of(penalty) < candidate.threshold) {
            gain += set[usize::from(penalty)] - cost * control[usize::from(penalty)];
            best = if gain > best.0 { (gain, scanner.score_of(penalty)) } else { best };
        }
        Candidate { threshold: best.1, ..candidate }
    }
}

fn has_microsatellite(codes: &[u8]) -> bool {
    codes.windows(MIN_MICROSATELLITE).any(|run| run[0] != UNKNOWN && run[2..] == run[..run.len() - 2])
}
