//! The annotated index of Apostolico, Bock and Xu: the statistics of every node, and their ranking.

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::candidates::{Edges, Wanted};
use super::entry::Entry;
use super::judge::{Candidate, Contest, Judge};
use super::models::{Independent, Law, TextSurprisals};
use super::moments::Moments;
use super::{Number, RankOptions, Scorer, WordScore};
use crate::column::{Column, ColumnBuffer, ColumnSet, Columns, bits_for};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::tree::{LeftLetters, Node, Share};

/// For each node, the logarithm of its mean as an `f32`, and above it its dispersion in 16 bits.
const MOMENTS: &str = "annotation.moments";
/// The maximal repeats by descending [`coarse_key`].
const RANKING: &str = "annotation.ranking";

/// A dispersion is stored as the bits of an `f32` from this one up, less those of 2^-16.
const DISPERSION_SHIFT: u32 = 12;
const LEAST_DISPERSION: u32 = (127 - 16) << (23 - DISPERSION_SHIFT);

/// The stored statistics of a tree's internal nodes, read where they lie.
#[derive(Clone, Copy)]
pub struct Annotation<'a> {
    scorer: &'a Scorer<'a>,
    moments: Column<'a>,
    ranking: Column<'a>,
}

fn pack(moments: Moments) -> [u8; 6] {
    let rounded = ((moments.dispersion as f32).to_bits() + (1 << (DISPERSION_SHIFT - 1))) >> DISPERSION_SHIFT;
    let steps = if moments.varies() { rounded.saturating_sub(LEAST_DISPERSION).clamp(1, 0xffff) as u16 } else { 0 };
    let ([a, b, c, d], [e, f]) = ((moments.ln_expected as f32).to_le_bytes(), steps.to_le_bytes());
    [a, b, c, d, e, f]
}

fn unpack(packed: usize) -> Moments {
    let (ln_expected, steps) = (f64::from(f32::from_bits(packed as u32)), (packed >> 32) as u16);
    let dispersion =
        if steps == 0 { 0.0 } else { f32::from_bits((u32::from(steps) + LEAST_DISPERSION) << DISPERSION_SHIFT).into() };
    if ln_expected < 40.0 { Moments { ln_expected, dispersion } } else { Moments::IMPOSSIBLE }
}

/// The top half of a key, which orders scores to about six digits of their logarithms.
fn coarse_key(key: i64) -> i32 {
    (key >> 32) as i32
}

impl<'a> Annotation<'a> {
    pub(crate) const COLUMNS: [&'static str; 2] = [MOMENTS, RANKING];

    pub(crate) fn new(scorer: &'a Scorer<'a>, columns: &'a impl Columns) -> Self {
        Self { scorer, moments: columns.column(MOMENTS), ranking: columns.column(RANKING) }
    }

    /// The statistics of an internal node other than the root, in constant time. They are stored
    /// to about four digits; [`Scorer::score`] gives them whole.
    pub fn of(&self, node: Node<'_>) -> Option<WordScore> {
        let index = node.id().filter(|_| node.depth() > 0)?.index();
        Some(self.scorer.word_score(node.depth(), node.count(), Some(node.start()), unpack(self.moments.get(index))))
    }

    /// Whether the candidates are all maximal repeats, and so in the stored ranking.
    pub(super) fn can_rank(scorer: &Scorer<'_>, wanted: Wanted, options: &RankOptions) -> bool {
        let are_repeats = wanted.min_count > 1 && wanted.longest > scorer.tree.longest_repeat();
        are_repeats && options.top.is_some() && !options.under && !wanted.redundant
    }

    /// Scores the stored ranking anew from the top, until nothing further down can make the list.
    pub(super) fn best(&self, contest: &'a Contest<'a>, wanted: Wanted) -> Vec<Entry> {
        let (tree, mut judge) = (self.scorer.tree, Judge::new(contest));
        let is_wanted = |&index: &usize| {
            let (depth, count) = tree.depth_and_count(index);
            depth >= wanted.shortest && count >= wanted.min_count
        };
        for node in self.ranking.iter().filter(is_wanted).filter_map(|index| tree.internal_node(index)) {
            let moments = self.scorer.law.moments(&[node.word()], &self.scorer.windows);
            if coarse_key(contest.key(self.scorer.score_of(moments, node.count(), node.depth())))
                < coarse_key(contest.least_key.load(Relaxed))
            {
                break;
            }
            judge.keep(Candidate::present(node.word(), node.ranks().start, node.count()), moments);
        }
        judge.entries
    }
}

impl Scorer<'_> {
    fn annotated_model(&self) -> Result<&Independent> {
        match &self.law {
            Law::Independent(model) if !self.options.both_strands => Ok(model),
            _ => Err(Error::invalid(
                "annotation",
                "of these options",
                "is not defined: nodes are exact words on one strand, under --model iid",
            )),
        }
    }

