//! The longest words of a text that have a variant in each of several records.
//!
//! Every part of such a word, cut at its blocks, is such a word too. So the end of a stretch is tested first, and if
//! that fails, so does every start from which a word of the best length so far would hold it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use rayon::prelude::*;

use super::common::longest_common_until_cancelled;
use super::consensus::{SharedWord, refuse_hours};
use crate::bundle::{Relation, Variants};
use crate::column::partition_point;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::tree::Tree;

/// The starts that one thread takes at a time.
const CHUNK: usize = 1 << 15;

/// The answer for a word is remembered if it took this many leaves, since a repeat will ask for it again.
const MANY_LEAVES: usize = 256;

const SECONDS_PER_NODE: f64 = 4e-8;

/// The words in alphabetical order, each with its first occurrence, or with `all_windows` those of all its variants.
pub(crate) fn longest_common_variants(
    tree: &Tree<'_>,
    relation: &Relation,
    min_records: usize,
    all_windows: bool,
    progress: &dyn Progress,
) -> Result<Vec<SharedWord>> {
    let (text, block) = (tree.text(), relation.block_length());
    if min_records > text.records().len() {
        return Ok(Vec::new());
    }
    let exact = longest_common_until_cancelled(tree, min_records, progress)?
        .first()
        .map_or(0, |(repeat, _)| repeat.node.depth());
    let best = AtomicUsize::new((exact / block).max(1));
    let probes = tree.leaf_count() / (exact / block / 2 + 1);
    refuse_hours(
        probes as f64 * nodes_of_a_probe(tree, relation) * SECONDS_PER_NODE,
        "use a stricter relation",
        &["bundle"],
    )?;

    progress.begin("finding shared variants", Some(text.length() as u64));
    let tester = || Tester { variants: Variants { tree, relation }, min_records, known: HashMap::new() };
    let in_chunk = |tester: &mut Tester<'_>, first: usize| {
        let (starts, mut found) = (first..text.length().min(first + CHUNK), Vec::new());
        for segment in text.segments_meeting(starts.clone()) {
            let own = segment.start.max(starts.start)..segment.end.min(starts.end);
            for phase in own.clone().take(block) {
                tester.longest_from(phase..own.end, segment.end, &best, &mut found, progress)?;
            }
        }
        progress.advance(starts.len() as u64);
        Ok(found)
    };
    let found: Vec<_> =
        (0..text.length()).into_par_iter().step_by(CHUNK).map_init(tester, in_chunk).collect::<Result<_>>()?;

    let (blocks, mut first_starts) = (best.into_inner(), BTreeMap::new());
    for (start, _) in found.into_iter().flatten().filter(|&(_, found_blocks)| found_blocks == blocks).sorted() {
        first_starts
            .entry(tree.locus(text.word(start, blocks * block)).map(|locus| locus.ranks().start))
            .or_insert(start);
    }
    let describe = |start: usize| {
        let (word, mut leaves) = (text.word(start, blocks * block), Vec::new());
        Variants { tree, relation }.loci(word, |locus| leaves.extend(locus.leaves()));
        leaves.sort_unstable();
        let records = leaves.chunk_by(|&one, &other| text.locate(one).record == text.locate(other).record).count();
        let starts = if all_windows { leaves.iter().map(|leaf| leaf.offset()).collect() } else { vec![start] };
        SharedWord { codes: word.codes().collect(), records, starts }
    };
    Ok(first_starts.into_values().map(describe).collect())
}

/// The nodes that the variants of one word reach in a random text.
fn nodes_of_a_probe(tree: &Tree<'_>, relation: &Relation) -> f64 {
    const MAX_BLOCKS: i32 = 64;
    let (related, leaves) = (relation.max_related(), tree.leaf_count() as f64);
    let all = (tree.text().alphabet().size() as f64).powi(relation.block_length() as i32);
    let paths = (1..=MAX_BLOCKS).map(|blocks| related.powi(blocks).min(leaves * (related / all).powi(blocks)));
    paths.sum::<f64>() * 2.0
}

struct Tester<'t> {
    variants: Variants<'t>,
    min_records: usize,
    /// By a word's first leaf and length.
    known: HashMap<(usize, usize), bool>,
}

impl Tester<'_> {
    /// Appends each of `starts`, a block apart, that has a word of the `best` number of blocks or more, with its own.
    fn longest_from(
        &mut self,
        starts: Range<usize>,
        segment_end: usize,
        best: &AtomicUsize,
        found: &mut Vec<(usize, usize)>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let (block, mut start) = (self.variants.relation.block_length(), starts.start);
        while start < starts.end && start + best.load(Relaxed) * block <= segment_end {
            check_cancelled(progress)?;
            let (blocks, room) = (best.load(Relaxed), (segment_end - start) / block);
            let mut skips = std::iter::successors(Some(blocks / 2), |&skipped| (skipped > 0).then_some(skipped / 2));
            if let Some(skipped) = skips
                .find(|&skipped| blocks > room || !self.is_shared(start + skipped * block, (blocks - skipped) * block))
            {
                start += (skipped + 1) * block;
                continue;
            }
            let mut is_shared = |blocks: usize| blocks <= room && self.is_shared(start, blocks * block);
            let more = (0..).map(|doublings| 1 << doublings).find(|more| !is_shared(blocks + more)).unwrap_or(1);
            let own = partition_point(blocks + more / 2 + 1..blocks + more, is_shared) - 1;
            best.fetch_max(own, Relaxed);
            found.push((start, own));
            start += block;
        }
        Ok(())
    }

    fn is_shared(&mut self, start: usize, length: usize) -> bool {
        let (tree, text) = (self.variants.tree, self.variants.tree.text());
        let word = text.word(start, length);
        let key = (tree.locus(word).map_or(0, |locus| locus.ranks().start), length);
        if let Some(&is_shared) = self.known.get(&key) {
            return is_shared;
        }
        let (mut records, mut leaves) = (HashSet::new(), 0);
        self.variants.loci(word, |locus| {
            for leaf in locus.leaves() {
                if records.len() >= self.min_records {
                    break;
                }
                records.insert(text.locate(leaf).record);
                leaves += 1;
            }
        });
        let is_shared = records.len() >= self.min_records;
        self.known.extend((leaves >= MANY_LEAVES).then_some((key, is_shared)));
        is_shared
    }
}
