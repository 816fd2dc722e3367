//! Turns alignments into findings, by VecScreen's rules.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Evidence, Finding};

/// No alignment with a lower score is reported.
pub(super) const MIN_SCORE: usize = 16;
/// A hit is terminal if fewer letters than this separate it from an end of the query or from another terminal hit.
const TERMINAL_BELOW: usize = 25;
pub(super) const SUSPECT_BELOW: usize = 50;

/// How strong the evidence for a finding is. The categories are ordered from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Category {
    /// Under 50 letters between two hits, or between a hit and an end.
    Suspect,
    /// A score of 16 to 18 at an end, or 23 to 24 inside.
    Weak,
    /// 19 to 23 at an end, or 25 to 29 inside.
    Moderate,
    /// 24 or more at an end, or 30 or more inside.
    Strong,
}

impl Category {
    /// The name of the category, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Suspect => "suspect",
            Self::Weak => "weak",
            Self::Moderate => "moderate",
            Self::Strong => "strong",
        }
    }

    fn of(score: usize, is_terminal: bool) -> Option<Self> {
        let min_score = if is_terminal { [24, 19, MIN_SCORE] } else { [30, 25, 23] };
        [Self::Strong, Self::Moderate, Self::Weak]
            .into_iter()
            .zip(min_score)
            .find(|&(_, min_score)| score >= min_score)
            .map(|(category, _)| category)
    }
}

/// Classifies `alignments`, each with its 0-based range in a query of `length` letters.
pub(super) fn classify(mut alignments: Vec<(Range<usize>, Evidence)>, length: usize) -> Vec<Finding> {
    // Finds how far a chain of terminal hits reaches in from one end.
    let reach = |mut stretches: Vec<(usize, usize)>| {
        stretches.sort_unstable();
        stretches
            .into_iter()
            .fold(0, |reach, (start, end)| if start < reach + TERMINAL_BELOW { reach.max(end) } else { reach })
    };
    let head = reach(alignments.iter().map(|(stretch, _)| (stretch.start, stretch.end)).collect());
    let tail = reach(alignments.iter().map(|(stretch, _)| (length - stretch.end, length - stretch.start)).collect());

    alignments
        .sort_unstable_by_key(|(stretch, evidence)| (stretch.start, Reverse((stretch.end, evidence.score)), *evidence));
    alignments.dedup();
    let (mut findings, mut open) = (Vec::new(), Vec::<(usize, usize)>::new());
    for (stretch, evidence) in alignments {
        open.retain(|&(end, _)| end > stretch.start);
        let is_inside_stronger = open.iter().any(|&(end, score)| end >= stretch.end && score > evidence.score);
        let is_terminal = stretch.start < head || length - stretch.end < tail;
        if let Some(category) = Category::of(evidence.score, is_terminal).filter(|_| !is_inside_stronger) {
            open.push((stretch.end, evidence.score));
            findings.push(Finding { start: stretch.start + 1, end: stretch.end, category, evidence: Some(evidence) });
        }
    }
    let between = gaps(findings.iter().map(|finding| finding.start - 1..finding.end), length);
    let suspect: Vec<_> = between.filter(|gap| gap.len() < SUSPECT_BELOW && gap.len() < length).collect();
    findings.extend(suspect.into_iter().map(|gap| Finding {
        start: gap.start + 1,
        end: gap.end,
        category: Category::Suspect,
        evidence: None,
    }));
    findings.sort_by_key(|finding| finding.start);
    findings
}

/// The parts of `0..length` that `stretches` do not cover. They must be sorted by their starts.
pub(super) fn gaps(stretches: impl Iterator<Item = Range<usize>>, length: usize) -> impl Iterator<Item = Range<usize>> {
    let gap = |covered: &mut usize, stretch: Range<usize>| {
        Some(std::mem::replace(covered, stretch.end.max(*covered))..stretch.start)
    };
    stretches.chain(std::iter::once(length..length)).scan(0, gap).filter(|gap| !gap.is_empty())
}
