//! Sorts a bucket that does not fit in memory, as satellites and runs of one letter make them.

use super::assemble::Assembler;
use super::buckets::Buckets;
use super::sorter::Sorter;
use super::ties::CommonPrefixes;
use super::{Cover, Layout};
use crate::column::WINDOW_BITS;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::scratch::{Scratch, Spool};
use crate::sequence::Text;

/// The starts of the suffixes of `bucket`, in sorted runs of the size that `layout` allows.
pub(super) fn sort_runs<'a>(
    text: &Text<'_>,
    cover: &Cover,
    (buckets, bucket): (&Buckets<'_>, usize),
    layout: Layout,
    scratch: &'a Scratch,
    progress: &dyn Progress,
) -> Result<Vec<Spool<'a, usize>>> {
    let run_length = layout.max_sorted;
    let (mut runs, mut sorter, mut suffixes) = (Vec::new(), Sorter::new(text, layout), Vec::new());
    for first in (0..text.length()).step_by(scratch.chunk) {
        check_cancelled(progress)?;
        let end = text.length().min(first + scratch.chunk);
        buckets.gather(bucket, first..end, &mut suffixes);
        while suffixes.len() >= run_length || (end == text.length() && !suffixes.is_empty()) {
            sorter.sort(
                text,
                suffixes.drain(suffixes.len().saturating_sub(run_length)..),
                WINDOW_BITS,
                cover,
                progress,
            )?;
            let mut run = Spool::new(scratch);
            run.push(&Vec::from_iter(sorter.suffixes.iter().map(|suffix| suffix.start)))?;
            runs.push(run);
        }
    }
    Ok(runs)
}

/// Gives the suffixes of `runs` to the assembler, last first.
pub(super) fn merge(
    text: &Text<'_>,
    cover: &Cover,
    runs: Vec<Spool<'_, usize>>,
    assembler: &mut Assembler<'_>,
    progress: &dyn Progress,
) -> Result<()> {
    const STEP: u64 = 1 << 12;
    let shared = |one: usize, other: usize| cover.common_prefix(text.suffix(one), text.suffix(other), 0);
    let sorts_later = |one: usize, other: usize| {
        let depth = shared(one, other);
        let [left, right] = [one, other].map(|start| text.suffix(start).get(depth));
        (left.is_none(), left, other) > (right.is_none(), right, one)
    };
    for (start, done) in Spool::merge(runs, sorts_later).zip(1u64..) {
        let start = start?;
        assembler.prepend_leaf(start, assembler.leftmost.map_or(0, |right| shared(start, right)))?;
        if done.is_multiple_of(STEP) {
            progress.advance(STEP);
            check_cancelled(progress)?;
        }
    }
    Ok(())
}
