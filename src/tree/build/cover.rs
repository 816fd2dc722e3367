//! Common prefixes of any length in bounded time, from a difference-cover sample.
//!
//! With r a power of two, the positions sampled in each period of 2r² are 0 to r - 1 and the
//! multiples of r up to r². For any two positions some shift under a period takes both to samples.
//! The samples are sorted once, so a comparison reads at most a period of letters and then looks
//! up the rest. That keeps exact repeats, satellites and runs of one letter near linear.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::Layout;
use super::keys::Key;
use super::minima::Minima;
use super::sorter::Sorter;
use super::ties::CommonPrefixes;
use crate::column::WINDOW_BITS;
use crate::error::{Error, Result};
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{Text, Word};

/// Which positions are sampled: r is `1 << bits`.
#[derive(Clone, Copy)]
struct Pattern {
    bits: u32,
}

impl Pattern {
    fn root(self) -> usize {
        1 << self.bits
    }

    fn period(self) -> usize {
        2 << (2 * self.bits)
    }

    /// The number of a sampled position among all that are.
    #[inline]
    fn sample(self, position: usize) -> usize {
        let residue = position & (self.period() - 1);
        let slot = if residue < self.root() { residue } else { self.root() - 1 + (residue >> self.bits) };
        (position >> (2 * self.bits + 1)) * 2 * self.root() + slot
    }

    fn position(self, sample: usize) -> usize {
        let slot = sample & (2 * self.root() - 1);
        let residue = if slot < self.root() { slot } else { (slot + 1 - self.root()) << self.bits };
        (sample >> (self.bits + 1)) * self.period() + residue
    }

    /// A shift that takes both positions to samples.
    #[inline]
    fn shift(self, one: usize, other: usize) -> usize {
        let mask = self.period() - 1;
        let (low, high) = if other.wrapping_sub(one) & mask <= self.period() / 2 { (one, other) } else { (other, one) };
        // The shift moves `low` to the one of the first r positions of a period that puts `high` on a multiple of r.
        (low.wrapping_sub(high) & (self.root() - 1)).wrapping_sub(low) & mask
    }
}

/// Compares the samples themselves, to the length of a period.
impl CommonPrefixes for Pattern {
    fn limit(&self) -> usize {
        self.period()
    }

    #[inline]
    fn common_prefix(&self, one: Word<'_>, other: Word<'_>, known: usize) -> usize {
        one.take(self.period()).common_prefix_after(other, known).min(self.period())
    }
}

pub(crate) struct Cover {
    pattern: Pattern,
    /// The rank of each sample among those at known letters.
    ranks: Vec<u32>,
    /// By rank, the letters that each sample shares with the one before, or `u32::MAX` if more.
    shared: Minima,
}

impl CommonPrefixes for Cover {
    fn limit(&self) -> usize {
        usize::MAX
    }

    #[inline]
    fn common_prefix(&self, one: Word<'_>, other: Word<'_>, mut known: usize) -> usize {
        // A lookup misses the cache a few times, and so costs about as much as this many letters.
        let quick = self.pattern.period() / 4;
        let mut from = 0;
        loop {
            let shift = from + self.pattern.shift(one.start() + from, other.start() + from);
            let needed = shift.max(quick) + 1;
            known = one.take(needed).common_prefix_after(other, known);
            if known < needed {
                return known;
            }
            let [first, second] =
                [one, other].map(|word| self.ranks[self.pattern.sample(word.start() + shift)] as usize);
            let rest = self.shared.minimum(first.min(second) + 1, first.max(second) + 1);
            from = shift + rest as usize;
            if rest < u32::MAX {
                return from;
            }
            known = known.max(from);
        }
    }
}

impl Cover {
    pub fn new(text: &Text<'_>, layout: Layout, progress: &dyn Progress) -> Result<Self> {
        let pattern = Pattern { bits: layout.cover_bits };
        let periods = text.length().div_ceil(pattern.period());
        let count = u32::try_from(periods * 2 * pattern.root()).map_err(|_| {
            Error::too_large(format!("{} letters are more than one build can sort; split the dataset", text.length()))
        })?;
        let (mut order, mut shared) = sort_to_period(text, pattern, count, layout, progress)?;
        let mut ranks = vec![0; count as usize];
        let mut tied = Vec::new();
        let mut first = 0;
        for group in shared.chunk_by(|_, &depth| depth as usize >= pattern.period()) {
            order[first..first + group.len()].iter().for_each(|&sample| ranks[sample as usize] = first as u32);
            tied.extend((group.len() > 1).then_some(first..first + group.len()));
            first += group.len();
        }
        sort_by_doubling(text, pattern, &mut order, &mut ranks, tied, progress)?;
        extend_shared(text, pattern, &order, &mut shared, progress)?;
        Ok(Self { pattern, ranks, shared: Minima::new(shared) })
    }
}

