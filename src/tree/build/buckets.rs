//! Distributes, or *deals*, suffixes into buckets by their first letters.

use std::ops::Range;

use rayon::prelude::*;

use super::keys::Key;
use crate::column::{WINDOW_BITS, zeroed_on_huge_pages};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{Text, first_on_top};

/// A scan of the text checks for cancellation after this many letters.
const LETTERS_PER_CHECK: usize = 1 << 20;

/// The size of each bucket. A suffix shorter than the prefix goes into the last bucket whose prefix starts with it.
pub(super) struct Buckets<'a> {
    text: &'a Text<'a>,
    prefix_bits: usize,
    /// Each stretch of the text, which one thread scans, with its share of each bucket.
    stretches: Vec<(Range<usize>, Vec<u32>)>,
    sizes: Vec<usize>,
}

/// The suffixes of a range of buckets.
pub(super) struct Dealt<'a> {
    buckets: &'a Buckets<'a>,
    first: usize,
    /// For each stretch, its suffixes and where each bucket of them ends. A suffix is stored as the 32 bits of letters
    /// after its prefix, followed by its offset in the stretch. That saves the sorter from reading the text.
    by_stretch: Vec<(Vec<u64>, Vec<u32>)>,
}

impl<'a> Buckets<'a> {
    pub fn count(text: &'a Text<'a>, suffixes_per_bucket: usize, progress: &dyn Progress) -> Result<Self> {
        let (length, width) = (text.length(), text.alphabet().width());
        // A letter of protein or prose carries about four bits of information.
        let letters = (length / suffixes_per_bucket).max(1).ilog2() as usize / width.min(4);
        let prefix_bits = (letters * width).clamp(width, 16);
        let step = length.div_ceil(rayon::current_num_threads()).clamp(1, u32::MAX as usize);
        let mut buckets = Self { text, prefix_bits, stretches: Vec::new(), sizes: Vec::new() };
        let count = |start: usize| {
            let (stretch, mut sizes) = (start..length.min(start + step), vec![0; 1 << prefix_bits]);
            for first in stretch.clone().step_by(LETTERS_PER_CHECK) {
                check_cancelled(progress)?;
                let piece = first..stretch.end.min(first + LETTERS_PER_CHECK);
                buckets.scan(piece, |_, letters| sizes[(letters >> (64 - prefix_bits)) as usize] += 1);
            }
            Ok((stretch, sizes))
        };
        buckets.stretches = (0..length).into_par_iter().step_by(step).map(count).collect::<Result<_>>()?;
        let size = |bucket: usize| buckets.stretches.iter().map(|(_, sizes)| sizes[bucket] as usize).sum();
        buckets.sizes = (0..1 << prefix_bits).map(size).collect();
        Ok(buckets)
    }

    /// Visits each known letter of `stretch`, from the last to the first, with the letters from
    /// there on as a [`Key`] has them.
    #[inline(always)]
    fn scan(&self, stretch: Range<usize>, visit: impl FnMut(usize, u64)) {
        if self.text.alphabet().width() == 2 {
            self.scan_as::<2>(stretch, visit)
        } else {
            self.scan_as::<8>(stretch, visit)
        }
    }

    #[inline(always)]
    fn scan_as<const WIDTH: usize>(&self, stretch: Range<usize>, mut visit: impl FnMut(usize, u64)) {
        for segment in self.text.segments_meeting(stretch.clone()).rev() {
            let (first, mut end) = (segment.start.max(stretch.start), segment.end.min(stretch.end));
            let mut letters = Key::new(self.text, end, segment.end - end).0;
            while end > first {
                let count = (end - first).min(WINDOW_BITS / WIDTH);
                let mut window = first_on_top(self.text.window(end - count), WIDTH) >> (64 - count * WIDTH);
                for _ in 0..count {
                    letters = letters >> WIDTH | window << (64 - WIDTH);
                    window >>= WIDTH;
                    end -= 1;
                    visit(end, letters);
                }
            }
        }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.sizes.len()
    }

