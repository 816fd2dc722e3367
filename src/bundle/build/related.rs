//! The suffixes that start with a variant of a word, and how they divide among its extensions.

use std::ops::Range;

use crate::bundle::{Block, Relation, Variants};
use crate::column::WINDOW_BITS;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Text;

/// Blocks of up to this many bits are grouped by counting.
const COUNTED_BITS: usize = 8;

/// A suffix, or several that agree as far as the cap.
#[derive(Clone, Copy, Default)]
struct Suffix {
    /// A window of letters, and above them how many are valid.
    window: u64,
    start: u32,
    weight: u32,
}

/// Reads the block at one depth from a suffix's window.
#[derive(Clone, Copy)]
struct BlockReader {
    shift: usize,
    mask: u64,
    /// The smallest value of a window that holds the whole block.
    min_window: u64,
}

impl BlockReader {
    #[inline(always)]
    fn block(self, suffix: &Suffix) -> Option<Block> {
        (suffix.window >= self.min_window).then_some(suffix.window >> self.shift & self.mask)
    }
}

#[derive(Clone, Default)]
pub(super) struct Related {
    suffixes: Vec<Suffix>,
    /// The depth at which the windows start.
    window_depth: usize,
    /// The suffixes' weight: the word's approximate count.
    pub count: usize,
}

impl Related {
    /// All suffixes, since each starts with a variant of the empty word.
    pub fn all(text: &Text<'_>, progress: &dyn Progress) -> Result<Self> {
        let mut suffixes = Vec::with_capacity(text.letter_counts().iter().sum());
        for start in text.segments().flatten() {
            if suffixes.len().is_multiple_of(1 << 16) {
                check_cancelled(progress)?;
            }
            suffixes.push(Suffix { window: window_at(text, start, 0), start: start as u32, weight: 1 });
        }
        Ok(Self { count: suffixes.len(), suffixes, window_depth: 0 })
    }

    pub fn len(&self) -> usize {
        self.suffixes.len()
    }

    fn load(&mut self, text: &Text<'_>, depth: usize) {
        for suffix in &mut self.suffixes {
            suffix.window = window_at(text, suffix.start as usize, depth);
        }
        self.window_depth = depth;
    }

    /// Makes the windows hold the `letters` from `depth` on.
    fn reader(&mut self, text: &Text<'_>, depth: usize, letters: usize) -> BlockReader {
        let width = text.alphabet().width();
        if (depth + letters - self.window_depth) * width > WINDOW_BITS {
            self.load(text, depth);
        }
        let offset = depth - self.window_depth;
        BlockReader {
            shift: offset * width,
            mask: (1 << (letters * width)) - 1,
            min_window: ((offset + letters) as u64) << WINDOW_BITS,
        }
    }

    /// If there are many more suffixes than possible continuations up to the cap, merges those that continue alike.
    /// Counting short words then becomes a pass over a dense table.
    pub fn merge(&mut self, text: &Text<'_>, depth: usize, cap: usize) {
        let bits = (cap - depth).saturating_mul(text.alphabet().width());
        if bits > 24 || self.len() < 32.max((1 << bits) / 2) {
            return;
        }
        let reader = self.reader(text, depth, cap - depth);
        let mut weights = vec![0; 1 << bits];
        self.suffixes
            .retain(|suffix| reader.block(suffix).map(|rest| weights[rest as usize] += suffix.weight).is_none());
        let merged = (0..).zip(weights).filter(|&(_, weight)| weight > 0);
        self.suffixes.extend(merged.map(|(rest, weight): (u64, _)| Suffix {
            window: reader.min_window | rest << reader.shift,
            start: 0,
            weight,
        }));
    }

    /// Keeps the suffixes whose block at `depth` is related to `block`.
    pub fn narrow(&mut self, variants: Variants<'_>, depth: usize, block: Block) {
        let reader = self.reader(variants.tree.text(), depth, variants.relation.block_length());
        let mut kept = 0;
        for index in 0..self.suffixes.len() {
            let suffix = self.suffixes[index];
            if reader.block(&suffix).is_some_and(|next| variants.relation.relates(block, next)) {
                self.suffixes[kept] = suffix;
                kept += 1;
            }
        }
        self.suffixes.truncate(kept);
        self.count = weight(&self.suffixes);
    }

    /// Readies the suffixes for dividing among the extensions by `blocks`.
    pub fn divide(mut self, variants: Variants<'_>, depth: usize, blocks: usize) -> Divided {
        let reader = self.reader(variants.tree.text(), depth, variants.relation.block_length());
        let mut groups = Vec::new();
        if blocks > 4 && self.len() > 64 {
            groups = self.group(reader, variants.relation.block_bits());
        }
        Divided { related: self, reader, groups }
    }

