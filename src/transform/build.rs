//! Makes a transform from the leaves of a tree, in whichever kind suits the text.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use super::blocks::{self, BLOCK_BYTES, BLOCK_LEAVES, COUNT_BYTES, COUNTS, FLAG, GROUP_BLOCKS, SAMPLE_DISTANCE};
use super::runs::{self, source_key};
use super::view::{NODE_COUNT, TABLE, Transform, first_leaves};
use crate::column::{Boundaries, Column, ColumnBuffer, ColumnSet, bits_for, with_huge_capacity};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Text;

/// The leaves that one thread takes at a time.
const CHUNK: usize = 512 * BLOCK_LEAVES;

/// The table of first steps has one word for this many leaves, or for this many runs.
const LEAVES_PER_WORD: usize = if cfg!(test) { 8 } else { 512 };
const RUNS_PER_WORD: usize = if cfg!(test) { 2 } else { 64 };

/// A directory has one bucket for about this many runs.
const RUNS_PER_BUCKET: usize = 8;

/// Consecutive leaves whose suffixes follow the same letter.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    /// It is `None` for a leaf that starts a segment, which is a run by itself.
    pub code: Option<u8>,
    pub leaves: usize,
    /// The positions of the first leaf and of the last.
    pub first: usize,
    pub last: usize,
}

/// Runs in order, each as long as it can be.
#[derive(Default)]
pub(crate) struct RunList(pub Vec<Run>);

impl RunList {
    #[inline]
    pub fn push(&mut self, run: Run) {
        match self.0.last_mut() {
            Some(last) if last.code == run.code && run.code.is_some() => {
                (last.leaves, last.last) = (last.leaves + run.leaves, run.last)
            }
            _ => self.0.push(run),
        }
    }

    pub fn join(lists: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::default();
        lists.into_iter().flat_map(|list| list.0).for_each(|run| all.push(run));
        all
    }
}

/// The columns of the transform of a DNA text. It is stored by runs if it has at most `max_runs`.
pub(crate) fn build(
    text: &Text<'_>,
    leaves: Column<'_>,
    internal_nodes: usize,
    max_runs: usize,
    progress: &dyn Progress,
) -> Result<ColumnSet> {
    progress.begin("transforming", Some(leaves.len() as u64));
    let (columns, runs) = in_blocks(text, leaves, progress)?;
    if runs > max_runs || runs == 0 {
        return Ok(finish(text, columns, internal_nodes, leaves.len() / LEAVES_PER_WORD));
    }
    drop(columns);
    progress.begin("listing runs", Some(leaves.len() as u64));
    let runs_from = |first: usize| {
        let (ranks, mut list) = (first..leaves.len().min(first + CHUNK), RunList::default());
        progress.advance(ranks.len() as u64);
        for start in ranks.map(|rank| leaves.get(rank)) {
            list.push(Run { code: text.code_before(start), leaves: 1, first: start, last: start });
        }
        check_cancelled(progress).map(|()| list)
    };
    let lists: Vec<_> = (0..leaves.len()).into_par_iter().step_by(CHUNK).map(runs_from).collect::<Result<_>>()?;
    Ok(build_from_runs(text, RunList::join(lists), internal_nodes))
}

/// What a chunk of blocks adds to the transform.
struct Filled {
    samples: Vec<usize>,
    runs: usize,
}

/// The columns of the blocks, and the number of runs.
fn in_blocks(text: &Text<'_>, leaves: Column<'_>, progress: &dyn Progress) -> Result<(ColumnSet, usize)> {
    // A range of leaves can end just past the last, so a block must start there too.
    let size = (leaves.len() / BLOCK_LEAVES + 1) * BLOCK_BYTES;
    let mut bytes = with_huge_capacity(Column::size(8, size));
    bytes.resize(size, 0);
    let fill = |(chunk, bytes): (usize, &mut [u8])| {
        let ranks = chunk * CHUNK..leaves.len().min((chunk + 1) * CHUNK);
        progress.advance(ranks.len() as u64);
        check_cancelled(progress).map(|()| fill_blocks(text, leaves, ranks, bytes.as_chunks_mut().0))
    };
    let chunks: Vec<_> =
        bytes.par_chunks_mut(CHUNK / BLOCK_LEAVES * BLOCK_BYTES).enumerate().map(fill).collect::<Result<_>>()?;

    let (runs, count) =
        (chunks.iter().map(|chunk| chunk.runs).sum(), chunks.iter().map(|chunk| chunk.samples.len()).sum());
    let (mut samples, mut done) = (ColumnBuffer::filled(bits_for(2 * text.length()), count, |_| ()), 0);
    for chunk in chunks {
        samples.fill_from(done, &chunk.samples);
        done += chunk.samples.len();
    }
    let mut columns = ColumnSet::default();
    columns.insert(blocks::TOTALS, accumulate_counts(text, bytes.as_chunks_mut().0));
    columns.insert(blocks::BLOCKS, ColumnBuffer::from_bytes(bytes, 8));
    columns.insert(blocks::SAMPLES, samples);
    Ok((columns, runs))
}

