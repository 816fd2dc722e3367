//! Lists the leaves in order, by merging the occurrences of the phrases that have the same tail.

use std::ops::Range;

use super::Copies;
use super::tails::Tail;

/// Consecutive leaves whose suffixes start in the same tail of the same phrase.
pub(super) struct Stretch {
    pub tail: Tail,
    pub occurrences: Range<usize>,
    /// The letters that the last leaf shares with the next.
    pub last_depth: usize,
}

impl Copies<'_> {
    fn length_of(&self, tail: Tail) -> usize {
        (self.phrases[tail.phrase as usize].length - tail.offset) as usize
    }

    pub(super) fn equals_next(&self, tail: usize) -> bool {
        let is_shared_whole = |other: Tail| self.length_of(other) == self.tails[tail].shared as usize;
        self.tails.get(tail + 1).is_some_and(|&next| is_shared_whole(self.tails[tail]) && is_shared_whole(next))
    }

    /// Where the suffixes of a stretch start.
    #[inline]
    pub(super) fn starts(&self, stretch: &Stretch) -> impl DoubleEndedIterator<Item = usize> {
        let offset = stretch.tail.offset as usize;
        self.occurrences.starts[stretch.occurrences.clone()].iter().map(move |start| start + offset)
    }

    /// The letters that each leaf of a stretch shares with the next leaf.
    #[inline]
    pub(super) fn depths(&self, stretch: &Stretch) -> impl Iterator<Item = usize> {
        let (inner, offset) = (stretch.occurrences.start..stretch.occurrences.end - 1, stretch.tail.offset);
        self.occurrences.shared.values()[inner]
            .iter()
            .map(move |shared| (shared - offset) as usize)
            .chain([stretch.last_depth])
    }

    /// Visits the leaves of these tails in order.
    pub(super) fn for_each_stretch(&self, mut tails: Range<usize>, mut visit: impl FnMut(&Stretch)) {
        let mut others = Vec::new();
        while !tails.is_empty() {
            let last = tails.clone().find(|&tail| !self.equals_next(tail)).unwrap_or(tails.end - 1);
            self.merge(&self.tails[tails.start..=last], &mut others, &mut visit);
            tails.start = last + 1;
        }
    }

    /// Most occurrences are of one phrase, so the others are sorted, and set into that phrase's list.
    fn merge(&self, equal: &[Tail], others: &mut Vec<(u32, u32, u32)>, visit: &mut impl FnMut(&Stretch)) {
        let (occurrences, next_ranks) = (&self.occurrences, &self.occurrences.next_ranks[..]);
        let Some((main, &main_tail)) =
            equal.iter().enumerate().max_by_key(|(_, tail)| occurrences.of_phrase(tail.phrase).len())
        else {
            return;
        };
        others.clear();
        for (number, tail) in equal.iter().enumerate().filter(|&(number, _)| number != main) {
            others
                .extend(occurrences.of_phrase(tail.phrase).map(|rank| (next_ranks[rank], rank as u32, number as u32)));
        }
        others.sort_unstable_by_key(|&(next_rank, ..)| next_rank);

        let (length, is_last) = (self.length_of(main_tail), self.phrases[main_tail.phrase as usize].is_last);
        let mut open: Option<Stretch> = None;
        let mut add = |tail: Tail, ranks: Range<usize>| match &mut open {
            _ if ranks.is_empty() => {}
            Some(stretch) if stretch.tail.phrase == tail.phrase => stretch.occurrences.end = ranks.end,
            _ => {
                if let Some(mut stretch) = open.replace(Stretch { tail, occurrences: ranks.clone(), last_depth: 0 }) {
                    let (one, other) =
                        (next_ranks[stretch.occurrences.end - 1] as usize, next_ranks[ranks.start] as usize);
                    stretch.last_depth = if is_last {
                        length
                    } else {
                        length - self.overlap + occurrences.shared.minimum(one, other) as usize
                    };
                    visit(&stretch);
                }
            }
        };
        let mut rest = occurrences.of_phrase(main_tail.phrase);
        for &(next_rank, rank, number) in others.iter() {
            let before = next_ranks[rest.clone()].iter().take_while(|&&own| own < next_rank).count();
            add(main_tail, rest.start..rest.start + before);
            add(equal[number as usize], rank as usize..rank as usize + 1);
            rest.start += before;
        }
        add(main_tail, rest);
        open.into_iter()
            .for_each(|stretch| visit(&Stretch { last_depth: equal[equal.len() - 1].shared as usize, ..stretch }));
    }
}
