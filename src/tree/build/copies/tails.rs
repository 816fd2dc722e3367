//! Sorts the tails of the distinct phrases, as the suffixes of a small text of their own.

use rayon::prelude::*;

use super::parse::Parse;
use crate::column::Columns;
use crate::error::Result;
use crate::progress::{NotesOnly, Progress, check_cancelled};
use crate::scratch::Scratch;
use crate::sequence::{Position, Strand, Text, pack};
use crate::tree::build::assemble::Assembler;
use crate::tree::build::neighbours::Neighbours;
use crate::tree::build::sort_into;
use crate::tree::{Layout, Tree};

/// A phrase from one of its letters on. The letters of the final window belong to the next phrase, and start no tail.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub phrase: u32,
    pub offset: u32,
    /// The letters that it shares with the next tail in order.
    pub shared: u32,
}

pub(super) fn sort(
    text: &Text<'_>,
    parse: &Parse,
    layout: Layout,
    scratch: &Scratch,
    progress: &dyn Progress,
) -> Result<Vec<Tail>> {
    const CHUNK: usize = 1 << 14;
    let parts =
        parse.phrases.iter().map(|phrase| (phrase.start..phrase.start + phrase.length as usize, Strand::Forward));
    let columns = pack(text.excerpt(parts, b""));
    let phrases = Text::new(text.alphabet(), &columns);
    let layout = Layout { keeps_nodes: false, spills_leaves: false, ..layout };
    let mut assembler = Assembler::new(&phrases, layout, scratch)?;
    sort_into(&phrases, &mut assembler, layout, scratch, &NotesOnly(progress))?;
    let (sorted, _) = assembler.finish()?;
    let leaves = sorted.column(Tree::LEAVES);

    let neighbours = Neighbours::new(&phrases, leaves, &NotesOnly(progress))?;
    let tails_from = |first: usize| {
        let divergences =
            neighbours.divergences(first, CHUNK.min(leaves.len() - first)).expect("the suffixes were just sorted");
        let tail = |(rank, divergence): (usize, super::Divergence)| {
            let place = phrases.locate(Position(leaves.get(rank)));
            Tail {
                phrase: place.record.index() as u32,
                offset: place.start as u32 - 1,
                shared: divergence.depth as u32,
            }
        };
        check_cancelled(progress).map(|()| Vec::from_iter((first..).zip(divergences).map(tail)))
    };
    let chunks: Vec<_> = (0..leaves.len()).into_par_iter().step_by(CHUNK).map(tails_from).collect::<Result<_>>()?;
    let mut tails: Vec<Tail> = Vec::with_capacity(leaves.len());
    for tail in chunks.into_iter().flatten() {
        let phrase = parse.phrases[tail.phrase as usize];
        if phrase.is_last || (phrase.length - tail.offset) as usize > parse.overlap {
            tails.push(tail);
        } else if let Some(last) = tails.last_mut() {
            last.shared = last.shared.min(tail.shared);
        }
    }
    Ok(tails)
}