    /// Sorts the suffixes by their next blocks, and returns where each block's lie.
    fn group(&mut self, reader: BlockReader, bits: usize) -> Vec<(Block, Range<usize>)> {
        let mut sizes = Vec::new();
        if bits <= COUNTED_BITS {
            // Suffixes with no whole block go last.
            let slot = |suffix: &Suffix| {
                reader.block(suffix).map_or(1 << COUNTED_BITS, |block| block as usize % (1 << COUNTED_BITS))
            };
            let mut next = [0; (1 << COUNTED_BITS) + 1];
            self.suffixes.iter().for_each(|suffix| next[slot(suffix)] += 1);
            sizes.extend((0..1 << bits).zip(next).filter(|&(_, size)| size > 0));
            let mut total = 0;
            next.iter_mut().for_each(|next| total += std::mem::replace(next, total));
            let mut sorted = vec![Suffix::default(); self.len()];
            for suffix in &self.suffixes {
                sorted[next[slot(suffix)]] = *suffix;
                next[slot(suffix)] += 1;
            }
            self.suffixes = sorted;
        } else {
            self.suffixes.sort_unstable_by_key(|suffix| reader.block(suffix).unwrap_or(Block::MAX));
            let runs = self.suffixes.chunk_by(|left, right| reader.block(left) == reader.block(right));
            sizes.extend(runs.filter_map(|run| Some((reader.block(&run[0])?, run.len()))));
        }
        let with_range = |end: &mut usize, (block, size)| Some((block, std::mem::replace(end, *end + size)..*end));
        sizes.into_iter().scan(0, with_range).collect()
    }
}

/// The [`Suffix::window`] of the suffix at `start`, from `depth` letters into it.
#[inline]
fn window_at(text: &Text<'_>, start: usize, depth: usize) -> u64 {
    let rest = text.suffix(start).skip(depth).take(WINDOW_BITS / text.alphabet().width());
    rest.window(0) & ((1 << WINDOW_BITS) - 1) | (rest.len() as u64) << WINDOW_BITS
}

fn weight(suffixes: &[Suffix]) -> usize {
    suffixes.iter().map(|suffix| suffix.weight as usize).sum()
}

/// The suffixes of a word with several extensions.
pub(super) struct Divided {
    related: Related,
    reader: BlockReader,
    /// Empty where scanning all the suffixes for each extension is faster.
    groups: Vec<(Block, Range<usize>)>,
}

impl Divided {
    fn for_each_group(&self, relation: &Relation, block: Block, mut visit: impl FnMut(usize)) {
        if 4.0 * relation.max_related() < self.groups.len() as f64 {
            let find = |other: Block| self.groups.binary_search_by_key(&other, |&(block, _)| block).ok();
            relation.for_each_related(block, &mut |other| find(other).into_iter().for_each(&mut visit));
        } else {
            (0..self.groups.len()).filter(|&group| relation.relates(block, self.groups[group].0)).for_each(visit);
        }
    }

    fn members(&self, group: usize) -> &[Suffix] {
        &self.related.suffixes[self.groups[group].1.clone()]
    }

    /// The suffixes of the extension by `block`, in the storage of `spare`.
    pub fn extension(&self, relation: &Relation, block: Block, spare: Related) -> Related {
        let mut suffixes = spare.suffixes;
        suffixes.clear();
        if self.groups.is_empty() {
            let goes_on =
                |suffix: &&Suffix| self.reader.block(suffix).is_some_and(|next| relation.relates(block, next));
            suffixes.extend(self.related.suffixes.iter().filter(goes_on));
        } else {
            self.for_each_group(relation, block, |group| suffixes.extend_from_slice(self.members(group)));
        }
        Related { count: weight(&suffixes), suffixes, window_depth: self.related.window_depth }
    }

    /// The weight of the suffixes that go on into at least one of the extensions by `blocks`.
    pub fn going_on(&self, relation: &Relation, blocks: impl Iterator<Item = Block> + Clone) -> usize {
        if self.groups.is_empty() {
            let goes_on = |next| blocks.clone().any(|block| relation.relates(block, next));
            let going = self.related.suffixes.iter().filter(|suffix| self.reader.block(suffix).is_some_and(goes_on));
            return going.map(|suffix| suffix.weight as usize).sum();
        }
        let mut reached = vec![false; self.groups.len()];
        blocks.for_each(|block| self.for_each_group(relation, block, |group| reached[group] = true));
        (0..reached.len()).filter(|&group| reached[group]).map(|group| weight(self.members(group))).sum()
    }
}