    pub fn total(&self) -> usize {
        self.sizes.iter().sum()
    }

    pub fn size(&self, bucket: usize) -> usize {
        self.sizes[bucket]
    }

    /// Appends the start and the first letters of each suffix of `bucket` that starts in `stretch`.
    pub fn gather(&self, bucket: usize, stretch: Range<usize>, suffixes: &mut Vec<(usize, u64)>) {
        self.scan(stretch, |start, letters| {
            if (letters >> (64 - self.prefix_bits)) as usize == bucket {
                suffixes.push((start, letters));
            }
        });
    }

    /// Splits `buckets` into groups of at most `limit` suffixes, last group first. A larger bucket is a group by
    /// itself.
    pub fn groups(&self, mut buckets: Range<usize>, limit: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let end = buckets.end;
            let mut size = self.sizes[buckets.next_back()?];
            while !buckets.is_empty() && size + self.sizes[buckets.end - 1] <= limit {
                buckets.end -= 1;
                size += self.sizes[buckets.end];
            }
            Some(buckets.end..end)
        })
    }

    /// Collects the suffixes of `buckets` in one pass over the text.
    pub fn deal(&self, buckets: Range<usize>, progress: &dyn Progress) -> Result<Dealt<'_>> {
        const BLOCK: usize = 1024;
        let deal_stretch = |(stretch, sizes): &(Range<usize>, Vec<u32>)| {
            let mut total = 0;
            let start_of = |size: &u32| {
                total += size;
                total - size
            };
            let mut next: Vec<u32> = sizes[buckets.clone()].iter().map(start_of).collect();
            let mut suffixes = zeroed_on_huge_pages(total as usize);
            // Whether a suffix is wanted is unpredictable, so the wanted are gathered without a branch.
            let (mut wanted, bits) = ([(0, 0); BLOCK], self.prefix_bits);
            for first in stretch.clone().step_by(BLOCK).rev() {
                if (first - stretch.start).is_multiple_of(LETTERS_PER_CHECK) {
                    check_cancelled(progress)?;
                }
                let mut count = 0;
                self.scan(first..stretch.end.min(first + BLOCK), |start, letters| {
                    wanted[count % BLOCK] = (start, letters);
                    count += usize::from(((letters >> (64 - bits)) as usize).wrapping_sub(buckets.start) < next.len());
                });
                for &(start, letters) in &wanted[..count] {
                    let next = &mut next[(letters >> (64 - bits)) as usize - buckets.start];
                    suffixes[*next as usize] = letters << bits >> 32 << 32 | (start - stretch.start) as u64;
                    *next += 1;
                }
            }
            Ok((suffixes, next))
        };
        let by_stretch = self.stretches.par_iter().map(deal_stretch).collect::<Result<_>>()?;
        Ok(Dealt { buckets: self, first: buckets.start, by_stretch })
    }
}

impl Dealt<'_> {
    pub fn prefix_letters(&self) -> usize {
        self.buckets.prefix_bits / self.buckets.text.alphabet().width()
    }

    pub fn size(&self, bucket: usize) -> usize {
        self.buckets.sizes[bucket]
    }

    /// The number of bits of letters that are stored with each dealt suffix.
    pub fn key_bits(&self) -> usize {
        self.buckets.prefix_bits + 32
    }

    /// The start and the first letters of each suffix of a bucket, in descending order of starts.
    pub fn suffixes(&self, bucket: usize) -> impl Iterator<Item = (usize, u64)> {
        let bits = self.buckets.prefix_bits;
        self.buckets.stretches.iter().zip(&self.by_stretch).rev().flat_map(
            move |((stretch, sizes), (suffixes, ends))| {
                let end = ends[bucket - self.first] as usize;
                let unpack = move |&suffix: &u64| {
                    (stretch.start + suffix as u32 as usize, (bucket as u64) << (64 - bits) | suffix >> bits)
                };
                suffixes[end - sizes[bucket] as usize..end].iter().map(unpack)
            },
        )
    }
}
