//! Regions with strands, merged so that no site lies in two.

use std::ops::Range;

use crate::sequence::{Region, Sequences, Strand, Strands, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StrandedRegion {
    pub region: Region,
    pub strand: Strand,
}

impl StrandedRegion {
    /// Where a `part` of this region's own sequence lies in its record, and what its `strand` is there.
    pub fn place(self, part: Region, strand: Strand) -> (Region, Strand) {
        let Region { start, end, .. } = self.region;
        match self.strand {
            Strand::Forward => {
                (Region { start: start + part.start - 1, end: start + part.end - 1, ..self.region }, strand)
            }
            Strand::Reverse => {
                (Region { start: end + 1 - part.end, end: end + 1 - part.start, ..self.region }, strand.opposite())
            }
        }
    }
}

/// The letters of each region as a record, read on the region's own strand.
pub(crate) fn sequences_of(text: &Text<'_>, regions: &[StrandedRegion]) -> Sequences {
    text.excerpt(regions.iter().map(|part| (text.offsets(part.region), part.strand)), b"region")
}

/// The parts of a text that some regions cover. Regions that only touch stay apart, so no site lies across their join.
#[derive(Debug)]
pub(crate) struct Coverage {
    /// Where the strand of a site does not matter, this has all the regions. Otherwise it has the forward ones.
    forward: Vec<StrandedRegion>,
    reverse: Vec<StrandedRegion>,
    strands: Strands,
}

impl Coverage {
    /// For sites on the forward strand alone, that is each region's own. Regions on opposite strands then share no
    /// site, and are not merged.
    pub fn new(regions: Vec<StrandedRegion>, strands: Strands) -> Self {
        let (forward, reverse) =
            regions.into_iter().partition(|part| strands == Strands::Both || part.strand == Strand::Forward);
        Self { forward: merged(forward), reverse: merged(reverse), strands }
    }

    /// The merged regions, by position.
    pub fn regions(&self) -> Vec<StrandedRegion> {
        itertools::merge(&self.forward, &self.reverse).copied().collect()
    }

    /// The offsets that are covered on either strand, in order and without overlaps.
    pub fn offsets(&self, text: &Text<'_>) -> Vec<Range<usize>> {
        merged(self.regions()).iter().map(|part| text.offsets(part.region)).collect()
    }

    /// Whether any site on the reverse strand of the text can be wanted.
    pub fn needs_reverse_strand(&self) -> bool {
        self.strands == Strands::Both || !self.reverse.is_empty()
    }

    /// Whether a site lies wholly inside a region, on a strand that is wanted there.
    pub fn holds(&self, site: Region, strand: Strand) -> bool {
        let regions =
            if self.strands == Strands::Both || strand == Strand::Forward { &self.forward } else { &self.reverse };
        let started =
            regions.partition_point(|part| (part.region.record, part.region.start) <= (site.record, site.start));
        regions[..started].last().is_some_and(|part| part.region.record == site.record && site.end <= part.region.end)
    }
}

/// A merged region is on the reverse strand only if all its parts are.
fn merged(mut regions: Vec<StrandedRegion>) -> Vec<StrandedRegion> {
    regions.sort_unstable();
    regions.dedup_by(|next, kept| {
        let overlaps = next.region.record == kept.region.record && next.region.start <= kept.region.end;
        if overlaps {
            kept.region.end = kept.region.end.max(next.region.end);
            kept.strand = kept.strand.min(next.strand);
        }
        overlaps
    });
    regions
}