/// Sorts the samples by their first period of letters. Also returns each one's common prefix with the one before, up to
/// a period.
fn sort_to_period(
    text: &Text<'_>,
    pattern: Pattern,
    count: u32,
    layout: Layout,
    progress: &dyn Progress,
) -> Result<(Vec<u32>, Vec<u32>)> {
    const PREFIX_BITS: usize = 8;
    let mut buckets = vec![Vec::new(); 1 << PREFIX_BITS];
    for sample in 0..count {
        if sample.is_multiple_of(1 << 16) {
            check_cancelled(progress)?;
        }

        let start = pattern.position(sample as usize);
        if text.is_known(start) {
            buckets[Key::new(text, start, text.suffix(start).len()).prefix(PREFIX_BITS)].push(sample);
        }
    }
    let sort = |sorter: &mut Sorter, samples: Vec<u32>| {
        let starts = samples.into_iter().map(|sample| pattern.position(sample as usize));
        sorter.sort(
            text,
            starts.map(|start| (start, Key::new(text, start, WINDOW_BITS).0)),
            WINDOW_BITS,
            &pattern,
            progress,
        )?;
        let sorted = sorter.suffixes.iter().zip(&sorter.divergences);
        Ok(sorted
            .map(|(suffix, divergence)| (pattern.sample(suffix.start) as u32, divergence.depth as u32))
            .collect::<Vec<_>>())
    };
    let sorted: Vec<_> = buckets
        .into_par_iter()
        .filter(|samples| !samples.is_empty())
        .map_init(|| Sorter::new(text, layout), sort)
        .collect::<Result<_>>()?;

    let (mut order, mut shared) = (Vec::with_capacity(count as usize), Vec::with_capacity(count as usize));
    let suffix = |sample: u32| text.suffix(pattern.position(sample as usize));
    for mut bucket in sorted {
        bucket[0].1 = order.last().map_or(0, |&before| suffix(before).common_prefix(suffix(bucket[0].0)) as u32);
        order.extend(bucket.iter().map(|&(sample, _)| sample));
        shared.extend(bucket.iter().map(|&(_, depth)| depth));
    }
    Ok((order, shared))
}

/// Finishes the sort by prefix doubling. Samples that share k periods are ordered as the samples k periods later are.
fn sort_by_doubling(
    text: &Text<'_>,
    pattern: Pattern,
    order: &mut [u32],
    ranks: &mut [u32],
    mut tied: Vec<Range<usize>>,
    progress: &dyn Progress,
) -> Result<()> {
    const ENDED: u32 = u32::MAX;
    let mut depth = pattern.period();
    let mut keyed = Vec::new();
    while !tied.is_empty() {
        for (done, group) in std::mem::take(&mut tied).into_iter().enumerate() {
            if done.is_multiple_of(1 << 10) || group.len() > 1 << 10 {
                check_cancelled(progress)?;
            }
            let rank_further_on = |sample: u32| {
                let start = pattern.position(sample as usize);
                if text.suffix(start).len() > depth { ranks[pattern.sample(start + depth)] } else { ENDED }
            };
            keyed.clear();
            keyed.extend(order[group.clone()].iter().map(|&sample| (rank_further_on(sample), Reverse(sample))));
            keyed.sort_unstable();
            let mut first = group.start;
            for run in keyed.chunk_by(|left, right| left.0 == right.0 && left.0 != ENDED) {
                for (slot, &(_, Reverse(sample))) in order[first..].iter_mut().zip(run) {
                    (*slot, ranks[sample as usize]) = (sample, first as u32);
                }
                tied.extend((run.len() > 1).then_some(first..first + run.len()));
                first += run.len();
            }
        }
        depth *= 2;
    }
    Ok(())
}

/// Extends the common prefixes that were cut off at one period. Each is at most one period shorter than that of the
/// sample one period earlier, so those letters are not compared again.
fn extend_shared(
    text: &Text<'_>,
    pattern: Pattern,
    order: &[u32],
    shared: &mut [u32],
    progress: &dyn Progress,
) -> Result<()> {
    let start = |rank: u32| pattern.position(order[rank as usize] as usize);
    let residue = |rank: u32| start(rank) % pattern.period();
    let is_long = |rank: &u32| shared[*rank as usize] as usize >= pattern.period();
    let mut long: Vec<(u32, u32)> = (1..order.len() as u32).filter(is_long).map(|rank| (rank, 0)).collect();
    long.par_sort_unstable_by_key(|&(rank, _)| (residue(rank), order[rank as usize]));
    long.par_chunk_by_mut(|left, right| residue(left.0) == residue(right.0)).try_for_each(|class| {
        check_cancelled(progress)?;

        let mut reach = 0usize;
        for (rank, depth) in class {
            let known = reach.saturating_sub(start(*rank));
            let whole = text.suffix(start(*rank)).common_prefix_after(text.suffix(start(*rank - 1)), known);
            reach = start(*rank) + whole;
            *depth = u32::try_from(whole).unwrap_or(u32::MAX);
        }
        Ok::<_, Error>(())
    })?;
    long.into_iter().for_each(|(rank, depth)| shared[rank as usize] = depth);
    Ok(())
}
