//! Cuts the walks that a ranking needs into tasks, and runs them in parallel.

use std::ops::Range;

use rayon::prelude::*;

use super::candidate_scorer::{CandidateScorer, SharedRanking};
use super::candidates::{self, FlankedWords, WordLimits};
use super::entry::Entry;
use crate::bundle::Bundle;
use crate::column::with_huge_capacity;
use crate::error::Result;
use crate::progress::check_cancelled;
use crate::tree::{Share, Tree};

/// Every absent word of the shortest length is a candidate if there are at most this many words of that length. Under a
/// relation the limit is lower, because counting each word takes a walk of the tree.
const MAX_NUMBERED: usize = 1 << 28;
const MAX_NUMBERED_VARIANTS: usize = 1 << 20;

/// Words or nodes in one task.
const CHUNK: usize = 1 << 14;

pub(super) enum Task<'t> {
    Present(WordLimits, Share<'t>),
    Contexts(WordLimits, FlankedWords, Share<'t>),
    Numbered(WordLimits, Range<usize>),
    Bundled(WordLimits, &'t Bundle<'t>, Range<usize>),
}

impl<'t> Task<'t> {
    fn run(&self, candidate_scorer: &mut CandidateScorer<'t>) {
        match self {
            Self::Present(limits, share) => candidates::present(candidate_scorer, *limits, *share),
            Self::Contexts(limits, flanked, share) => candidates::contexts(candidate_scorer, *limits, *flanked, *share),
            Self::Numbered(limits, numbers) => candidates::numbered(candidate_scorer, *limits, numbers.clone()),
            Self::Bundled(limits, bundle, nodes) => {
                candidates::bundled(candidate_scorer, *limits, bundle, nodes.clone())
            }
        }
    }
}

fn chunks(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(CHUNK).map(move |first| first..count.min(first + CHUNK))
}

pub(super) fn contexts<'t>(
    tree: &'t Tree<'t>,
    limits: WordLimits,
    flanked: FlankedWords,
) -> impl Iterator<Item = Task<'t>> {
    let root = Share { node: tree.root(), parent_depth: 0, with_subtree: false };
    [root].into_iter().chain(tree.shares(limits.longest)).map(move |share| Task::Contexts(limits, flanked, share))
}

/// The tasks that together find every candidate. `letters` is the number of letters in use.
pub(super) fn for_ranking<'t>(
    letters: usize,
    tree: &'t Tree<'t>,
    bundle: Option<&'t Bundle<'t>>,
    flanked: WordLimits,
    limits: WordLimits,
    under: bool,
) -> Vec<Task<'t>> {
    let max_words = if bundle.is_some() { MAX_NUMBERED_VARIANTS } else { MAX_NUMBERED };
    let numbered = u32::try_from(limits.shortest).ok().and_then(|length| letters.checked_pow(length));
    let numbered = numbered.filter(|&words| {
        under && (limits.min_count == 0 || bundle.is_some()) && words <= max_words && limits.shortest <= 28
    });
    let mut tasks = Vec::new();
    if let Some(bundle) = bundle {
        tasks.extend(chunks(bundle.len()).map(|nodes| Task::Bundled(limits, bundle, nodes)));
    } else {
        let present =
            if under && !limits.redundant { WordLimits { longest: limits.shortest, ..limits } } else { limits };
        tasks.extend(tree.shares(present.longest).into_iter().map(|share| Task::Present(present, share)));
        if under && numbered.is_none() {
            tasks.extend(contexts(tree, WordLimits { longest: limits.shortest, ..limits }, FlankedWords::Absent));
        }
        if under && flanked.longest > limits.shortest {
            let kind = if limits.redundant { FlankedWords::Absent } else { FlankedWords::Rarer };
            tasks.extend(contexts(tree, WordLimits { shortest: limits.shortest + 1, ..flanked }, kind));
        }
    }
    tasks.extend(chunks(numbered.unwrap_or(0)).map(|numbers| Task::Numbered(limits, numbers)));
    tasks
}

/// Runs the tasks in parallel, and returns the entries that their scorers keep, in the order of the tasks.
pub(super) fn score_candidates<'t>(shared: &'t SharedRanking<'t>, tasks: &[Task<'t>]) -> Result<Vec<Entry>> {
    let progress = shared.progress;
    let run = |mut candidate_scorer: CandidateScorer<'t>, task: &Task<'t>| {
        check_cancelled(progress)?;
        task.run(&mut candidate_scorer);
        progress.advance(1);
        Ok(candidate_scorer)
    };
    let lists: Vec<_> = tasks
        .par_iter()
        .try_fold(|| CandidateScorer::new(shared), run)
        .map(|candidate_scorer| candidate_scorer.map(|candidate_scorer| candidate_scorer.entries))
        .collect::<Result<_>>()?;
    // A task that is cancelled ends early without an error.
    check_cancelled(progress)?;

    let mut entries = with_huge_capacity(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|list| entries.extend(list));
    Ok(entries)
}
