//! What both kinds of transform offer: steps to the left, the lookup of words, and the positions of leaves.

use std::ops::Range;

use super::blocks::{self, Blocks};
use super::runs::{self, Runs};
use crate::column::{Column, Columns, vectorized};
use crate::sequence::{Text, Word};

/// One value: the number of the tree's internal nodes, which `info` shows without recovering them.
pub(super) const NODE_COUNT: &str = "transform.node_count";
pub(super) const TABLE: &str = "transform.table";

/// This many lookups take their steps together, so that their cache misses overlap.
pub(super) const IN_STEP: usize = 64;

#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "a view is made once for each query, and must be `Copy`")]
pub(super) enum Body<'a> {
    Blocks(Blocks<'a>),
    Runs(Runs<'a>),
}

/// A transform, read where it lies. On a damaged file its answers mean nothing, but they stay within the leaves.
#[derive(Clone, Copy)]
pub(crate) struct Transform<'a> {
    pub(super) body: Body<'a>,
    /// The first leaf whose suffix starts with each letter, and then the number of leaves.
    firsts: [usize; 5],
    /// The start and the end of the leaves of each word of `table_letters` letters, indexed by the packed word.
    table: Column<'a>,
    table_letters: usize,
    pub internal_nodes: usize,
}

/// The first leaf whose suffix starts with each letter, and then the number of leaves.
pub(super) fn first_leaves(text: &Text<'_>) -> [usize; 5] {
    let counts = text.letter_counts();
    std::array::from_fn(|code| counts.iter().take(code).sum::<usize>().min(text.length()))
}

impl<'a> Transform<'a> {
    /// The column that every transform has.
    pub const MARK: &'static str = NODE_COUNT;

    /// The column that only a transform by runs has.
    pub const MARK_OF_RUNS: &'static str = runs::COLUMNS[0];

