//! Maximal matches where the query's words occur very often, as in satellite DNA.
//!
//! Nearly all of those occurrences only continue a match. So each position of the query takes just the occurrences that
//! follow another letter than its own. The length of each match is the position's matching statistic, or what the
//! occurrence shares with the leaf that gave that statistic, if that is less. The time is then linear in the query, the
//! text and the matches.

use std::collections::HashMap;
use std::ops::Range;

use super::maximal::Found;
use super::statistics::{Longest, longest_matches};
use super::{MatchKind, MatchOptions};
use crate::progress::Silent;
use crate::sequence::Word;
use crate::tree::{CommonPrefixes, Cover, Layout, Tree};

/// Beyond so many letters, suffixes of the text are compared with the help of a sample of them.
const LONG: usize = if cfg!(test) { 8 } else { 1 << 12 };

/// Each letter before the occurrences of a word, with the positions of those that follow it.
type ByLetter = Vec<(Option<u8>, Vec<usize>)>;

/// What the pieces of one query share.
pub(super) struct Repetitive<'a> {
    tree: &'a Tree<'a>,
    cover: Option<Option<Cover>>,
    /// By the first leaf of a word. All the words are equally long, so each leaf is listed once at most.
    occurrences: HashMap<usize, ByLetter>,
    /// The matching statistics from some offset of the query on.
    longest: (usize, Vec<Longest>),
}

impl<'a> Repetitive<'a> {
    pub fn new(tree: &'a Tree<'a>) -> Self {
        Self { tree, cover: None, occurrences: HashMap::new(), longest: (0, Vec::new()) }
    }

    /// Forgets what holds only for one strand of the query.
    pub fn start_strand(&mut self) {
        self.longest.1.clear();
    }

    /// The matches that begin at `starts` of `segment`, in order.
    pub fn matches<E>(
        &mut self,
        segment: Word<'_>,
        starts: Range<usize>,
        options: &MatchOptions,
        mut take: impl FnMut(Found) -> Result<(), E>,
    ) -> Result<(), E> {
        let (tree, text, min_length) = (self.tree, self.tree.text(), options.min_length.max(1));
        let mut positions = Vec::new();
        for start in starts {
            let Longest { length: longest, leaf, position } = self.longest_at(segment, start);
            if longest < min_length {
                continue;
            }
            let best = position.unwrap_or_else(|| tree.leaf_start(leaf));
            let before = start.checked_sub(1).map(|before| segment.code(before));
            let is_left_maximal = |code: Option<u8>| code.is_none() || code != before;
            positions.clear();
            if options.kind == MatchKind::All {
                let Some(ranks) = tree.leaves_of(segment.skip(start).take(min_length)) else { continue };
                let groups = self.occurrences.entry(ranks.start).or_insert_with(|| group_by_letter(tree, ranks));
                positions.extend(groups.iter().filter(|(code, _)| is_left_maximal(*code)).flat_map(|(_, group)| group));
                positions.sort_unstable();
            } else if is_left_maximal(text.code_before(best)) {
                let mut beside = [leaf.wrapping_sub(1), leaf + 1].into_iter().filter(|&rank| rank < tree.leaf_count());
                positions.extend(
                    beside.all(|rank| self.shared(tree.leaf_start(rank), best, longest) < longest).then_some(best),
                );
            }
            for &position in &positions {
                take(Found {
                    query: segment.start() + start,
                    text: position,
                    length: self.shared(position, best, longest),
                })?;
            }
        }
        Ok(())
    }

    /// The first statistic of a block can take as long as the text, so a segment has only a few blocks.
    fn longest_at(&mut self, segment: Word<'_>, start: usize) -> Longest {
        let (first, block) = &mut self.longest;
        if !(*first..*first + block.len()).contains(&(segment.start() + start)) {
            let end = segment.len().min(start + (segment.len() / 8).max(LONG));
            (*first, *block) = (segment.start() + start, longest_matches(self.tree, segment, start..end));
        }
        block[segment.start() + start - *first]
    }

    /// The letters that two suffixes of the text share, up to `limit`.
    fn shared(&mut self, one: usize, other: usize, limit: usize) -> usize {
        let text = self.tree.text();
        let (first, second) = (text.suffix(one), text.suffix(other));
        let known = if one == other { limit } else { first.take(LONG.min(limit)).common_prefix(second) };
        if known < LONG || known == limit {
            return known;
        }
        match self.cover.get_or_insert_with(|| Cover::new(text, Layout::default(), &Silent).ok()) {
            Some(cover) => cover.common_prefix(first, second, known).min(limit),
            None => first.take(limit).common_prefix_after(second, known),
        }
    }
}

fn group_by_letter(tree: &Tree<'_>, ranks: Range<usize>) -> ByLetter {
    let mut groups = ByLetter::new();
    tree.visit_leaves([(ranks, ())], |position, ()| {
        let code = tree.text().code_before(position);
        match groups.iter_mut().find(|(own, _)| *own == code) {
            Some((_, group)) => group.push(position),
            None => groups.push((code, vec![position])),
        }
    });
    groups
}
