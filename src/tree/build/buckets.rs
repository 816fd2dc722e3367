//! Deals suffixes into buckets by their first letters.

use std::ops::Range;

use rayon::prelude::*;

use super::keys::Key;
use crate::column::zeroed_on_huge_pages;
use crate::sequence::Text;

/// The size of each bucket. A suffix too short for the prefix goes in the last that it could start.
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
    /// For each stretch, its suffixes as offsets into it, and where each bucket of them ends.
    hands: Vec<(Vec<u32>, Vec<u32>)>,
}

impl<'a> Buckets<'a> {
    pub fn count(text: &'a Text<'a>, suffixes_per_bucket: usize) -> Self {
        let (length, width) = (text.length(), text.alphabet().width());
        // A byte of protein or prose tells about four bits.
        let letters = (length / suffixes_per_bucket).max(1).ilog2() as usize / width.min(4);
        let prefix_bits = (letters * width).clamp(width, 16);
        let step = length.div_ceil(rayon::current_num_threads()).clamp(1, u32::MAX as usize);
        let mut buckets = Self { text, prefix_bits, stretches: Vec::new(), sizes: Vec::new() };
        let count = |start: usize| {
            let (stretch, mut sizes) = (start..length.min(start + step), vec![0; 1 << prefix_bits]);
            buckets.scan(stretch.clone(), |_, bucket| sizes[bucket] += 1);
            (stretch, sizes)
        };
        buckets.stretches = (0..length).into_par_iter().step_by(step).map(count).collect();
        let size = |bucket: usize| buckets.stretches.iter().map(|(_, sizes)| sizes[bucket] as usize).sum();
        buckets.sizes = (0..1 << prefix_bits).map(size).collect();
        buckets
    }

    /// Visits each known letter of `stretch` with its bucket, from the last to the first.
    #[inline(always)]
    fn scan(&self, stretch: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        let (text, width) = (*self.text, self.text.alphabet().width());
        let top = self.prefix_bits - width;
        for segment in text.segments_meeting(stretch.clone()).rev() {
            let part = segment.start.max(stretch.start)..segment.end.min(stretch.end);
            let mut bucket = Key::new(&text, part.end, segment.end - part.end).prefix(self.prefix_bits);
            for (start, code) in part.clone().rev().zip(text.word(part.start, part.len()).codes().rev()) {
                bucket = bucket >> width | usize::from(code) << top;
                visit(start, bucket);
            }
        }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.sizes.len()
    }

    pub fn total(&self) -> usize {
        self.sizes.iter().sum()
    }

    /// Cuts `buckets` into groups of at most `most` suffixes or else of one bucket, last first.
    pub fn groups(&self, mut buckets: Range<usize>, most: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let end = buckets.end;
            let mut size = self.sizes[buckets.next_back()?];
            while !buckets.is_empty() && size + self.sizes[buckets.end - 1] <= most {
                buckets.end -= 1;
                size += self.sizes[buckets.end];
            }
            Some(buckets.end..end)
        })
    }

    /// One pass over the text.
    pub fn deal(&self, buckets: Range<usize>) -> Dealt<'_> {
        let deal_stretch = |(stretch, sizes): &(Range<usize>, Vec<u32>)| {
            let mut total = 0;
            let start_of = |size: &u32| {
                total += size;
                total - size
            };
            let mut next: Vec<u32> = sizes[buckets.clone()].iter().map(start_of).collect();
            let mut offsets = zeroed_on_huge_pages(total as usize);
            self.scan(stretch.clone(), |start, bucket| {
                if let Some(next) = next.get_mut(bucket.wrapping_sub(buckets.start)) {
                    offsets[*next as usize] = (start - stretch.start) as u32;
                    *next += 1;
                }
            });
            (offsets, next)
        };
        Dealt { buckets: self, first: buckets.start, hands: self.stretches.par_iter().map(deal_stretch).collect() }
    }
}

impl Dealt<'_> {
    pub fn prefix_letters(&self) -> usize {
        self.buckets.prefix_bits / self.buckets.text.alphabet().width()
    }

    pub fn size(&self, bucket: usize) -> usize {
        self.buckets.sizes[bucket]
    }

    /// Where the suffixes of a bucket start, in descending order.
    pub fn starts(&self, bucket: usize) -> impl Iterator<Item = usize> {
        self.buckets.stretches.iter().zip(&self.hands).rev().flat_map(move |((stretch, sizes), (offsets, ends))| {
            let end = ends[bucket - self.first] as usize;
            offsets[end - sizes[bucket] as usize..end].iter().map(|&offset| stretch.start + offset as usize)
        })
    }
}
