//! The one interface over which searches walk both a tree and a transform.

use std::ops::Range;

use super::{Node, Tree};
use crate::transform::Transform;

/// A word of the text with its leaves, which can grow by a letter. In a tree it grows to the right, and in a transform
/// to the left. Its letters are numbered in the order in which they were added.
pub(crate) trait Cursor<'t>: Copy {
    /// Whether a new letter goes in front of the word.
    const GROWS_LEFT: bool;

    /// With so few leaves, comparing each with a pattern costs less than another step.
    fn few_leaves(tree: &Tree<'_>) -> usize;

    /// A cursor that has read the first of `codes`, and the number of those. It is `None` if they do not occur.
    fn enter(tree: &'t Tree<'t>, codes: impl Iterator<Item = u8>) -> Option<(Self, usize)>;

    fn ranks(self) -> Range<usize>;

    /// The length of the word. A step can add more than one letter, where the text allows only one way on.
    fn length(self) -> usize;

    /// Some letters of the word. They are asked for only where a step has added several.
    fn codes(self, numbers: Range<usize>) -> impl Iterator<Item = u8>;

    /// The word with this letter added, if that occurs.
    fn grown(self, code: u8) -> Option<Self>;

    /// Each letter that can be added, with the word that it makes.
    fn all_grown(self) -> impl Iterator<Item = (u8, Self)>;
}

impl<'t> Cursor<'t> for Node<'t> {
    const GROWS_LEFT: bool = false;

    fn few_leaves(_: &Tree<'_>) -> usize {
        32
    }

    #[inline(always)]
    fn enter(tree: &'t Tree<'t>, codes: impl Iterator<Item = u8>) -> Option<(Self, usize)> {
        tree.enter(codes)
    }

    #[inline(always)]
    fn ranks(self) -> Range<usize> {
        self.ranks()
    }

    #[inline(always)]
    fn length(self) -> usize {
        self.depth()
    }

    #[inline(always)]
    fn codes(self, numbers: Range<usize>) -> impl Iterator<Item = u8> {
        self.word().take(numbers.end).skip(numbers.start).codes()
    }

    #[inline(always)]
    fn grown(self, code: u8) -> Option<Self> {
        self.branch(code)
    }

    #[inline(always)]
    fn all_grown(self) -> impl Iterator<Item = (u8, Self)> {
        self.branches()
    }
}

/// The cursor of a transform.
#[derive(Clone, Copy)]
pub(crate) struct Leftward<'t> {
    transform: &'t Transform<'t>,
    start: usize,
    end: usize,
    length: usize,
}

impl Leftward<'_> {
    #[inline(always)]
    fn with_leaves(self, ranks: Range<usize>) -> Option<Self> {
        self.transform.prefetch(&ranks);
        (!ranks.is_empty()).then_some(Self { start: ranks.start, end: ranks.end, length: self.length + 1, ..self })
    }
}

impl<'t> Cursor<'t> for Leftward<'t> {
    const GROWS_LEFT: bool = true;

    fn few_leaves(tree: &Tree<'_>) -> usize {
        if tree.transform.is_some_and(|transform| transform.is_by_runs()) { 0 } else { 1 }
    }

    #[inline]
    fn enter(tree: &'t Tree<'t>, codes: impl Iterator<Item = u8>) -> Option<(Self, usize)> {
        let transform = tree.transform.as_ref()?;
        let (ranks, length) = transform.enter_by_codes(codes);
        (!ranks.is_empty()).then_some((Self { transform, start: ranks.start, end: ranks.end, length }, length))
    }

    #[inline(always)]
    fn ranks(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline(always)]
    fn length(self) -> usize {
        self.length
    }

    #[inline(always)]
    fn codes(self, _: Range<usize>) -> impl Iterator<Item = u8> {
        std::iter::empty()
    }

    #[inline]
    fn grown(self, code: u8) -> Option<Self> {
        let transform = self.transform;
        self.with_leaves(if self.length == 0 {
            transform.leaves_of_letter(code)
        } else {
            transform.step(self.ranks(), code)
        })
    }

    #[inline]
    fn all_grown(self) -> impl Iterator<Item = (u8, Self)> {
        let transform = self.transform;
        let all = if self.length == 0 {
            [0, 1, 2, 3].map(|code| transform.leaves_of_letter(code))
        } else {
            transform.steps(self.ranks())
        };
        (0..).zip(all).filter_map(move |(code, ranks)| Some((code, self.with_leaves(ranks)?)))
    }
}
