//! Builds the tree: sorts the suffixes, compares neighbours, and folds them into nodes.

mod assemble;
mod fold;
mod neighbours;
mod suffixes;

use super::view::LEAVES;
use super::{Totals, Tree, jump, links};
use crate::column::{ColumnSet, bits_for};
use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::{Alphabet, Text};
use neighbours::Neighbours;

/// Thresholds that tests move, so that small texts take the paths of large ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// Positions take at least this many bits. Above 31, suffixes are sorted as 64-bit integers.
    pub least_position_bits: usize,
    /// Links to nodes with more ancestors than this are stored.
    pub most_ancestors: usize,
    /// Subtrees with more leaves than this are cut up between threads.
    pub leaves_per_piece: usize,
}

impl Default for Layout {
    fn default() -> Self {
        Self { least_position_bits: 1, most_ancestors: links::MOST_ANCESTORS, leaves_per_piece: 1 << 17 }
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
    progress.begin("sorting suffixes", None);
    let leaves = suffixes::sort(&text, bits_for(text.length()).max(layout.least_position_bits))?;

    progress.begin("building nodes", Some(leaves.view().len() as u64));
    let pieces = fold::whole_tree(&Neighbours::new(&text, leaves.view()), layout.leaves_per_piece, progress);
    let substrings: u128 = text.segments().map(|segment| segment.len() as u128).map(|n| n * (n + 1) / 2).sum();
    let totals = Totals {
        distinct_substrings: substrings - pieces.iter().map(|piece| piece.shared_letters).sum::<u128>(),
        longest_repeat: pieces.iter().map(|piece| piece.deepest).max().unwrap_or(0),
    };
    columns.insert(LEAVES, leaves);
    assemble::arena(pieces, columns);

    progress.begin("linking nodes", None);
    let tree = Tree::new(alphabet, columns, totals);
    let (jump, links) = rayon::join(|| jump::build(&tree), || links::build(&tree, layout.most_ancestors));
    columns.insert(jump::JUMP, jump);
    columns.insert(links::LINKS, links);
    Ok(totals)
}
