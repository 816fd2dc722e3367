//! The hits of a pattern, counted at once and listed on demand.

use std::ops::Range;

use smallvec::SmallVec;

use crate::sequence::{Position, Region, Strand};
use crate::tree::Tree;

/// One place where a pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// Where it lies on the forward strand.
    pub region: Region,
    /// The strand on which the pattern reads.
    pub strand: Strand,
    /// The number of differences from the pattern.
    pub distance: usize,
}

/// All the hits of one pattern.
#[derive(Clone, Debug)]
pub struct Hits<'t> {
    tree: &'t Tree<'t>,
    length: usize,
    /// Runs of leaves, with their strand and distance.
    leaves: SmallVec<[(Range<usize>, Strand, u32); 2]>,
}

impl<'t> Hits<'t> {
    pub(super) fn none(tree: &'t Tree<'t>, length: usize) -> Self {
        Self { tree, length, leaves: SmallVec::new() }
    }

    #[inline]
    pub(super) fn add(&mut self, ranks: Range<usize>, strand: Strand) {
        self.add_inexact(ranks, strand, 0);
    }

    #[inline]
    pub(super) fn add_inexact(&mut self, ranks: Range<usize>, strand: Strand, distance: usize) {
        let distance = distance as u32;
        match self.leaves.last_mut() {
            Some(last) if (last.0.start, last.1, last.2) == (ranks.end, strand, distance) => last.0.start = ranks.start,
            _ => self.leaves.push((ranks, strand, distance)),
        }
    }

    /// How many there are, without visiting them.
    pub fn count(&self) -> usize {
        self.leaves.iter().map(|(ranks, ..)| ranks.len()).sum()
    }

    /// The hits by record, start and strand. However many there are, putting them in order takes
    /// a few bits of memory per letter of the text at most.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = Hit> + use<'t> {
        let Self { tree, length, .. } = *self;
        // A key is the position, the strand and the distance.
        let distance_bits =
            self.leaves.iter().map(|&(.., distance)| u32::BITS - distance.leading_zeros()).max().unwrap_or(0);
        let keys = self.leaves.iter().flat_map(|(ranks, strand, distance)| {
            ranks.clone().map(move |rank| {
                (2 * tree.leaf_start(rank) + usize::from(*strand == Strand::Reverse)) << distance_bits
                    | *distance as usize
            })
        });
        Ascending::new(keys, self.count(), (2 * tree.text().length()) << distance_bits).map(move |key| Hit {
            region: tree.text().locate(Position(key >> distance_bits >> 1)).spanning(length),
            strand: if key >> distance_bits & 1 == 0 { Strand::Forward } else { Strand::Reverse },
            distance: key & ((1 << distance_bits) - 1),
        })
    }
}

/// Distinct integers in order: a sorted list, or a bitmap where that is smaller.
enum Ascending {
    List(smallvec::IntoIter<[usize; 4]>),
    Bitmap { words: Vec<u64>, next_word: usize },
}

impl Ascending {
    #[inline(always)]
    fn new(keys: impl Iterator<Item = usize>, count: usize, limit: usize) -> Self {
        if count <= limit / 64 {
            let mut list = SmallVec::with_capacity(count);
            keys.for_each(|key| list.push(key));
            list.sort_unstable();
            return Self::List(list.into_iter());
        }
        let mut words = vec![0; limit.div_ceil(64)];
        keys.filter(|&key| key < limit).for_each(|key| words[key / 64] |= 1 << (key % 64));
        Self::Bitmap { words, next_word: 0 }
    }
}

impl Iterator for Ascending {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match self {
            Self::List(list) => list.next(),
            Self::Bitmap { words, next_word } => {
                *next_word += words[*next_word..].iter().position(|&word| word != 0)?;
                let word = &mut words[*next_word];
                let bit = word.trailing_zeros() as usize;
                *word &= *word - 1;
                Some(*next_word * 64 + bit)
            }
        }
    }
}
