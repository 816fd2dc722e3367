//! Tandem runs: maximal stretches of two periods or more.
//!
//! A run of period p contains two consecutive multiples of p. So for each period, it is enough to find the common
//! prefix at each such pair of positions. That makes n log n common prefixes in all, and each takes bounded time.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use crate::error::Result;
use crate::progress::{Progress, Silent, check_cancelled};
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

/// Finds the tandem runs of at least `min_length` letters, in the order of their positions. A text has fewer runs
/// than letters.
///
/// The time is proportional to n log n for a text of n letters.
///
/// ```
/// use bustree::repeats::tandem_runs;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GGCACACATT")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GGCACACATT.
/// let run = tandem_runs(&tree, 6)?[0];
/// assert_eq!((run.region.start, run.region.end, run.period), (3, 8, 2));
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn tandem_runs(tree: &Tree<'_>, min_length: usize) -> Result<Vec<TandemRun>> {
    tandem_runs_until_cancelled(tree, min_length, &Silent)
}

/// Like [`tandem_runs`], but `progress` can cancel it.
pub(crate) fn tandem_runs_until_cancelled(
    tree: &Tree<'_>,
    min_length: usize,
    progress: &dyn Progress,
) -> Result<Vec<TandemRun>> {
    let (text, cover) = (tree.text(), Cover::new(tree.text(), Layout::default(), progress)?);
    // Each task covers one doubling of the period, so the tasks cost about the same. No period is longer than the
    // longest repeat.
    let tasks = text.segments().flat_map(|segment| {
        let (segment, max_period) = (text.word(segment.start, segment.len()), tree.longest_repeat());
        let max_period = max_period.min(segment.len() / 2);
        std::iter::successors(Some(1), |period| Some(2 * period))
            .take_while(move |&min_period| min_period <= max_period)
            .map(move |min_period| (segment, min_period..(2 * min_period).min(max_period + 1)))
    });
    let in_task = |(segment, periods): (Word<'_>, Range<usize>)| {
        let (mut runs, mut probes) = (Vec::new(), 0usize);
        let mut count_probe = || {
            probes += 1;
            if probes.is_multiple_of(1 << 14) { check_cancelled(progress) } else { Ok(()) }
        };
        for period in periods {
            with_period(&cover, segment, period, min_length, &mut count_probe, |run| {
                runs.push(TandemRun {
                    region: text.locate(Position(segment.start() + run.start)).spanning(run.len()),
                    period,
                });
            })?;
        }
        Ok(runs)
    };
    // A text of many short segments has millions of small tasks, so they are taken in batches.
    let in_batch = |batch: &[(Word<'_>, Range<usize>)]| {
        check_cancelled(progress)?;
        batch.iter().cloned().map(in_task).flatten_ok().collect::<Result<Vec<_>>>()
    };
    let tasks: Vec<_> = tasks.collect();
    let mut runs =
        tasks.par_chunks((tasks.len() / 1024).clamp(1, 256)).map(in_batch).collect::<Result<Vec<_>>>()?.concat();
    runs.par_sort_unstable();
    Ok(runs)
}

fn with_period(
    cover: &Cover,
    segment: Word<'_>,
    period: usize,
    min_length: usize,
    count_probe: &mut impl FnMut() -> Result<()>,
    mut found: impl FnMut(Range<usize>),
) -> Result<()> {
    let agreement =
        |start: usize, shift: usize| cover.common_prefix(segment.skip(start), segment.skip(start + shift), 0);
    // In a run, this many consecutive letters equal the letters one period later. Any such stretch contains a probe.
    let needed = period.max(min_length.saturating_sub(period));
    let mut probe = needed - 1;
    while probe.saturating_add(period) < segment.len() {
        count_probe()?;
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
    Ok(())
}
