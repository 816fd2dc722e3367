//! Hides a motif's sites, so that the next motif is a different one.

use std::ops::Range;

use itertools::Itertools;

use super::matrix::information;
use super::sample::{Placement, Sample, UNKNOWN};
use super::scanner::{Scanner, without_overlaps};

/// How far beyond a site the rest of a long element is looked for.
const MAX_FLANK: usize = 150;

/// The information, in nats, that the columns of a flank must average to be part of the element.
const MIN_FLANK_INFORMATION: f64 = 0.15;

/// Every site of a sample, with the index of its window. Sites may overlap.
pub(super) struct FoundSites {
    sites: Vec<(usize, Placement)>,
    length: usize,
    /// The number of sites that do not overlap.
    pub distinct: usize,
}

impl FoundSites {
    pub fn new(sample: &Sample, scanner: &Scanner, threshold: f32) -> Self {
        let (length, mut sites, mut distinct) = (scanner.weights.len(), Vec::new(), 0);
        // The letters that a window shares with the next are scanned too, since they must be erased in both.
        let end = sample.windows.last().map_or(0, |window| window.letters.end);
        let mut found = scanner.sites_above(&sample.codes, 0..end, threshold).into_iter().peekable();
        for (index, window) in sample.windows.iter().enumerate() {
            let own: Vec<_> = found.peeking_take_while(|(site, _)| site.start < window.letters.end).collect();
            sites.extend(own.iter().map(|&(site, _)| (index, site)));
            distinct += without_overlaps(own, length)
                .iter()
                .filter(|(site, _)| window.start_offsets().contains(&site.start))
                .count();
        }
        Self { sites, length, distinct }
    }

    /// The letters of a site's window that lie within `flanks` of it, before and after it along its strand.
    fn surroundings(&self, sample: &Sample, (window, site): (usize, Placement), flanks: [usize; 2]) -> Range<usize> {
        let (letters, [left, right]) =
            (&sample.windows[window].letters, if site.is_reverse { [flanks[1], flanks[0]] } else { flanks });
        site.start.saturating_sub(left).max(letters.start)..(site.start + self.length + right).min(letters.end)
    }

    /// How far the sites go on agreeing, before them and after them. They do if the motif is a piece of a long element,
    /// whose other pieces are then no motifs of their own.
    pub fn conserved_flanks(&self, sample: &Sample, background: &[f32]) -> [usize; 2] {
        let mut counts = vec![vec![0.0; background.len()]; self.length + 2 * MAX_FLANK];
        for &(window, site) in &self.sites {
            for position in self
                .surroundings(sample, (window, site), [MAX_FLANK; 2])
                .filter(|&position| sample.codes[position] != UNKNOWN)
            {
                let (offset, code) = (position + MAX_FLANK - site.start, usize::from(sample.codes[position]));
                let (column, code) =
                    if site.is_reverse { (counts.len() - 1 - offset, 3 - code) } else { (offset, code) };
                counts[column][code] += 1.0;
            }
        }
        let reach = |columns: &mut dyn Iterator<Item = &Vec<f32>>| {
            let (mut total, mut best) = (0.0, (0.0, 0));
            for (flank, column) in (1..).zip(columns) {
                total += information(column, background) - MIN_FLANK_INFORMATION;
                best = if total > best.0 { (total, flank) } else { best };
            }
            best.1
        };
        [reach(&mut counts[..MAX_FLANK].iter().rev()), reach(&mut counts[MAX_FLANK + self.length..].iter())]
    }

    pub fn erase(&self, sample: &mut Sample, flanks: [usize; 2]) {
        for &site in &self.sites {
            let letters = self.surroundings(sample, site, flanks);
            sample.codes[letters].fill(UNKNOWN);
        }
    }
}
