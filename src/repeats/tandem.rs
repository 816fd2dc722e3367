//! Tandem runs: maximal stretches of two periods or more.
//!
//! A run of period p holds two positions p apart that are multiples of p. So each period takes one
//! common prefix for each such pair, n log n in all, and each of those takes bounded time.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::Result;
use crate::sequence::{Position, Region, Word};
use crate::tree::{CommonPrefixes, Cover, Layout, Tree};

/// A stretch that repeats one unit, and that no further letter on either side would continue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct TandemRun {
    /// Where it lies.
    pub region: Region,
    /// The length of its shortest unit.
    pub period: usize,
}

/// The runs of at least `min_length` letters, by position. They are fewer than the letters.
pub fn tandem_runs(tree: &Tree<'_>, min_length: usize) -> Result<Vec<TandemRun>> {
    let (text, cover) = (tree.text(), Cover::new(tree.text(), Layout::default())?);
    // Each doubling of the period costs about the same. A run's period is itself a repeat.
    let tasks = text.segments().flat_map(|segment| {
        let (segment, most) = (text.word(segment.start, segment.len()), tree.longest_repeat());
        let most = most.min(segment.len() / 2);
        std::iter::successors(Some(1), |period| Some(2 * period))
            .take_while(move |&least| least <= most)
            .map(move |least| (segment, least..(2 * least).min(most + 1)))
    });
    let in_task = |(segment, periods): (Word<'_>, Range<usize>)| {
        let mut runs = Vec::new();
        for period in periods {
            with_period(&cover, segment, period, min_length, |run| {
                runs.push(TandemRun {
                    region: text.locate(Position(segment.start() + run.start)).spanning(run.len()),
                    period,
                });
            });
        }
        runs
    };
    let mut runs: Vec<_> = tasks.collect::<Vec<_>>().into_par_iter().flat_map_iter(in_task).collect();
    runs.par_sort_unstable();
    Ok(runs)
}

fn with_period(
    cover: &Cover,
    segment: Word<'_>,
    period: usize,
    min_length: usize,
    mut found: impl FnMut(Range<usize>),
) {
    let agreement =
        |start: usize, shift: usize| cover.common_prefix(segment.skip(start), segment.skip(start + shift), 0);
    // The letters that must equal those a period on. Any such stretch holds one of the probes.
    let needed = period.max(min_length.saturating_sub(period));
    let mut probe = needed - 1;
    while probe.saturating_add(period) < segment.len() {
        let ahead = agreement(probe, period);
        let start = (probe + ahead).saturating_sub(needed).min(probe);
        if ahead > 0 && probe + ahead >= needed && (start == probe || agreement(start, period) >= needed) {
            // If the unit has a shorter period that divides it, so has the run.
            let divisors = (1..)
                .take_while(|divisor| divisor * divisor <= period)
                .filter(|divisor| period.is_multiple_of(*divisor));
            if !divisors
                .flat_map(|divisor| [divisor, period / divisor])
                .any(|shorter| shorter < period && agreement(start, shorter) >= period)
            {
                let behind = segment.take(start).common_suffix(segment.skip(period).take(start));
                found(start - behind..probe + ahead + period);
            }
        }
        probe += ahead + needed;
    }
}
