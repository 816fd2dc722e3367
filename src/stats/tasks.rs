//! Cuts the walks that a ranking needs into tasks, and runs them in parallel.

use std::ops::Range;

use rayon::prelude::*;

use super::candidates::{self, Flanked, Wanted};
use super::entry::Entry;
use super::judge::{Contest, Judge};
use crate::bundle::Bundle;
use crate::column::with_huge_capacity;
use crate::error::Result;
use crate::progress::check_cancelled;
use crate::tree::{Share, Tree};

/// All the absent words of a range's shortest length are candidates if there are at most this many
/// words of that length. The count of each takes a walk under a relation, so there it is fewer.
const MOST_NUMBERED: usize = 1 << 28;
const MOST_NUMBERED_VARIANTS: usize = 1 << 20;

/// Words or nodes in one task.
const CHUNK: usize = 1 << 14;

pub(super) enum Task<'t> {
    Present(Wanted, Share<'t>),
    Contexts(Wanted, Flanked, Share<'t>),
    Numbered(Wanted, Range<usize>),
    Bundled(Wanted, &'t Bundle<'t>, Range<usize>),
}

impl<'t> Task<'t> {
    fn run(&self, judge: &mut Judge<'t>) {
        match self {
            Self::Present(wanted, share) => candidates::present(judge, *wanted, *share),
            Self::Contexts(wanted, flanked, share) => candidates::contexts(judge, *wanted, *flanked, *share),
            Self::Numbered(wanted, numbers) => candidates::numbered(judge, *wanted, numbers.clone()),
            Self::Bundled(wanted, bundle, nodes) => candidates::bundled(judge, *wanted, bundle, nodes.clone()),
        }
    }
}

fn chunks(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(CHUNK).map(move |first| first..count.min(first + CHUNK))
}

pub(super) fn contexts<'t>(tree: &'t Tree<'t>, wanted: Wanted, flanked: Flanked) -> impl Iterator<Item = Task<'t>> {
    let root = Share { node: tree.root(), parent_depth: 0, with_subtree: false };
    [root].into_iter().chain(tree.shares(wanted.longest)).map(move |share| Task::Contexts(wanted, flanked, share))
}

/// The walks that find the candidates among words of so many `letters`.
pub(super) fn for_ranking<'t>(
    letters: usize,
    tree: &'t Tree<'t>,
    bundle: Option<&'t Bundle<'t>>,
    flanked: Wanted,
    wanted: Wanted,
    under: bool,
) -> Vec<Task<'t>> {
    let most = if bundle.is_some() { MOST_NUMBERED_VARIANTS } else { MOST_NUMBERED };
    let numbered = u32::try_from(wanted.shortest).ok().and_then(|length| letters.checked_pow(length));
    let numbered = numbered.filter(|&words| {
        under && (wanted.min_count == 0 || bundle.is_some()) && words <= most && wanted.shortest <= 28
    });
    let mut tasks = Vec::new();
    if let Some(bundle) = bundle {
        tasks.extend(chunks(bundle.len()).map(|nodes| Task::Bundled(wanted, bundle, nodes)));
    } else {
        let present = if under && !wanted.redundant { Wanted { longest: wanted.shortest, ..wanted } } else { wanted };
        tasks.extend(tree.shares(present.longest).into_iter().map(|share| Task::Present(present, share)));
        if under && numbered.is_none() {
            tasks.extend(contexts(tree, Wanted { longest: wanted.shortest, ..wanted }, Flanked::Absent));
        }
        if under && flanked.longest > wanted.shortest {
            let kind = if wanted.redundant { Flanked::Absent } else { Flanked::Rarer };
            tasks.extend(contexts(tree, Wanted { shortest: wanted.shortest + 1, ..flanked }, kind));
        }
    }
    tasks.extend(chunks(numbered.unwrap_or(0)).map(|numbers| Task::Numbered(wanted, numbers)));
    tasks
}

/// The entries that the judges keep, in the order of the tasks.
pub(super) fn judge_all<'t>(contest: &'t Contest<'t>, tasks: &[Task<'t>]) -> Result<Vec<Entry>> {
    let progress = contest.progress;
    let run = |mut judge: Judge<'t>, task: &Task<'t>| {
        check_cancelled(progress)?;
        task.run(&mut judge);
        progress.advance(1);
        Ok(judge)
    };
    let lists: Vec<_> = tasks
        .par_iter()
        .try_fold(|| Judge::new(contest), run)
        .map(|judge| judge.map(|judge| judge.entries))
        .collect::<Result<_>>()?;
    // A task that is cancelled ends early without an error.
    check_cancelled(progress)?;

    let mut entries = with_huge_capacity(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|list| entries.extend(list));
    Ok(entries)
}
