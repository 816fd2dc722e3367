//! The hits of a pattern. They are listed only on demand, and can often be counted without listing them.

use std::ops::Range;

use itertools::merge;
use smallvec::SmallVec;

use super::matcher::Matcher;
use super::span::Span;
use super::stretch::Stretch;
use super::{SearchOptions, circular};
use crate::column::Unsorted;
use crate::regions::Coverage;
use crate::sequence::{Alphabet, Position, Query, RecordId, Region, Strand, Text, complement};
use crate::strings::{Alignment, align_similar};
use crate::tree::Tree;

/// One place where a pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// Where it lies on the forward strand. Across the origin of a circular record, its end is
    /// past the record's.
    pub region: Region,
    /// The strand on which the pattern reads.
    pub strand: Strand,
    /// The number of differences from the pattern.
    pub distance: usize,
}

impl Hit {
    #[inline(always)]
    pub(super) fn of(text: &Text<'_>, Span { start, strand, length, distance }: Span) -> Self {
        Self { region: text.locate(Position(start)).spanning(length), strand, distance: distance as usize }
    }

    /// The letters of the DNA `query` that gave this hit as they read on the forward strand, and
    /// the CIGAR of their alignment with `text`, as SAM has them.
    pub fn align(&self, text: &Text<'_>, query: Query<'_>) -> (Vec<u8>, String) {
        let mut letters = Alphabet::Dna.normalize(query.letters);
        if self.strand == Strand::Reverse {
            letters = letters.into_iter().rev().map(complement).collect();
        }
        let record = text.offsets(text.record(self.region.record).region);
        let (offsets, length) = (text.offsets(self.region), self.region.end + 1 - self.region.start);
        let found = if text.holds(offsets.clone()) && offsets.len() == length {
            text.word(offsets.start, length).letters(Alphabet::Dna)
        } else {
            let positions =
                (0..length).map(|offset| record.start + (self.region.start - 1 + offset) % record.len().max(1));
            positions
                .map(
                    |position| {
                        if text.is_known(position) { Alphabet::Dna.letter(text.word(position, 1).code(0)) } else { 0 }
                    },
                )
                .collect()
        };
        let has_codes = !query.is_read && !letters.iter().all(|letter| matches!(letter, b'A' | b'C' | b'G' | b'T'));
        let agree = |row: usize, column: usize| {
            let (found, letter) = (found.get(row).copied().unwrap_or(0), letters[column]);
            found == letter
                || (has_codes && Alphabet::Dna.meanings(letter).is_some_and(|meanings| meanings.contains(&found)))
        };
        if length == letters.len() && (0..length).filter(|&place| !agree(place, place)).count() == self.distance {
            return (letters, format!("{length}M"));
        }
        let cigar =
            Alignment { distance: self.distance, operations: align_similar(length, letters.len(), agree) }.cigar();
        (letters, cigar)
    }

    fn sort_key(&self) -> (RecordId, usize, Strand, usize, usize) {
        (self.region.record, self.region.start, self.strand, self.region.end, self.distance)
    }
}

/// By record, start, strand and end.
impl Ord for Hit {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.sort_key().cmp(&other.sort_key())
    }
}

impl PartialOrd for Hit {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// All the hits of one pattern.
#[derive(Clone, Debug)]
pub struct Hits<'t> {
    tree: &'t Tree<'t>,
    length: usize,
    /// Ranges of leaves that are all hits, each with its strand and distance.
    leaves: SmallVec<[(Range<usize>, Strand, u32); 2]>,
    inexact: Option<Box<Inexact>>,
    /// Whether both strands were asked for and the pattern is its own reverse complement, so that each hit on the
    /// forward strand stands for both.
    pub(super) is_palindrome: bool,
    /// Hits outside these regions are left out.
    within: Option<&'t Coverage>,
}

#[derive(Clone, Debug)]
struct Inexact {
    matcher: Matcher,
    /// The hits that the tree gave, or `None` if the text must be scanned for them.
    spans: Option<Vec<Span>>,
    is_circular: bool,
    span_unknown: bool,
}

impl<'t> Hits<'t> {
    pub(super) fn none(tree: &'t Tree<'t>, length: usize) -> Self {
        Self { tree, length, leaves: SmallVec::new(), inexact: None, is_palindrome: false, within: None }
    }

    pub(super) fn of(tree: &'t Tree<'t>, matcher: Matcher, options: &SearchOptions) -> Self {
        let has_unknown = tree.leaf_count() < tree.text().length();
        let span_unknown = options.span_unknown && options.differences.most() > 0 && has_unknown;
        Self {
            inexact: Some(Box::new(Inexact {
                spans: matcher.look_up(tree, span_unknown),
                matcher,
                is_circular: options.circular,
                span_unknown,
            })),
            ..Self::none(tree, 0)
        }
    }

