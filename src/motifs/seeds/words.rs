//! Seeds from the index: exact words from a suffix tree, and approximate ones from a bundle.

use std::collections::HashMap;

use rayon::prelude::*;

use super::seed::{Expectation, SHORTLIST, Seed, keep_best};
use crate::bundle::{Bundle, BundleOptions, Labels, Plan, Relation, Variants};
use crate::error::Result;
use crate::motifs::sample::{Sample, UNKNOWN, Window};
use crate::motifs::settings::Settings;
use crate::progress::Silent;
use crate::scratch::Scratch;
use crate::sequence::{self, Alphabet, PackedWords, Sequences};
use crate::tree::{self, Layout, Node, Tree};

/// A suffix tree in which only some leaves count: those of the windows that are searched, where nothing is erased.
pub(in crate::motifs) struct CountingTree<'t> {
    tree: &'t Tree<'t>,
    /// A bit for each leaf, and the number of bits before each word of them. It is empty if all leaves count.
    counted: Vec<(u64, usize)>,
    /// Whether the reverse strand has to be looked up.
    adds_reverse: bool,
}

impl<'t> CountingTree<'t> {
    /// The tree of a whole text, in which all leaves count so far.
    pub fn of_text(tree: &'t Tree<'t>, settings: &Settings) -> Self {
        Self { tree, counted: Vec::new(), adds_reverse: settings.both_strands }
    }

