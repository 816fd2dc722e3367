//! The annotated index of Apostolico, Bock and Xu: the statistics of every node, and their ranking.

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;

use super::candidate_scorer::{Candidate, CandidateScorer, SharedRanking};
use super::candidates::WordLimits;
use super::entry::Entry;
use super::moments::Moments;
use super::{Rank, RankOptions, Scorer, WordScore};
use crate::column::{Column, Columns};
use crate::tree::Node;

/// For each node, the logarithm of its mean as an `f32`, and above it its dispersion in 16 bits.
pub(super) const MOMENTS: &str = "annotation.moments";
/// The maximal repeats by descending [`coarse_key`].
pub(super) const RANKING: &str = "annotation.ranking";

/// A dispersion is stored as the bits of its `f32` shifted right by this many, minus the same bits of 2^-16.
const DISPERSION_SHIFT: u32 = 12;
const MIN_DISPERSION: u32 = (127 - 16) << (23 - DISPERSION_SHIFT);

/// The stored statistics of a tree's internal nodes, read where they lie.
#[derive(Clone, Copy)]
pub struct Annotation<'a> {
    scorer: &'a Scorer<'a>,
    moments: Column<'a>,
    ranking: Column<'a>,
}

pub(super) fn pack(moments: Moments) -> [u8; 6] {
    let rounded = ((moments.dispersion as f32).to_bits() + (1 << (DISPERSION_SHIFT - 1))) >> DISPERSION_SHIFT;
    let steps = if moments.varies() { rounded.saturating_sub(MIN_DISPERSION).clamp(1, 0xffff) as u16 } else { 0 };
    let ([a, b, c, d], [e, f]) = ((moments.ln_expected as f32).to_le_bytes(), steps.to_le_bytes());
    [a, b, c, d, e, f]
}

fn unpack(packed: usize) -> Moments {
    let (ln_expected, steps) = (f64::from(f32::from_bits(packed as u32)), (packed >> 32) as u16);
    let dispersion =
        if steps == 0 { 0.0 } else { f32::from_bits((u32::from(steps) + MIN_DISPERSION) << DISPERSION_SHIFT).into() };
    if ln_expected < 40.0 { Moments { ln_expected, dispersion } } else { Moments::IMPOSSIBLE }
}

/// The top 32 bits of a key. They order scores to about six digits of their logarithms.
pub(super) fn coarse_key(key: i64) -> i32 {
    (key >> 32) as i32
}

impl<'a> Annotation<'a> {
    /// Whether the part of a file that has this name is an annotation.
    pub(crate) fn is_name(name: &str) -> bool {
        name.starts_with("annotation ")
    }

    pub(crate) const COLUMNS: [&'static str; 2] = [MOMENTS, RANKING];

    pub(crate) fn new(scorer: &'a Scorer<'a>, columns: &'a impl Columns) -> Self {
        Self { scorer, moments: columns.column(MOMENTS), ranking: columns.column(RANKING) }
    }

    /// The stored statistics of an internal node, in constant time. Returns `None` for the root and for a leaf. They
    /// are stored to about four digits, and [`Scorer::score`] gives them in full.
    ///
    /// ```
    /// use bustree::stats::{ScoreOptions, Scorer};
    /// use bustree::{AnnotationLayer, Silent};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
    /// let layer = AnnotationLayer::build(&scorer, &Silent)?;
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(layer.view(&scorer)?.of(node).map(|score| score.count), Some(2));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn of(&self, node: Node<'_>) -> Option<WordScore> {
        let index = node.id().filter(|_| node.depth() > 0)?.index();
        Some(self.scorer.word_score(node.depth(), node.count(), Some(node.start()), unpack(self.moments.get(index))))
    }

    /// Whether the candidates are all maximal repeats, and so in the stored ranking. Its order is that of the scores,
    /// which says nothing of where the lowest e-values are.
    pub(super) fn can_rank(scorer: &Scorer<'_>, limits: WordLimits, options: &RankOptions) -> bool {
        let are_repeats = limits.min_count > 1 && limits.longest > scorer.tree.longest_repeat();
        are_repeats && options.top.is_some() && !options.under && !limits.redundant && options.rank == Rank::Score
    }

    /// Finds the best words by scoring the stored ranking again at full precision. It stops once no later word can be
    /// among the best.
    pub(super) fn best(&self, shared: &'a SharedRanking<'a>, limits: WordLimits) -> Vec<Entry> {
        let (tree, mut candidate_scorer) = (self.scorer.tree, CandidateScorer::new(shared));
        let is_wanted = |&index: &usize| {
            let (depth, count) = tree.depth_and_count(index);
            depth >= limits.shortest && count >= limits.min_count
        };
        for node in self.ranking.iter().filter(is_wanted).filter_map(|index| tree.internal_node(index)) {
            let moments = self.scorer.count_model.moments(&[node.word()], &self.scorer.windows);
            if candidate_scorer.should_stop()
                || coarse_key(shared.key(self.scorer.score_of(moments, node.count(), node.depth())))
                    < coarse_key(shared.min_key.load(Relaxed))
            {
                break;
            }
            candidate_scorer.keep(Candidate::present(node.word(), node.ranks().start, node.count()), moments);
        }
        candidate_scorer.entries
    }
}

impl fmt::Debug for Annotation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Annotation").field("scorer", self.scorer).finish_non_exhaustive()
    }
}
