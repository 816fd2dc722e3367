//! The longest repeated approximate substring.
//!
//! The longest repeat must start at an occurrence of one of the deepest nodes with a count of two or more. If those
//! nodes are at the cap, the repeat may be longer. So seeds are taken along each run of such occurrences, and their
//! variants are extended in both directions.

use std::collections::BTreeSet;

use super::Bundle;
use crate::sequence::{Position, Region};

/// Seeds grow to this many letters. Longer ones would find no fewer variants, and lie closer.
const SEED_LETTERS: usize = 64;

struct Longest<'a> {
    bundle: &'a Bundle<'a>,
    length: usize,
    pairs: BTreeSet<(usize, usize)>,
}

impl Bundle<'_> {
    /// The length of the longest word whose approximate count is at least two.
    pub(crate) fn deepest_repeat(&self) -> usize {
        (0..self.len())
            .map(|index| self.node(index))
            .filter(|node| node.count() > 1)
            .map(|node| node.length())
            .max()
            .unwrap_or(0)
    }

    /// Finds the longest pairs of words that are variants of each other, in the order of the text. A repeat is
    /// followed past the bundle's cap.
    ///
    /// It takes two passes over the nodes of the bundle, and then extends each variant of the deepest repeated words.
    ///
    /// ```
    /// use bustree::bundle::{BundleOptions, Relation};
    /// use bustree::{BundleLayer, Silent};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACAG")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACAG.
    /// let relation = Relation::differences(tree.text().alphabet(), 2, 1)?;
    /// let layer = BundleLayer::build(&index, &relation, &BundleOptions::default(), &Silent)?;
    /// let bundle = layer.view_of(&index, &tree)?;
    /// let [first, second] = bundle.longest_repeats()[0];
    /// assert_eq!((first.start, second.start, first.length()), (1, 3, 2));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn longest_repeats(&self) -> Vec<[Region; 2]> {
        let (tree, block) = (self.variants.tree, self.relation().block_length());
        let repeated = || (0..self.len()).map(|index| self.node(index)).filter(|node| node.count() > 1);
        let deepest = self.deepest_repeat();
        if deepest == 0 {
            return Vec::new();
        }
        let loci = repeated().filter(|node| node.length() == deepest).filter_map(|node| tree.locus(node.packed()));
        let mut marks: Vec<usize> = loci.flat_map(|locus| locus.leaves()).map(|start| start.0).collect();
        marks.sort_unstable_by_key(|&start| (start % block, start));
        let mut runs: Vec<_> = marks.chunk_by(|left, right| left + block == *right).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));

        let length = deepest.max(tree.longest_repeat() / block * block);
        let mut longest = Longest { bundle: self, length, pairs: BTreeSet::new() };
        for run in runs {
            let (mut start, end) = (run[0], run[run.len() - 1] + deepest);
            while end - run[0] >= longest.length && start + deepest <= end {
                let seed = longest.length.min(deepest.max(SEED_LETTERS / block * block));
                // Any repeat as long as the longest so far holds one of the seeds whole.
                let step = longest.length - seed + block;
                longest.follow_seed(start, seed);
                start += step;
            }
        }
        let region = |start| tree.text().locate(Position(start)).spanning(longest.length);
        longest.pairs.iter().map(|&(one, other)| [region(one), region(other)]).collect()
    }
}

impl Longest<'_> {
    fn follow_seed(&mut self, start: usize, letters: usize) {
        let variants = self.bundle.variants;
        let seed = variants.tree.text().suffix(start).take(letters);
        if seed.len() == letters {
            variants.loci(seed, |locus| {
                locus.leaves().filter(|other| other.0 != start).for_each(|other| self.follow(start, other.0))
            });
        }
    }

    fn follow(&mut self, one: usize, other: usize) {
        let (text, relation) = (self.bundle.variants.tree.text(), self.bundle.relation());
        let block = relation.block_length();
        let room_before =
            [one, other].map(|start| start.saturating_sub(text.segment_start(start))).into_iter().min().unwrap_or(0);
        let room_after = text.suffix(one).len().min(text.suffix(other).len());
        if room_before / block * block + room_after < self.length {
            return;
        }
        let related = |one: usize, other: usize| {
            let [one, other] = [one, other].map(|start| relation.block_at(text.word(start, block), 0));
            relation.relates(one, other)
        };
        let back = (1..=room_before / block)
            .take_while(|blocks| related(one - blocks * block, other - blocks * block))
            .count();
        let on =
            (0..room_after / block).take_while(|blocks| related(one + blocks * block, other + blocks * block)).count();
        let length = (back + on) * block;
        if length > self.length {
            self.length = length;
            self.pairs.clear();
        }
        if length == self.length {
            self.pairs.insert((one.min(other) - back * block, one.max(other) - back * block));
        }
    }
}
