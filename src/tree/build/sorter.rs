//! Sorts suffixes by one machine word of their letters, which settles most of them.
//!
//! A suffix that ends comes after those that go on, and of two equal suffixes the later comes first.

use std::cmp::Reverse;

use super::Layout;
use super::keys::{Divergence, Key, Suffix};
use super::ties::{self, CommonPrefixes};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Text;

/// Sorted suffixes, in buffers that serve one bucket after another.
pub(super) struct Sorter {
    pub suffixes: Vec<Suffix>,
    /// Where each suffix diverges from the one before it. The first entry is unused.
    pub divergences: Vec<Divergence>,
    spare: Vec<Suffix>,
    /// Whether the ends of segments are prefetched, because they are too many to stay in the cache.
    prefetches_segments: bool,
}

impl Sorter {
    pub fn new(text: &Text<'_>, layout: Layout) -> Self {
        let prefetches_segments = text.segment_count() > layout.max_cached_segments;
        Self { suffixes: Vec::new(), divergences: Vec::new(), spare: Vec::new(), prefetches_segments }
    }

    /// Sorts `suffixes`. Each is a start and the first letters as a [`Key`] has them, of which `key_bits` bits are
    /// valid. The keys are overwritten.
    pub fn sort(
        &mut self,
        text: &Text<'_>,
        suffixes: impl Iterator<Item = (usize, u64)>,
        key_bits: usize,
        prefixes: &impl CommonPrefixes,
        progress: &dyn Progress,
    ) -> Result<()> {
        check_cancelled(progress)?;

        let (text, width) = (*text, text.alphabet().width());
        self.suffixes.clear();
        let key_of = |start, letters| Key::of_bits(letters, ((text.segment_end(start) - start) * width).min(key_bits));
        if self.prefetches_segments {
            suffixes.for_each(|(start, letters)| self.suffixes.push(Suffix { key: Key(letters), start }));
            for slot in 0..self.suffixes.len() {
                let [near, far] =
                    [12, 24].map(|ahead| self.suffixes.get(slot + ahead).map_or(0, |suffix| suffix.start));
                text.prefetch_segments(near, far);
                let Suffix { key, start } = &mut self.suffixes[slot];
                *key = key_of(*start, key.0);
            }
        } else {
            suffixes.for_each(|(start, letters)| self.suffixes.push(Suffix { key: key_of(start, letters), start }));
        }
        check_cancelled(progress)?;
        sort_by_key(&mut self.suffixes, &mut self.spare);
        check_cancelled(progress)?;

        self.divergences.clear();
        self.divergences.push(Divergence::default());
        self.divergences
            .extend(self.suffixes.array_windows().map(|[left, right]| left.key.divergence(right.key, width)));

        // Finding all the ties first lets their cache misses overlap.
        let mut first = 0;
        let mut groups = Vec::new();
        for tied in self.suffixes.chunk_by(|left, right| left.key == right.key) {
            if tied.len() > 1 {
                tied.iter().for_each(|suffix| text.prefetch(suffix.start + key_bits / width));
                groups.push(first..first + tied.len());
            }
            first += tied.len();
        }
        let mut pending = Vec::new();
        for (done, group) in (1usize..).zip(groups) {
            if done.is_multiple_of(1 << 12) {
                check_cancelled(progress)?;
            }

            let tied = &mut self.suffixes[group.clone()];
            if tied[0].key.letter_bits() < key_bits {
                tied.sort_unstable_by_key(|suffix| Reverse(suffix.start));
            } else {
                ties::settle(
                    &text,
                    prefixes,
                    tied,
                    &mut self.divergences[group],
                    key_bits / width,
                    &mut pending,
                    progress,
                )?;
            }
        }
        Ok(())
    }
}

/// Two counting passes order the bits that tell most keys apart, and comparisons do the rest.
fn sort_by_key(suffixes: &mut [Suffix], spare: &mut Vec<Suffix>) {
    const MAX_DIGIT_BITS: u32 = 11;
    if suffixes.len() < 256 {
        return suffixes.sort_unstable_by_key(|suffix| suffix.key);
    }
    let differing = suffixes.iter().fold(0, |bits, suffix| bits | (suffix.key.0 ^ suffixes[0].key.0));
    let digit_bits = (suffixes.len().ilog2() / 2 + 4).min(MAX_DIGIT_BITS);
    let low = (64 - differing.leading_zeros()).saturating_sub(2 * digit_bits);
    spare.resize(spare.len().max(suffixes.len()), Suffix::default());
    let spare = &mut spare[..suffixes.len()];

    let counting_pass = |from: &[Suffix], to: &mut [Suffix], shift: u32| {
        let digit =
            |suffix: &Suffix| (suffix.key.0 >> shift) as usize & ((1 << digit_bits) - 1) & ((1 << MAX_DIGIT_BITS) - 1);
        let mut next = [0usize; 1 << MAX_DIGIT_BITS];
        from.iter().for_each(|suffix| next[digit(suffix)] += 1);
        let mut total = 0;
        for next in &mut next[..1 << digit_bits] {
            total += std::mem::replace(next, total);
        }
        for suffix in from {
            let next = &mut next[digit(suffix)];
            to[*next] = *suffix;
            *next += 1;
        }
    };
    counting_pass(suffixes, spare, low);
    counting_pass(spare, suffixes, low + digit_bits);
    for run in suffixes.chunk_by_mut(|left, right| left.key.0 >> low == right.key.0 >> low).filter(|run| run.len() > 1)
    {
        run.sort_unstable_by_key(|suffix| suffix.key);
    }
}