    /// The columns of one kind of transform.
    pub fn columns(by_runs: bool) -> impl Iterator<Item = &'static str> {
        let body: &[&str] = if by_runs { &runs::COLUMNS } else { &blocks::COLUMNS };
        [NODE_COUNT, TABLE].into_iter().chain(body.iter().copied())
    }

    /// Returns `None` if the columns hold no transform.
    pub fn new(text: &Text<'_>, columns: &'a impl Columns, longest_repeat: usize) -> Option<Self> {
        let internal_nodes = columns.column(NODE_COUNT).iter().next()?;
        let (firsts, table) = (first_leaves(text), columns.column(TABLE));
        let body = match Runs::new(columns, firsts[4], longest_repeat) {
            Some(runs) => Body::Runs(runs),
            None => Body::Blocks(Blocks::new(columns)),
        };
        Some(Self { body, firsts, table, table_letters: (table.len() / 2).max(1).ilog(4) as usize, internal_nodes })
    }

    pub fn leaf_count(&self) -> usize {
        self.firsts[4]
    }

    pub fn is_by_runs(&self) -> bool {
        matches!(self.body, Body::Runs(_))
    }

    /// A bound on the number of different words of `length` letters.
    pub fn max_words(&self, length: usize) -> usize {
        let by_runs = if let Body::Runs(runs) = &self.body { runs.count() * length } else { usize::MAX };
        4usize.saturating_pow(length.min(32) as u32).min(by_runs)
    }

    /// The leaves of the word that is this one letter.
    #[inline]
    pub fn leaves_of_letter(&self, code: u8) -> Range<usize> {
        self.firsts[usize::from(code & 3)]..self.firsts[usize::from(code & 3) + 1]
    }

    /// Given the leaves of a word that is not empty, returns those of the word with `code` in front.
    #[inline]
    pub fn step(&self, leaves: Range<usize>, code: u8) -> Range<usize> {
        vectorized(
            #[inline(always)]
            || self.step_inlined(leaves, code),
        )
    }

    /// [`step`](Self::step) for each of the four letters.
    #[inline]
    pub fn steps(&self, leaves: Range<usize>) -> [Range<usize>; 4] {
        vectorized(
            #[inline(always)]
            || {
                let mut all: [Range<usize>; 4] = Default::default();
                for code in 0..4 {
                    all[usize::from(code)] = self.step_inlined(leaves.clone(), code);
                }
                all
            },
        )
    }

    #[inline(always)]
    fn step_inlined(&self, leaves: Range<usize>, code: u8) -> Range<usize> {
        let (start, end) = match &self.body {
            Body::Blocks(blocks) => blocks.step(leaves.start, leaves.end, code & 3),
            Body::Runs(runs) => (runs.step(leaves.start, code & 3), runs.step(leaves.end, code & 3)),
        };
        self.within_leaves(start..end.min(start + leaves.len()))
    }

    #[inline(always)]
    fn within_leaves(&self, leaves: Range<usize>) -> Range<usize> {
        let end = leaves.end.min(self.leaf_count());
        leaves.start.min(end)..end
    }

    /// Starts loading what a step from these leaves will read.
    #[inline(always)]
    pub fn prefetch(&self, leaves: &Range<usize>) {
        if let Body::Blocks(blocks) = &self.body {
            blocks.prefetch(leaves.start);
            blocks.prefetch(leaves.end);
        }
    }

    /// The leaves of the last letters of `word`, and the number of letters before those.
    #[inline(always)]
    fn enter(&self, word: Word<'_>) -> (Range<usize>, usize) {
        match word.len().checked_sub(self.table_letters.max(1)) {
            Some(rest) if self.table_letters > 0 => {
                let slot = word.window(rest) as usize & ((1 << (2 * self.table_letters)) - 1);
                (self.in_table(slot), rest)
            }
            _ if word.len() == 0 => (0..self.leaf_count(), 0),
            _ => (self.leaves_of_letter(word.code(word.len() - 1)), word.len() - 1),
        }
    }

    /// The leaves of the word made by putting each of the first few `codes` in front of the last, and its length.
    #[inline]
    pub fn enter_by_codes(&self, codes: impl Iterator<Item = u8>) -> (Range<usize>, usize) {
        let add = |(slot, length), code: u8| (4 * slot + usize::from(code & 3), length + 1);
        match codes.take(self.table_letters).fold((0, 0), add) {
            (slot, length @ 1..) if length == self.table_letters => (self.in_table(slot), length),
            _ => (0..self.leaf_count(), 0),
        }
    }

    #[inline(always)]
    fn in_table(&self, slot: usize) -> Range<usize> {
        self.within_leaves(self.table.get(2 * slot)..self.table.get(2 * slot + 1))
    }

    /// Puts the letters of `word` in front of a word that has these leaves and is not empty.
    pub fn prepend(&self, word: Word<'_>, mut leaves: Range<usize>) -> Range<usize> {
        for code in word.codes().rev() {
            if leaves.is_empty() {
                break;
            }
            leaves = self.step(leaves, code);
        }
        leaves
    }

    /// The leaves whose suffixes start with `word`.
    pub fn find(&self, word: Word<'_>) -> Range<usize> {
        let (leaves, rest) = self.enter(word);
        self.prepend(word.take(rest), leaves)
    }

    /// [`find`](Self::find) for many words. `found` gets the index and the leaves of each that occurs, in order.
    pub fn find_all(&self, words: &[Word<'_>], found: &mut dyn FnMut(usize, Range<usize>)) {
        for (first, words) in (0..).step_by(IN_STEP).zip(words.chunks(IN_STEP)) {
            let lanes = vectorized(
                #[inline(always)]
                || self.find_in_step(words),
            );
            for (lane, (leaves, _)) in lanes.into_iter().enumerate().filter(|(_, (leaves, _))| !leaves.is_empty()) {
                found(first + lane, leaves);
            }
        }
    }

    #[inline(always)]
    fn find_in_step(&self, words: &[Word<'_>]) -> [(Range<usize>, usize); IN_STEP] {
        let mut lanes = [const { (0..0, 0) }; IN_STEP];
        let (mut active, mut count) = ([0; IN_STEP], 0);
        for (lane, &word) in words.iter().enumerate() {
            lanes[lane] = self.enter(word);
            self.prefetch(&lanes[lane].0);
            active[count % IN_STEP] = lane;
            count += usize::from(lanes[lane].1 > 0);
        }
        while count > 0 {
            for slot in 0..std::mem::take(&mut count) {
                let lane = active[slot % IN_STEP];
                let (leaves, rest) = &mut lanes[lane % IN_STEP];
                *rest -= 1;
                *leaves = self.step_inlined(leaves.clone(), words[lane].code(*rest));
                self.prefetch(leaves);
                active[count % IN_STEP] = lane;
                count += usize::from((*rest > 0) & (leaves.start < leaves.end));
            }
        }
        lanes
    }

    /// Where the suffix of one leaf starts. In a transform by runs, that is quick only for the first leaf of a word.
    pub fn leaf_start(&self, rank: usize) -> usize {
        match &self.body {
            Body::Blocks(blocks) => blocks.leaf_start(rank),
            Body::Runs(runs) => runs.leaf_start(rank),
        }
    }

    /// Like [`leaf_start`](Self::leaf_start), but quick for the last leaf of a word.
    pub fn last_leaf_start(&self, rank: usize) -> usize {
        match &self.body {
            Body::Blocks(blocks) => blocks.leaf_start(rank),
            Body::Runs(runs) => runs.last_leaf_start(rank),
        }
    }

    /// Replaces the ranks of leaves with the starts of their suffixes. It is quick for all the leaves of some words.
    pub fn locate(&self, ranks: &mut [usize]) {
        match &self.body {
            Body::Blocks(blocks) => blocks.locate(ranks),
            Body::Runs(runs) => runs.locate(ranks),
        }
    }
}
