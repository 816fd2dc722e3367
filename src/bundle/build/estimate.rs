//! Estimates a bundle's size and cost from a sample of suffixes, each walked the naive way.

use rayon::prelude::*;

use crate::bundle::Variants;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Word;
use crate::tree::Node;

const SAMPLES: usize = 256;
const MIN_SAMPLES: usize = 16;

/// Each time this many variants have been visited, half of the sample is dropped. At the smallest sample, the estimate
/// stops.
const EFFORT: usize = 1 << 22;

/// What the words of one length contribute, scaled to the whole text.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The number of pairs of a suffix and a variant of its prefix. `labels` counts the pairs that cannot be extended.
    variants: f64,
    labels: f64,
    words: f64,
    nodes: f64,
    /// The words' approximate counts, added up.
    related: f64,
}

/// The size of a bundle with some cap.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub nodes: f64,
    pub labels: f64,
    /// Suffixes handled while counting, at a few nanoseconds each.
    pub steps: f64,
    /// The most suffixes that one thread holds at once.
    pub held: f64,
}

pub(super) struct Estimate<'t> {
    variants: Variants<'t>,
    /// One level for each length in blocks, starting at one block.
    levels: Vec<Level>,
    /// Whether every sampled suffix was followed to its last variant, without reaching the cap or the limit on work.
    pub is_complete: bool,
}

struct Walker<'t> {
    suffix: Word<'t>,
    own: Node<'t>,
    loci: Vec<Node<'t>>,
}

impl<'t> Walker<'t> {
    /// Goes on from `depth` by a block, and returns what the words of `depth` contribute.
    fn advance(&mut self, variants: Variants<'t>, depth: usize) -> Level {
        let count = |loci: &[Node<'_>]| loci.iter().map(|locus| locus.count()).sum::<usize>();
        let (loci, own) = (std::mem::take(&mut self.loci), self.own);
        let wanted = variants.relation.blocks(self.suffix.skip(depth)).next();
        let mut stopped = 0;
        for &locus in &loci {
            let before = self.loci.len();
            if wanted.is_some() {
                variants.extensions(locus, depth, wanted, &mut |next, block| {
                    self.loci.push(next);
                    if locus == own && Some(block) == wanted {
                        self.own = next;
                    }
                });
            }
            stopped += usize::from(self.loci.len() == before && locus != own);
        }
        let is_node = count(&self.loci) < count(&loci) || self.own.count() < own.count();
        // A word is met once for each of its occurrences.
        let words = 1.0 / own.count() as f64;
        let related = words * count(&loci) as f64;
        let level = Level {
            variants: loci.len() as f64,
            labels: stopped as f64,
            words,
            nodes: f64::from(u8::from(is_node)) * words,
            related,
        };
        if self.loci.len() == 1 && self.own.is_leaf() {
            self.loci.clear();
        }
        level
    }
}

impl<'t> Estimate<'t> {
    pub fn new(variants: Variants<'t>, cap: usize, progress: &dyn Progress) -> Result<Self> {
        let (tree, block_length) = (variants.tree, variants.relation.block_length());
        let samples = SAMPLES.min(tree.leaf_count());
        let walker = |sample: usize| {
            let suffix = tree.text().suffix(tree.leaf_start((2 * sample + 1) * tree.leaf_count() / (2 * samples)));
            Walker { suffix, own: tree.root(), loci: vec![tree.root()] }
        };
        let mut walkers: Vec<_> = (0..samples).map(walker).collect();
        let (mut levels, mut effort) = (Vec::new(), 0);
        let is_complete = |walkers: &[Walker<'_>]| walkers.iter().all(|walker| walker.loci.is_empty());
        for depth in (0..=cap).step_by(block_length) {
            effort += walkers.iter().map(|walker| walker.loci.len() + 8).sum::<usize>();
            if is_complete(&walkers) || (effort > 8 * EFFORT && walkers.len() <= MIN_SAMPLES) {
                break;
            }
            if effort > EFFORT && walkers.len() > MIN_SAMPLES {
                (walkers, effort) = (walkers.into_iter().step_by(2).collect(), 0);
            }
            let scale = tree.leaf_count() as f64 / walkers.len() as f64;
            let alive = walkers.par_iter_mut().filter(|walker| !walker.loci.is_empty());
            let parts: Vec<Level> = alive
                .map(|walker| check_cancelled(progress).map(|()| walker.advance(variants, depth)))
                .collect::<Result<_>>()?;
            let total = |field: fn(&Level) -> f64| scale * parts.iter().map(field).sum::<f64>();
            levels.extend((depth > 0).then(|| Level {
                variants: total(|level| level.variants),
                labels: total(|level| level.labels),
                words: total(|level| level.words),
                nodes: total(|level| level.nodes),
                related: total(|level| level.related),
            }));
        }
        Ok(Self { variants, levels, is_complete: is_complete(&walkers) })
    }

    /// The blocks that the sample was followed to.
    pub fn blocks(&self) -> usize {
        self.levels.len()
    }

    /// The estimated size with a cap of `blocks`. Beyond the depth of the sample, the labels are a lower bound, and
    /// each further block is assumed to cost as much as the last.
    pub fn size(&self, blocks: usize) -> Size {
        let (relation, leaves) = (self.variants.relation, self.variants.tree.leaf_count() as f64);
        let seen = &self.levels[..blocks.min(self.levels.len())];
        let last = seen.last().copied().unwrap_or_default();
        let mut size = Size { nodes: leaves, labels: 0.0, steps: leaves, held: leaves };
        for (level, done) in seen.iter().zip(1..) {
            // Suffixes that agree to the cap are merged, which bounds those of each word.
            let ways = 2f64.powf((blocks - done) as f64 * relation.block_bits() as f64);
            let related = level.related.min(if ways <= 2f64.powi(24) {
                level.words * ways * relation.max_related()
            } else {
                f64::MAX
            });
            size.steps += related + 20.0 * level.words;
            size.held += related / level.words.max(1.0);
            size.nodes += level.nodes;
            size.labels += level.labels;
        }
        if blocks <= self.levels.len() || !self.is_complete {
            // At the cap every variant is a label, and so is each suffix of its own prefix.
            size.labels += last.variants - last.labels + (leaves - last.variants).max(0.0);
            let longest = self.variants.tree.text().segment_lengths().next_back().map_or(0, |(length, _)| length);
            size.steps +=
                last.related * blocks.min(longest / relation.block_length()).saturating_sub(seen.len()) as f64;
        } else if blocks < usize::MAX {
            size.labels += leaves;
        }
        size
    }
}
