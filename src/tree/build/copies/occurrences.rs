//! Sorts the suffixes that start at phrases, by prefix doubling over whole phrases.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::parse::Parse;
use super::tails::Tail;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Text;
use crate::tree::build::minima::Minima;

/// The phrases of the text, in the order of the suffixes that start at them. Those of one distinct phrase lie together.
pub(super) struct Occurrences {
    by_phrase: Vec<Range<u32>>,
    pub starts: Vec<usize>,
    /// The rank of the phrase that follows each. At the end of a segment it is a number that falls along the text,
    /// since of two equal suffixes the later comes first.
    pub next_ranks: Vec<u32>,
    /// The letters that each suffix shares with the next in order.
    pub shared: Minima,
}

impl Occurrences {
    pub fn sort(text: &Text<'_>, parse: &Parse, tails: &[Tail], progress: &dyn Progress) -> Result<Self> {
        let mut by_phrase = vec![0..0; parse.phrases.len()];
        parse.numbers.iter().for_each(|&number| by_phrase[number as usize].end += 1);
        let mut before = 0;
        for tail in tails.iter().filter(|tail| tail.offset == 0) {
            let ranks = &mut by_phrase[tail.phrase as usize];
            (*ranks, before) = (before..before + ranks.end, before + ranks.end);
        }
        let (order, ranks) = sort_by_doubling(parse, &by_phrase, progress)?;
        let is_last = |index: u32| parse.phrases[parse.numbers[index as usize] as usize].is_last;
        let starts: Vec<_> = order.par_iter().map(|&index| parse.starts[index as usize]).collect();
        let next_ranks =
            order.par_iter().map(|&index| if is_last(index) { !index } else { ranks[index as usize + 1] }).collect();
        check_cancelled(progress)?;
        let shared = Minima::new(shared_with_next(text, parse, &ranks, &starts));
        Ok(Self { by_phrase, starts, next_ranks, shared })
    }

    pub fn of_phrase(&self, phrase: u32) -> Range<usize> {
        let ranks = &self.by_phrase[phrase as usize];
        ranks.start as usize..ranks.end as usize
    }
}

/// The phrases of the text in order, and the rank of each.
fn sort_by_doubling(parse: &Parse, by_phrase: &[Range<u32>], progress: &dyn Progress) -> Result<(Vec<u32>, Vec<u32>)> {
    // Each entry is a key and the index of a phrase of the text. Phrases that are still tied have one rank.
    let mut order = vec![(0u32, 0u32); parse.numbers.len()];
    let ranks: Vec<AtomicU32> = bytemuck::zeroed_vec(order.len());
    let mut next: Vec<_> = by_phrase.iter().map(|ranks| ranks.start).collect();
    for (index, &number) in parse.numbers.iter().enumerate().rev() {
        let (number, slot) = (number as usize, &mut next[number as usize]);
        ranks[index].store(if parse.phrases[number].is_last { *slot } else { by_phrase[number].start }, Relaxed);
        order[*slot as usize].1 = index as u32;
        *slot += 1;
    }
    let is_tied = |(ranks, phrase): &(&Range<u32>, &super::Phrase)| ranks.len() > 1 && !phrase.is_last;
    let mut tied: Vec<_> =
        by_phrase.iter().zip(&parse.phrases).filter(is_tied).map(|(ranks, _)| ranks.clone()).collect();
    tied.sort_unstable_by_key(|ranks| ranks.start);

    let mut depth = 1;
    while !tied.is_empty() {
        check_cancelled(progress)?;
        let (mut rest, mut passed) = (&mut order[..], 0);
        let take = |ranks: Range<u32>| {
            let group = rest.split_off_mut(..(ranks.end - std::mem::replace(&mut passed, ranks.end)) as usize)?;
            Some((ranks.start, group.split_at_mut(group.len() - ranks.len()).1))
        };
        let mut groups: Vec<_> = tied.into_iter().filter_map(take).collect();
        groups.par_iter_mut().for_each(|(_, group)| {
            group.iter_mut().for_each(|(key, index)| *key = ranks[*index as usize + depth].load(Relaxed));
            group.sort_unstable_by_key(|&(key, _)| key);
        });
        let split = |(first, group): (u32, &mut [(u32, u32)])| {
            let (mut end, mut still_tied) = (first, Vec::new());
            for run in group.chunk_by(|one, other| one.0 == other.0) {
                run.iter().filter(|_| end > first).for_each(|&(_, index)| ranks[index as usize].store(end, Relaxed));
                end += run.len() as u32;
                still_tied.extend((run.len() > 1).then(|| end - run.len() as u32..end));
            }
            still_tied
        };
        (tied, depth) = (groups.into_par_iter().flat_map_iter(split).collect(), 2 * depth);
    }
    Ok((order.into_iter().map(|(_, index)| index).collect(), ranks.into_iter().map(AtomicU32::into_inner).collect()))
}

/// If two suffixes start with the same phrase, those at their next phrases are in the same order. So what they share
/// beyond that phrase is not compared again.
fn shared_with_next(text: &Text<'_>, parse: &Parse, ranks: &[u32], sorted_starts: &[usize]) -> Vec<u32> {
    let shared: Vec<AtomicU32> = bytemuck::zeroed_vec(ranks.len());
    let share = ranks.len().div_ceil(8 * rayon::current_num_threads()).max(1);
    parse.starts.par_chunks(share).zip(ranks.par_chunks(share)).for_each(|(starts, ranks)| {
        let mut reach = 0usize;
        for (&start, &rank) in starts.iter().zip(ranks) {
            let known = if reach >= start + parse.overlap { reach - start } else { 0 };
            let next = sorted_starts.get(rank as usize + 1);
            let depth = next.map_or(0, |&next| text.suffix(start).common_prefix_after(text.suffix(next), known));
            shared[rank as usize].store(depth as u32, Relaxed);
            reach = start + depth;
        }
    });
    shared.into_iter().map(AtomicU32::into_inner).collect()
}