/// Writes the planes of the blocks of `ranks`. Each block gets its own counts, and not yet those before it.
fn fill_blocks(text: &Text<'_>, leaves: Column<'_>, ranks: Range<usize>, blocks: &mut [[u8; BLOCK_BYTES]]) -> Filled {
    let mut filled = Filled { samples: Vec::with_capacity(ranks.len() / (SAMPLE_DISTANCE - 1)), runs: 0 };
    let mut previous = ranks.start.checked_sub(1).and_then(|rank| text.code_before(leaves.get(rank)));
    for (first, block) in ranks.clone().step_by(BLOCK_LEAVES).zip(blocks) {
        let mut counts = [0; COUNTS];
        for rank in first..ranks.end.min(first + BLOCK_LEAVES) {
            text.prefetch(leaves.get(rank + 32));
            let start = leaves.get(rank);
            let segment = text.segment_at(start);
            let code = (start > segment.start).then(|| text.window(start - 1) as u8 & 3);
            let is_sampled = start.is_multiple_of(SAMPLE_DISTANCE) || code.is_none() || start + 1 == segment.end;
            let bits = code.unwrap_or(0) | u8::from(is_sampled) << 2;
            for plane in 0..3 {
                block[16 * (1 + plane) + rank % BLOCK_LEAVES / 8] |= (bits >> plane & 1) << (rank % 8);
            }
            counts[usize::from(bits & 3)] += u8::from(code.is_some());
            filled.runs += usize::from(code != std::mem::replace(&mut previous, code)) | usize::from(code.is_none());
            if is_sampled {
                filled.samples.push(2 * start + usize::from(code.is_none()));
                counts[COUNTS - 1] += 1;
                block[FLAG] |= u8::from(code.is_none());
            }
        }
        block[..COUNTS].copy_from_slice(&counts);
    }
    filled
}

/// Replaces each block's own counts with those before it in its group, and returns those before each group.
fn accumulate_counts(text: &Text<'_>, blocks: &mut [[u8; BLOCK_BYTES]]) -> ColumnBuffer {
    let (mut totals, mut running) = (Vec::new(), first_leaves(text));
    running[COUNTS - 1] = 0;
    for group in blocks.chunks_mut(GROUP_BLOCKS) {
        let before = running;
        totals.extend(before);
        for block in group {
            let own: [u8; COUNTS] = std::array::from_fn(|kind| block[kind]);
            for (kind, field) in block[..FLAG].chunks_mut(COUNT_BYTES).enumerate() {
                field.copy_from_slice(&(running[kind] - before[kind]).to_le_bytes()[..COUNT_BYTES]);
                running[kind] += usize::from(own[kind]);
            }
        }
    }
    ColumnBuffer::fitting(&totals)
}

/// The columns of the transform that has these runs.
pub(crate) fn build_from_runs(text: &Text<'_>, RunList(list): RunList, internal_nodes: usize) -> ColumnSet {
    let leaves = first_leaves(text)[4];
    let (mut sources, mut targets, mut samples) = (Vec::new(), vec![0], Vec::new());
    for code in 0..4 {
        let mut add = |source: usize, length: usize, sample: usize| {
            sources.push(source_key(code, source, leaves));
            targets.push(targets[targets.len() - 1] + length);
            samples.push(sample);
        };
        let firsts = list.iter().scan(0, |rank, run| Some(std::mem::replace(rank, *rank + run.leaves)));
        list.iter()
            .zip(firsts)
            .filter(|(run, _)| run.code == Some(code))
            .for_each(|(run, rank)| add(rank, run.leaves, run.first - 1));
        let last_letters = text.segments_meeting(0..text.length()).rev().map(|segment| segment.end - 1);
        last_letters.filter(|&last| text.word(last, 1).code(0) == code).for_each(|last| add(leaves, 1, last));
    }
    samples.extend(list.last().map(|run| run.last));
    let neighbours = [0].into_iter().chain(list.iter().map(|run| run.last));
    let mut heads: Vec<_> = list.iter().map(|run| run.first).zip(neighbours).collect();
    heads.par_sort_unstable();
    let (heads, neighbours): (Vec<_>, Vec<_>) = heads.into_iter().unzip();

    let mut columns = ColumnSet::default();
    for (name, directory, values, limit) in [
        (runs::TARGETS, runs::TARGET_DIRECTORY, &targets, leaves),
        (runs::SOURCES, runs::SOURCE_DIRECTORY, &sources, source_key(4, 0, leaves)),
        (runs::HEADS, runs::HEAD_DIRECTORY, &heads, text.length()),
    ] {
        columns.insert(name, ColumnBuffer::fitting(values));
        let positions = 2 * RUNS_PER_BUCKET * limit / values.len().max(1);
        columns.insert(directory, Boundaries::directory_of_buckets(values, limit, positions));
    }
    columns.insert(runs::SAMPLES, ColumnBuffer::fitting(&samples));
    columns.insert(runs::NEIGHBOURS, ColumnBuffer::fitting(&neighbours));
    finish(text, columns, internal_nodes, list.len() / RUNS_PER_WORD)
}

/// Adds the columns that both kinds have. The table gets at most `max_words`.
fn finish(text: &Text<'_>, mut columns: ColumnSet, internal_nodes: usize, max_words: usize) -> ColumnSet {
    columns.insert(NODE_COUNT, ColumnBuffer::fitting(&[internal_nodes]));
    let mut table = Vec::new();
    if let Some(transform) = Transform::new(text, &columns, 0).filter(|_| max_words >= 4) {
        table = (0..4).map(|code| transform.leaves_of_letter(code)).collect_vec();
        while 4 * table.len() <= max_words {
            table = table.into_iter().flat_map(|leaves| transform.steps(leaves)).collect();
        }
    }
    let bounds = table.into_iter().flat_map(|leaves| [leaves.start, leaves.end]).collect_vec();
    columns.insert(TABLE, ColumnBuffer::fitting(&bounds));
    columns
}
