//! Recovers the columns that a compressed file leaves out, without sorting the suffixes again.

use rayon::prelude::*;

use super::Layout;
use super::assemble::Nodes;
use super::neighbours::Neighbours;
use crate::column::{Column, ColumnBuffer, ColumnSet, bits_for};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::scratch::{Backwards, Scratch};
use crate::sequence::Text;
use crate::transform::{Transform, all_leaves};
use crate::tree::Totals;

/// The leaves that one thread takes at a time, and the number of such chunks that wait to be folded.
const CHUNK: usize = if cfg!(test) { 37 } else { 1 << 13 };
const WAVE: usize = 32;

pub(crate) struct Recovery<'a> {
    pub text: &'a Text<'a>,
    pub layout: Layout,
    pub scratch: &'a Scratch,
    pub progress: &'a dyn Progress,
}

impl Recovery<'_> {
    /// The column of the leaves.
    pub fn leaves(&self, transform: &Transform<'_>) -> Result<ColumnBuffer> {
        let Self { text, layout, scratch, progress } = *self;
        let width = bits_for(text.length()).max(layout.min_position_bits);
        let mut leaves = Backwards::new(layout.spills_leaves.then_some(scratch), width, transform.leaf_count())?;
        let (max_held, mut within) = (layout.max_dealt.saturating_mul(3), Vec::new());
        all_leaves(transform, max_held, progress, &mut |starts| {
            // A file can be wrong and still have good checksums, and its positions must fit the column.
            within.clear();
            within.extend(starts.iter().map(|&start| start.min(text.length())));
            leaves.prepend(&within)
        })?;
        leaves.finish()
    }

    /// The columns of the arena. Returns `None` if the leaves are not those of the text.
    pub fn nodes(&self, leaves: Column<'_>) -> Result<Option<(ColumnSet, Totals)>> {
        let Self { text, layout, scratch, .. } = *self;
        let progress = &scratch.mappings.pacing(self.progress);
        if leaves.len() != text.letter_counts().iter().sum() {
            return Ok(None);
        }
        progress.begin("recovering the nodes", Some(leaves.len() as u64));
        let neighbours = Neighbours::new(text, leaves, progress)?;
        let mut nodes = Nodes::new(text, layout, scratch);
        let (firsts, mut waiting) = (Vec::from_iter((0..leaves.len()).step_by(CHUNK)), Vec::new());
        // The empty wave at the end folds the last real one.
        for wave in firsts.rchunks(WAVE).chain([&[][..]]) {
            check_cancelled(progress)?;
            let compare = |&first: &usize| neighbours.divergences(first, CHUNK.min(leaves.len() - first));
            let fold = |chunk: Vec<_>| nodes.prepend_leaves(&chunk).map(|()| progress.advance(chunk.len() as u64));
            let (folded, next) = rayon::join(
                || waiting.into_iter().rev().try_for_each(fold),
                || wave.par_iter().map(compare).collect::<Option<Vec<_>>>(),
            );
            folded?;
            let Some(next) = next else { return Ok(None) };
            waiting = next;
        }
        nodes.finish(leaves.iter().next()).map(Some)
    }
}
