//! Builds the tree: deals the suffixes into buckets, sorts each, and folds them into nodes. A text that
//! is mostly near copies is sorted by `copies` instead.
//!
//! Buckets are taken from the last to the first, because a node can be finished only after all
//! that follows it in preorder.

mod assemble;
mod buckets;
mod copies;
mod cover;
mod fold;
mod keys;
mod layout;
mod minima;
mod neighbours;
mod oversize;
mod recover;
mod sorter;
mod spill;
mod ties;

use std::ops::Range;

use rayon::prelude::*;

use super::{OnlineTree, Totals, Tree, jump, links};
use crate::column::ColumnSet;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::scratch::Scratch;
use crate::sequence::{Alphabet, Text};
use crate::transform::build_from_runs;
use assemble::{Assembler, Bucket};
use buckets::{Buckets, Dealt};
use copies::Copies;
pub(crate) use cover::Cover;
pub(crate) use layout::Layout;
pub(crate) use recover::Recovery;
use sorter::Sorter;
pub(crate) use ties::CommonPrefixes;

/// Buckets are sorted this many suffixes at a time for each thread, while the last are assembled.
const WAVE_PER_THREAD: usize = 1 << 19;

/// One pass over the text deals this many suffixes, or a third of all if that is more.
const MIN_PASS: usize = 1 << 24;

/// Adds the columns of the tree to those of its text, or a transform by runs if `layout` allows and that suits the text.
pub(crate) fn build(
    alphabet: Alphabet,
    columns: &mut ColumnSet,
    layout: Layout,
    scratch: &Scratch,
    progress: &dyn Progress,
) -> Result<Totals> {
    let text = Text::new(alphabet, columns);
    check_cancelled(progress)?;
    let copies = Copies::find(&text, layout, scratch, progress)?;
    if let Some(copies) = copies.as_ref().filter(|_| layout.may_be_runs && alphabet == Alphabet::Dna)
        && let Some((runs, totals)) = copies.runs(layout.max_runs(text.letter_counts().iter().sum()), progress)?
    {
        let transform = build_from_runs(&text, runs, totals.internal_nodes);
        columns.append(transform);
        return Ok(totals);
    }
    let mut assembler = Assembler::new(&text, layout, scratch)?;
    match copies {
        Some(copies) => copies.assemble(&mut assembler, progress)?,
        None => sort_into(&text, &mut assembler, layout, scratch, progress)?,
    }
    let (mut own, totals) = assembler.finish()?;
    if layout.keeps_nodes {
        link(&text, &mut own, totals, layout, scratch, progress)?;
    }
    columns.append(own);
    Ok(totals)
}

/// Sorts the suffixes by comparing them, and gives them to the assembler.
fn sort_into(
    text: &Text<'_>,
    assembler: &mut Assembler<'_>,
    layout: Layout,
    scratch: &Scratch,
    progress: &dyn Progress,
) -> Result<()> {
    progress.begin("sampling suffixes", None);
    let cover = Cover::new(text, layout, progress)?;
    let buckets = Buckets::count(text, layout.suffixes_per_bucket, progress)?;

    progress.begin("sorting suffixes", Some(buckets.total() as u64));
    let per_pass = MIN_PASS.max(buckets.total() / 3 + buckets.total() / 64).min(layout.max_dealt);
    let per_wave = (WAVE_PER_THREAD * rayon::current_num_threads()).min(layout.max_sorted);
    let is_oversize = |range: &Range<usize>| range.len() == 1 && buckets.size(range.start) > layout.max_sorted;
    for pass in buckets.groups(buckets.all(), per_pass) {
        let dealt = (!is_oversize(&pass)).then(|| buckets.deal(pass.clone(), progress)).transpose()?;
        let mut sorted = Vec::new();
        // The empty wave at the end assembles the last real one.
        for wave in buckets.groups(pass, per_wave).chain([Range::default()]) {
            check_cancelled(progress)?;
            let prepend = |bucket| assembler.prepend(bucket).map(|size| progress.advance(size as u64));
            let dealt = dealt.as_ref().filter(|_| !is_oversize(&wave));
            let (assembled, next) = rayon::join(
                || sorted.into_iter().rev().try_for_each(prepend),
                || dealt.map_or(Ok(Vec::new()), |dealt| sort_wave(text, &cover, dealt, wave.clone(), layout, progress)),
            );
            sorted = assembled.and(next)?;
            if is_oversize(&wave) {
                let runs = oversize::sort_runs(text, &cover, (&buckets, wave.start), layout, scratch, progress)?;
                oversize::merge(text, &cover, runs, assembler, progress)?;
            }
        }
    }
    Ok(())
}

/// Adds the columns of a finished online tree to those of its text.
pub(crate) fn freeze(
    online: OnlineTree,
    alphabet: Alphabet,
    columns: &mut ColumnSet,
    progress: &dyn Progress,
) -> Result<Totals> {
    let (text, layout, scratch) = (Text::new(alphabet, columns), Layout::default(), Scratch::unused());
    let mut assembler = Assembler::new(&text, layout, &scratch)?;
    for (done, (start, shared)) in online.all_leaves().enumerate() {
        if done.is_multiple_of(1 << 14) {
            check_cancelled(progress)?;
        }
        assembler.prepend_leaf(start, shared)?;
    }
    drop(online);
    let (mut own, totals) = assembler.finish()?;
    link(&text, &mut own, totals, layout, &scratch, progress)?;
    columns.append(own);
    Ok(totals)
}

/// Adds the jump table to the leaves and the arena, and the stored links unless they are there.
pub(crate) fn link(
    text: &Text<'_>,
    columns: &mut ColumnSet,
    totals: Totals,
    layout: Layout,
    scratch: &Scratch,
    progress: &dyn Progress,
) -> Result<()> {
    progress.begin("linking nodes", None);
    check_cancelled(progress)?;
    let (tree, needs_links) = (Tree::of_text(*text, columns, totals), columns.get(links::LINKS).is_none());
    let (jump, links) = rayon::join(
        || jump::build(&tree, scratch, progress),
        || needs_links.then(|| links::build(&tree, layout.tall_ancestors, layout.max_held, scratch, progress)),
    );
    columns.insert(jump::JUMP, jump?);
    links.transpose()?.into_iter().for_each(|links| columns.insert(links::LINKS, links));
    Ok(())
}

fn sort_wave(
    text: &Text<'_>,
    cover: &Cover,
    dealt: &Dealt<'_>,
    wave: Range<usize>,
    layout: Layout,
    progress: &dyn Progress,
) -> Result<Vec<Bucket>> {
    let sort = |sorter: &mut Sorter, bucket| {
        sorter.sort(text, dealt.suffixes(bucket), dealt.key_bits(), cover, progress)?;
        Ok(Bucket::fold(text, sorter, dealt.prefix_letters()))
    };
    wave.into_par_iter().filter(|&bucket| dealt.size(bucket) > 0).map_init(|| Sorter::new(text, layout), sort).collect()
}
