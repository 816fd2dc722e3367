//! Builds the tree: deals the suffixes into buckets, sorts each, and folds them into nodes.
//!
//! Buckets are taken from the last to the first, because a node can be finished only after all
//! that follows it in preorder.

mod assemble;
mod buckets;
mod cover;
mod fold;
mod keys;
mod minima;
mod ties;

use std::ops::Range;

use rayon::prelude::*;

use super::{OnlineTree, Totals, Tree, jump, links};
use crate::column::{ColumnSet, bits_for};
use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::{Alphabet, Text};
use assemble::{Assembler, Bucket};
use buckets::{Buckets, Dealt};
pub(crate) use cover::Cover;
use keys::Sorter;
pub(crate) use ties::CommonPrefixes;

/// Buckets are sorted this many suffixes at a time for each thread, while the last are assembled.
const WAVE_PER_THREAD: usize = 1 << 19;

/// Thresholds that tests move, so that small texts take the paths of large ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// Positions take at least this many bits.
    pub least_position_bits: usize,
    /// Links to nodes with more ancestors than this are stored.
    pub most_ancestors: usize,
    /// Buckets aim at this size, which fits a core's own cache.
    pub suffixes_per_bucket: usize,
    /// One pass over the text deals this many suffixes, or a third of all if that is more.
    pub suffixes_per_pass: usize,
    /// The difference cover samples one position in `1 << cover_bits`.
    pub cover_bits: u32,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            least_position_bits: 1,
            most_ancestors: links::MOST_ANCESTORS,
            suffixes_per_bucket: 1 << 12,
            suffixes_per_pass: 1 << 24,
            cover_bits: Cover::BITS,
        }
    }
}

/// Adds the columns of the tree to those of its text.
pub(crate) fn build(
    alphabet: Alphabet,
    columns: &mut ColumnSet,
    layout: Layout,
    progress: &dyn Progress,
) -> Result<Totals> {
    let text = Text::new(alphabet, columns);
    progress.begin("sampling suffixes", None);
    let cover = Cover::new(&text, layout.cover_bits)?;
    let buckets = Buckets::count(&text, layout.suffixes_per_bucket);

    progress.begin("sorting suffixes", Some(buckets.total() as u64));
    let position_bits = bits_for(text.length()).max(layout.least_position_bits);
    let mut assembler = Assembler::new(&text, buckets.total(), position_bits);
    for pass in buckets.groups(buckets.all(), layout.suffixes_per_pass.max(buckets.total() / 3 + buckets.total() / 64))
    {
        let dealt = buckets.deal(pass.clone());
        let mut sorted = Vec::new();
        // The empty wave at the end assembles the last real one.
        for wave in buckets.groups(pass, WAVE_PER_THREAD * rayon::current_num_threads()).chain([Range::default()]) {
            let assemble =
                || sorted.drain(..).rev().for_each(|bucket| progress.advance(assembler.prepend(bucket) as u64));
            sorted = rayon::join(assemble, || sort_wave(&text, &cover, &dealt, wave)).1;
        }
    }
    drop(cover);
    Ok(link(alphabet, assembler.finish(), columns, layout, progress))
}

/// Adds the columns of a finished online tree to those of its text.
pub(crate) fn freeze(
    online: OnlineTree,
    alphabet: Alphabet,
    columns: &mut ColumnSet,
    progress: &dyn Progress,
) -> Totals {
    let text = Text::new(alphabet, columns);
    let mut assembler = Assembler::new(&text, text.letter_counts().iter().sum(), bits_for(text.length()));
    online.all_leaves().for_each(|(start, shared)| assembler.prepend_leaf(start, shared));
    drop(online);
    link(alphabet, assembler.finish(), columns, Layout::default(), progress)
}

fn link(
    alphabet: Alphabet,
    (arena, totals): (ColumnSet, Totals),
    columns: &mut ColumnSet,
    layout: Layout,
    progress: &dyn Progress,
) -> Totals {
    columns.append(arena);
    progress.begin("linking nodes", None);
    let tree = Tree::new(alphabet, columns, totals);
    let (jump, links) = rayon::join(|| jump::build(&tree), || links::build(&tree, layout.most_ancestors));
    columns.insert(jump::JUMP, jump);
    columns.insert(links::LINKS, links);
    totals
}

fn sort_wave(text: &Text<'_>, cover: &Cover, dealt: &Dealt<'_>, wave: Range<usize>) -> Vec<Bucket> {
    let sort = |sorter: &mut Sorter, bucket| {
        sorter.sort(text, dealt.suffixes(bucket), dealt.key_bits(), cover);
        Bucket::fold(text, sorter, dealt.prefix_letters())
    };
    wave.into_par_iter().filter(|&bucket| dealt.size(bucket) > 0).map_init(Sorter::default, sort).collect()
}