    /// Lets a leaf go on counting only if `length` known letters follow it in `windows`, which pairs each window of
    /// `sample` with its place in the text.
    pub fn restrict<'w>(
        &mut self,
        sample: &Sample,
        windows: impl Iterator<Item = (&'w Window, &'w Window)>,
        length: usize,
    ) {
        let tree = self.tree;
        let mut is_counted = vec![0u64; tree.text().length() / 64 + 1];
        for (own, source) in windows {
            let mut known = 0;
            for (offset, &code) in sample.letters(own).iter().enumerate().rev() {
                known = if code == UNKNOWN { 0 } else { known + 1 };
                let position = source.letters.start + offset;
                is_counted[position / 64] |= u64::from(known >= length && offset < own.starts) << (position % 64);
            }
        }
        let bit = |rank: usize| {
            let position = tree.leaf_start(rank);
            is_counted.get(position / 64).map_or(0, |bits| bits >> (position % 64) & 1) << (rank % 64)
        };
        if self.counted.is_empty() {
            self.counted = vec![(u64::MAX, 0); tree.leaf_count() / 64];
            self.counted.push((!(u64::MAX << (tree.leaf_count() % 64)), 0));
        }
        self.counted.par_iter_mut().enumerate().with_min_len(1 << 10).for_each(|(index, (bits, _))| {
            let mut unseen = std::mem::take(bits);
            while unseen != 0 {
                *bits |= bit(64 * index + unseen.trailing_zeros() as usize);
                unseen &= unseen - 1;
            }
        });
        self.counted.iter_mut().fold(0, |total, (bits, before)| {
            *before = total;
            total + bits.count_ones() as usize
        });
    }

    #[inline]
    fn count(&self, node: Node<'_>) -> usize {
        let before = |rank: usize| {
            self.counted
                .get(rank / 64)
                .map_or(rank, |(bits, before)| before + (bits & !(u64::MAX << (rank % 64))).count_ones() as usize)
        };
        before(node.ranks().end).saturating_sub(before(node.ranks().start))
    }

    /// The `count` exact words of `length` letters that are most enriched.
    pub fn exact_seeds(&self, length: usize, count: usize, expectation: Expectation<'_>) -> Vec<Seed> {
        let positions = self.count(self.tree.root()) as f64;
        let min_count = if positions > 1e6 { 4 } else { 2 };
        let expected = |codes: &mut dyn Iterator<Item = u8>| {
            positions * f64::from(expectation.chain.steps_along(codes).product::<f32>())
        };
        let (mut found, mut pending) = (Vec::new(), vec![self.tree.root()]);
        while let Some(node) = pending.pop() {
            let occurrences = self.count(node);
            if occurrences < min_count {
                continue;
            }
            if node.depth() < length {
                pending.extend(node.internal_children());
            } else if let surprise @ 1.0.. =
                expectation.surprise(occurrences, expected(&mut node.word().take(length).codes()))
            {
                found.push((surprise, node));
            }
        }
        keep_best(&mut found, SHORTLIST * count);
        let on_both_strands = |(surprise, node): (f64, Node<'_>)| {
            let seed = Seed(node.word().take(length).codes().collect());
            let Some(reverse) = self.adds_reverse.then(|| seed.reverse_complement()).filter(|reverse| *reverse != seed)
            else {
                return (surprise, seed);
            };
            let opposite = self
                .tree
                .locus(PackedWords::of_codes(Alphabet::Dna, reverse.0).whole())
                .map_or(0, |node| self.count(node));
            (expectation.surprise(self.count(node) + opposite, 2.0 * expected(&mut seed.0.iter().copied())), seed)
        };
        expectation.choose(found.into_iter().map(on_both_strands).collect(), count)
    }

    /// The `count` words whose variants are most enriched, from a bundle that is built for the purpose. All leaves count.
    pub fn approximate_seeds(&self, count: usize, expectation: Expectation<'_>) -> Result<Vec<Seed>> {
        let alphabet = expectation.settings.alphabet;
        let (relation, length) = if alphabet == Alphabet::Dna {
            (Relation::differences(alphabet, 5, 1)?, 10)
        } else {
            (Relation::parse(alphabet, "blosum62")?, 4)
        };
        if length > *expectation.settings.lengths.end() {
            return Ok(Vec::new());
        }
        let variants = Variants { tree: self.tree, relation: &relation };
        let options = BundleOptions { max_length: Some(length), labels: Labels::Derived, ..BundleOptions::default() };
        let (columns, totals) = Plan::new(variants, &options, &Silent)?.build(variants, &Silent)?;
        let bundle = Bundle::new(self.tree, &relation, totals, &columns);

        let mut related_probability = HashMap::new();
        let mut probability_of = |block| {
            *related_probability.entry(block).or_insert_with(|| {
                let mut total = 0.0;
                let codes = |other| (0..relation.block_length()).map(move |offset| (other, offset));
                relation.for_each_related(block, &mut |other| {
                    total += f64::from(
                        expectation
                            .chain
                            .steps_along(codes(other).map(|(block, offset)| relation.code_at(block, offset)))
                            .product::<f32>(),
                    );
                });
                total
            })
        };
        let mut found = Vec::new();
        for node in
            (0..bundle.len()).map(|index| bundle.node(index)).filter(|node| node.length() == length && node.count() > 2)
        {
            let probability: f64 = relation.blocks(node.packed()).map(&mut probability_of).product();
            // The word's own occurrence is no evidence, since that is why it is in the tree.
            found.push((expectation.surprise(node.count() - 1, probability * self.tree.leaf_count() as f64), node));
        }
        keep_best(&mut found, SHORTLIST * count);
        Ok(expectation.choose(
            found.into_iter().map(|(surprise, node)| (surprise, Seed(node.packed().codes().collect()))).collect(),
            count,
        ))
    }
}

/// Builds the suffix tree of a small sample, with its reverse strand if that is searched, and lends it to `work`.
pub(in crate::motifs) fn with_tree_of<T>(
    sample: &Sample,
    settings: &Settings,
    work: impl FnOnce(&CountingTree<'_>) -> Result<T>,
) -> Result<T> {
    let (alphabet, mut letters) = (settings.alphabet, Vec::new());
    for run in sample.known_runs(&sample.windows) {
        letters.extend(run.iter().map(|&code| alphabet.letter(code)).chain([b'-']));
        if settings.both_strands {
            letters.extend(run.iter().rev().map(|&code| alphabet.letter(code ^ 3)).chain([b'-']));
        }
    }
    let mut sequences = Sequences::new(alphabet);
    sequences.push("sample", letters)?;
    let mut columns = sequence::pack(sequences);
    let totals = tree::build(alphabet, &mut columns, Layout::default(), &Scratch::unused(), &Silent)?;
    work(&CountingTree { tree: &Tree::new(alphabet, &columns, totals), counted: Vec::new(), adds_reverse: false })
}
