//! Sorts the suffixes of near copies, by the prefix-free parsing of Boucher and others (2019).
//!
//! In a thousand strains, each suffix shares thousands of letters with a thousand others, and comparing them is slow.
//! So the text is cut into overlapping *phrases* wherever a short window has a rare hash value. Copies are cut alike, so
//! few phrases are distinct. No tail of a phrase starts another, so two suffixes are ordered by the rest of their first
//! phrases, and if those are equal, by the suffixes that start at their next phrases. Both orders are small, and
//! `leaves` merges them without reading the text.

mod leaves;
mod occurrences;
mod parse;
mod tails;
mod tally;

use std::ops::Range;

use rayon::prelude::*;

use super::Layout;
use super::assemble::Assembler;
use super::keys::Divergence;
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::scratch::Scratch;
use crate::sequence::Text;
use crate::transform::{Run, RunList};
use crate::tree::Totals;
use leaves::Stretch;
use occurrences::Occurrences;
use parse::{Parse, Phrase};
use tails::Tail;
use tally::Tally;

/// The leaves that one thread takes at a time, and that all take before they are handed on.
const CHUNK: usize = if cfg!(test) { 20 } else { 1 << 15 };
const WAVE: usize = 32 * CHUNK;

pub(super) struct Copies<'a> {
    text: &'a Text<'a>,
    /// The letters that each phrase shares with the next.
    overlap: usize,
    phrases: Vec<Phrase>,
    tails: Vec<Tail>,
    occurrences: Occurrences,
}

impl<'a> Copies<'a> {
    /// Returns `None` unless the text is mostly copies, and its phrases fit in memory.
    pub fn find(
        text: &'a Text<'a>,
        layout: Layout,
        scratch: &Scratch,
        progress: &dyn Progress,
    ) -> Result<Option<Self>> {
        let Some(parse) = Parse::new(text, layout, progress)? else { return Ok(None) };
        progress.begin("sorting phrases", None);
        let tails = tails::sort(text, &parse, layout, scratch, progress)?;
        let occurrences = Occurrences::sort(text, &parse, &tails, progress)?;
        Ok(Some(Self { text, overlap: parse.overlap, phrases: parse.phrases, tails, occurrences }))
    }

    /// Gives all leaves to the assembler.
    pub fn assemble(&self, assembler: &mut Assembler<'_>, progress: &dyn Progress) -> Result<()> {
        // Two occurrences of a phrase diverge at the same letters, whichever tail they are read from.
        let Occurrences { starts, shared, .. } = &self.occurrences;
        let codes_of = |(pair, &depth): (&[usize], &u32)| {
            let Divergence { left, right, .. } = Divergence::at(self.text, pair[0], pair[1], depth as usize);
            (left, right)
        };
        let codes: Vec<_> = starts.par_windows(2).zip(shared.values()).map(codes_of).collect();
        let list = |tails: Range<usize>| {
            let (mut starts, mut inner, mut last) = (Vec::new(), Vec::new(), None);
            self.for_each_stretch(tails, |stretch| {
                let first = starts.len();
                starts.extend(self.starts(stretch));
                inner.extend(last.map(|depth| Divergence::at(self.text, starts[first - 1], starts[first], depth)));
                let own = &codes[stretch.occurrences.start..stretch.occurrences.end - 1];
                inner.extend(own.iter().zip(self.depths(stretch)).map(|(&(left, right), depth)| Divergence {
                    depth,
                    left,
                    right,
                }));
                last = Some(stretch.last_depth);
            });
            (starts, inner, last.unwrap_or(0))
        };
        self.in_chunks(progress, list, |(starts, inner, last_depth)| {
            assembler.prepend_leaf(starts[inner.len()], last_depth)?;
            assembler.prepend_leaves(&starts[..inner.len()], &inner).map(|()| true)
        })
    }

    /// The runs of the transform, unless they are over `max_runs`. It holds no more than a wave of leaves.
    pub fn runs(&self, max_runs: usize, progress: &dyn Progress) -> Result<Option<(RunList, Totals)>> {
        let list = |tails: Range<usize>| {
            let (mut runs, mut tally) = (RunList::default(), Tally::default());
            self.for_each_stretch(tails, |stretch| {
                self.push_runs(stretch, &mut runs);
                self.depths(stretch).for_each(|depth| tally.push(depth));
            });
            (runs, tally)
        };
        let (mut lists, mut tallies, mut count) = (Vec::new(), Vec::new(), 0);
        self.in_chunks(progress, list, |(mut runs, tally)| {
            // The last run of a chunk may go on in the next.
            count += runs.0.len() - 1;
            runs.0.shrink_to_fit();
            lists.push(runs);
            tallies.push(tally);
            Ok(count <= max_runs)
        })?;
        let (runs, tally) = (RunList::join(lists.into_iter().rev()), Tally::join(tallies.into_iter().rev()));
        let totals = Totals::new(self.text, tally.shared_letters, tally.deepest, tally.nodes);
        Ok((count <= max_runs && runs.0.len() <= max_runs).then_some((runs, totals)))
    }

    fn push_runs(&self, stretch: &Stretch, runs: &mut RunList) {
        let Tail { phrase, offset, .. } = stretch.tail;
        let mut starts = self.starts(stretch);
        if offset == 0 {
            return starts.for_each(|start| {
                runs.push(Run { code: self.text.code_before(start), leaves: 1, first: start, last: start })
            });
        }
        let code = self.text.word(self.phrases[phrase as usize].start + offset as usize - 1, 1).get(0);
        let first = starts.next().unwrap_or(0);
        runs.push(Run { code, leaves: stretch.occurrences.len(), first, last: starts.next_back().unwrap_or(first) });
    }

    /// Has threads `make` something of each chunk of tails, and hands those to `take` from the last to the first, for
    /// as long as it returns true.
    fn in_chunks<T: Send>(
        &self,
        progress: &dyn Progress,
        make: impl Fn(Range<usize>) -> T + Sync,
        mut take: impl FnMut(T) -> Result<bool> + Send,
    ) -> Result<()> {
        progress.begin("sorting suffixes", Some(self.text.letter_counts().iter().sum::<usize>() as u64));
        let (mut end, mut waiting) = (self.tails.len(), Vec::new());
        while end > 0 || !waiting.is_empty() {
            check_cancelled(progress)?;
            let (mut wave, mut leaves) = (Vec::new(), 0);
            while end > 0 && (leaves < WAVE || wave.len() < rayon::current_num_threads()) {
                let (start, count) = self.chunk_before(end);
                wave.push(start..end);
                (end, leaves) = (start, leaves + count);
            }
            let (goes_on, made) = rayon::join(
                || waiting.into_iter().try_fold(true, |goes_on, made| Ok::<_, crate::Error>(goes_on && take(made)?)),
                || wave.into_par_iter().with_max_len(1).map(&make).collect(),
            );
            if !goes_on? {
                break;
            }
            progress.advance(leaves as u64);
            waiting = made;
        }
        Ok(())
    }

    /// Where the chunk of tails that ends at `end` starts, and its number of leaves. Equal tails stay together.
    fn chunk_before(&self, end: usize) -> (usize, usize) {
        let (mut start, mut leaves) = (end, 0);
        while start > 0 && (leaves < CHUNK || self.equals_next(start - 1)) {
            start -= 1;
            leaves += self.occurrences.of_phrase(self.tails[start].phrase).len();
        }
        (start, leaves)
    }
}