    /// A name that is the same wherever the annotation would be.
    pub(crate) fn annotation_name(&self) -> Result<String> {
        let bytes: Vec<u8> =
            self.annotated_model()?.probabilities.iter().flat_map(|probability| probability.to_le_bytes()).collect();
        Ok(format!("annotation {}:{}", self.options.score.name(), &blake3::hash(&bytes).to_hex()[..24]))
    }

    /// The columns of the annotation, from one walk of the tree.
    pub(crate) fn annotate(&self, progress: &dyn Progress) -> Result<ColumnSet> {
        let (tree, model) = (self.tree, self.annotated_model()?);
        let nodes = tree.internal_node_count();
        if nodes > u32::MAX as usize {
            return Err(Error::TooLarge {
                problem: format!("{nodes} nodes are too many to annotate; `words` works without"),
            });
        }
        let surprisals = TextSurprisals::new(tree.text(), &model.letters, tree.longest_repeat());
        let shares: Vec<_> = tree.shares(usize::MAX).into_iter().filter(|share| !share.node.is_leaf()).collect();
        progress.begin("annotating nodes", Some(nodes as u64));

        let mut ranked: Vec<u64> = Vec::new();
        let moments = ColumnBuffer::filled(48, nodes, |bytes| {
            // Shares are runs of the preorder, after the root.
            let mut rest = bytes.as_chunks_mut().0.get_mut(1..).unwrap_or_default();
            let size = |share: &Share<'_>| if share.with_subtree { share.node.subtree().len() } else { 1 };
            let slices: Vec<_> =
                shares.iter().map(|share| rest.split_off_mut(..size(share)).unwrap_or_default()).collect();
            let lists: Vec<_> = shares
                .par_iter()
                .zip(slices)
                .map(|(&share, packed)| {
                    progress.advance(packed.len() as u64);
                    self.annotate_share(model, &surprisals, share, packed)
                })
                .collect();
            ranked = crate::column::with_huge_capacity(lists.iter().map(Vec::len).sum());
            lists.into_iter().for_each(|list| ranked.extend(list));
        });
        progress.begin("ranking nodes", None);
        ranked.par_sort_unstable();
        let mut columns = ColumnSet::default();
        columns.insert(MOMENTS, moments);
        columns.insert(
            RANKING,
            ColumnBuffer::from_fn(bits_for(nodes), ranked.len(), |place| ranked[place] as u32 as usize),
        );
        Ok(columns)
    }

    /// Fills in the moments of a share, and returns its maximal repeats under keys that sort best first.
    fn annotate_share(
        &self,
        model: &Independent,
        surprisals: &TextSurprisals<'_>,
        share: Share<'_>,
        packed: &mut [[u8; 6]],
    ) -> Vec<u64> {
        let (mut periods, mut left, mut ranked) =
            (model.periods(), LeftLetters::default(), Vec::with_capacity(packed.len()));
        let mut slots = packed.iter_mut();
        Edges { tree: self.tree, longest: usize::MAX, min_count: 2 }.walk(share, |node, parent_depth, label| {
            periods.truncate(parent_depth);
            let aperiodic = model.aperiodic(label.len(), surprisals.of(label), &self.windows);
            let moments = model.with_periods(aperiodic, label, &mut periods, &self.windows);
            slots.next().into_iter().for_each(|slot| *slot = pack(moments));
            if left.are_diverse(self.tree, node.ranks()) {
                let key = self.score_of(moments, node.count(), label.len()).map_or(i64::MIN, Number::key);
                ranked.push(u64::from(i32::MAX.abs_diff(coarse_key(key))) << 32 | node.subtree().start as u64);
            }
            true
        });
        ranked
    }
}

impl fmt::Debug for Annotation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Annotation").field("scorer", self.scorer).finish_non_exhaustive()
    }
}