    /// Keeps only the hits that lie wholly inside one of these regions.
    pub(crate) fn limit_to(&mut self, regions: &'t Coverage) {
        self.within = Some(regions);
    }

    #[inline]
    pub(super) fn add(&mut self, ranks: Range<usize>, strand: Strand, distance: usize) {
        let distance = distance as u32;
        match self.leaves.last_mut() {
            Some(last) if (last.0.start, last.1, last.2) == (ranks.end, strand, distance) => last.0.start = ranks.start,
            _ => self.leaves.push((ranks, strand, distance)),
        }
    }

    /// The number of hits. It takes constant time for an exact pattern. Otherwise it may have to list the hits.
    ///
    /// ```
    /// use bustree::search::{SearchOptions, search};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// assert_eq!(search(&tree, "AATC", &SearchOptions::default())?.count(), 2);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn count(&self) -> usize {
        self.known_count().unwrap_or_else(|| self.iter().count())
    }

    /// The number of hits, if it is known without listing them. It does not visit the hits.
    #[inline]
    pub fn known_count(&self) -> Option<usize> {
        self.known_count_anywhere().filter(|&count| self.within.is_none() || count == 0)
    }

    /// Likewise, with the hits outside the regions.
    #[inline]
    pub(crate) fn known_count_anywhere(&self) -> Option<usize> {
        match self.inexact.as_deref() {
            None => Some(self.leaves.iter().map(|(ranks, ..)| ranks.len()).sum()),
            Some(Inexact { spans, is_circular, .. }) => spans.as_ref().filter(|_| !is_circular).map(Vec::len),
        }
    }

    /// Lists the hits by record, start and strand. It takes the time to sort them, and at most a few bits of memory
    /// for each letter of the text.
    ///
    /// ```
    /// use bustree::search::{SearchOptions, search};
    /// use bustree::sequence::Strand;
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let hits = search(&tree, "AATC", &SearchOptions::default())?;
    /// let found: Vec<_> = hits.iter().map(|hit| (hit.region.start, hit.strand)).collect();
    /// assert_eq!(found, [(1, Strand::Reverse), (8, Strand::Reverse)]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = Hit> {
        let Self { tree, length, .. } = *self;
        // Each hit is sorted as one integer, made of its position, its strand and its distance.
        let distance_bits =
            self.leaves.iter().map(|&(.., distance)| u32::BITS - distance.leading_zeros()).max().unwrap_or(0);
        let count = self.leaves.iter().map(|(ranks, ..)| ranks.len()).sum();
        let mut keys = Unsorted::new(count, (2 * tree.text().length()) << distance_bits);
        let tagged = self.leaves.iter().map(|(ranks, strand, distance)| {
            (ranks.clone(), usize::from(*strand == Strand::Reverse) << distance_bits | *distance as usize)
        });
        tree.visit_leaves(tagged, |start, tag| keys.push(start << 1 << distance_bits | tag));
        let mut keys = keys.finish();
        let mut inexact = self.inexact.as_ref().map(|inexact| inexact.hits(tree.text()));
        let all = std::iter::from_fn(move || {
            let Some(key) = keys.next() else { return inexact.as_mut()?.next() };
            Some(Hit {
                region: tree.text().locate(Position(key >> distance_bits >> 1)).spanning(length),
                strand: if key >> distance_bits & 1 == 0 { Strand::Forward } else { Strand::Reverse },
                distance: key & ((1 << distance_bits) - 1),
            })
        });
        all.filter(|hit| {
            self.within.is_none_or(|regions| {
                regions.holds(hit.region, hit.strand)
                    || (self.is_palindrome && regions.holds(hit.region, Strand::Reverse))
            })
        })
    }
}

impl Inexact {
    fn hits<'a>(&'a self, text: &'a Text<'a>) -> Box<dyn Iterator<Item = Hit> + 'a> {
        let stretches: Box<dyn Iterator<Item = Stretch<'a>>> = match self.spans {
            Some(_) => Box::new(std::iter::empty()),
            None if self.span_unknown => {
                let records =
                    text.records().map(|record| text.offsets(record.region)).filter(|offsets| !offsets.is_empty());
                Box::new(records.map(|offsets| Stretch::record_at(text, offsets.start).whole()))
            }
            None => {
                let text = text.whole();
                Box::new(text.segments().map(move |segment| Stretch::known(text.word(segment.start, segment.len()))))
            }
        };
        let scanned = stretches.flat_map(|stretch| self.matcher.scan(stretch));
        let hits = self.spans.iter().flatten().copied().chain(scanned).map(|span| Hit::of(text, span));
        let Some(reach) = self.matcher.reach().filter(|_| self.is_circular) else { return Box::new(hits) };
        let inner = hits.filter(move |hit| !circular::is_near_origin(text, hit.region, reach));
        let near_origins = circular::hits_near_origins(text, &self.matcher, reach, self.span_unknown);
        Box::new(merge(inner, near_origins.map(|span| Hit::of(text, span))))
    }
}
