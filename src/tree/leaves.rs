//! Lists the positions of many leaves. A transform finds them much faster together than one by one.

use std::ops::Range;

use smallvec::SmallVec;

use super::Tree;
use crate::transform::Transform;

/// The leaves that a transform locates at once.
const BATCH: usize = if cfg!(test) { 50 } else { 1 << 16 };

impl Tree<'_> {
    /// Calls `visit` with the position of each leaf of each range, in order, and with the tag of its range.
    #[inline(always)]
    pub(crate) fn visit_leaves<T: Copy>(
        &self,
        ranges: impl IntoIterator<Item = (Range<usize>, T)>,
        mut visit: impl FnMut(usize, T),
    ) {
        match &self.transform {
            None => {
                for (ranks, tag) in ranges {
                    ranks.for_each(|rank| visit(self.leaves.get(rank), tag));
                }
            }
            Some(transform) => visit_located(transform, &mut ranges.into_iter(), &mut visit),
        }
    }

    /// Like [`visit_leaves`](Self::visit_leaves), for work that reads the text at each position.
    #[inline(always)]
    pub(crate) fn visit_leaves_prefetched<T: Copy + Default>(
        &self,
        ranges: impl IntoIterator<Item = (Range<usize>, T)>,
        mut visit: impl FnMut(usize, T),
    ) {
        const AHEAD: usize = 8;
        let (mut waiting, mut count) = ([(0, T::default()); AHEAD], 0usize);
        self.visit_leaves(ranges, |start, tag| {
            self.text.prefetch(start);
            let (start, tag) = std::mem::replace(&mut waiting[count % AHEAD], (start, tag));
            count += 1;
            if count > AHEAD {
                visit(start, tag);
            }
        });
        (count.saturating_sub(AHEAD)..count)
            .map(|number| waiting[number % AHEAD])
            .for_each(|(start, tag)| visit(start, tag));
    }

    /// About how many times as long as in a whole tree it takes to find the position of a leaf.
    #[inline]
    pub(crate) fn leaf_cost(&self) -> usize {
        if self.transform.is_some() { 8 } else { 1 }
    }

    /// Likewise, to step to a child.
    #[inline]
    pub(crate) fn node_cost(&self) -> usize {
        // The tests keep the cost low, so that small texts are walked too.
        if self.transform.is_some() && !cfg!(test) { 64 } else { 1 }
    }
}

#[inline(never)]
fn visit_located<T: Copy>(
    transform: &Transform<'_>,
    ranges: &mut dyn Iterator<Item = (Range<usize>, T)>,
    visit: &mut dyn FnMut(usize, T),
) {
    let mut leaves = ranges.flat_map(|(ranks, tag)| ranks.map(move |rank| (rank, tag))).peekable();
    while leaves.peek().is_some() {
        let (mut ranks, tags): (SmallVec<[usize; 16]>, SmallVec<[T; 16]>) = leaves.by_ref().take(BATCH).unzip();
        transform.locate(&mut ranks);
        ranks.into_iter().zip(tags).for_each(|(start, tag)| visit(start, tag));
    }
}
