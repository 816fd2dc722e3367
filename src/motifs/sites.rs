//! Finds the sites of the finished motifs in the whole text.

use std::ops::Range;

use rayon::prelude::*;

use super::sample::{PADDING, Placement, UNKNOWN, unpack};
use super::scanner::{Scanner, without_overlaps};
use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Text;

/// The starts that one thread takes at a time.
const CHUNK: usize = 1 << 18;

/// Sites this near each other may belong to one element.
const NEAR: usize = 100;

/// The sites of one motif by their offsets in the text, in order and with their scores.
pub(super) struct TextSites {
    pub sites: Vec<(Placement, f32)>,
    pub length: usize,
}

/// The sites of each scanner above its threshold. Where sites overlap, the earlier motif's is kept, or of one motif
/// the better.
pub(super) fn find_all(text: &Text<'_>, motifs: &[(Scanner, f32)], progress: &dyn Progress) -> Result<Vec<TextSites>> {
    let in_chunk = |first: usize| {
        check_cancelled(progress)?;
        let (starts, mut found) = (first..text.length().min(first + CHUNK), vec![Vec::new(); motifs.len()]);
        let mut codes = Vec::new();
        for segment in text.segments_meeting(starts.clone()) {
            let letters = segment.start.max(starts.start)..segment.end.min(starts.end + PADDING);
            codes.clear();
            codes.resize(letters.len() + PADDING, UNKNOWN);
            unpack(text, letters.clone(), &mut codes);
            let own_starts = letters.end.min(starts.end).saturating_sub(letters.start);
            for ((scanner, threshold), found) in motifs.iter().zip(&mut found) {
                let in_text =
                    |(site, score): (Placement, f32)| (Placement { start: letters.start + site.start, ..site }, score);
                found.extend(scanner.sites_above(&codes, 0..own_starts, *threshold).into_iter().map(in_text));
            }
        }
        progress.advance(starts.len() as u64);
        Ok(found)
    };
    progress.begin("finding sites", Some(text.length() as u64));
    let mut chunks: Vec<_> = (0..text.length().div_ceil(CHUNK))
        .into_par_iter()
        .map(|chunk| in_chunk(chunk * CHUNK))
        .collect::<Result<_>>()?;
    let mut all: Vec<TextSites> = Vec::new();
    for (index, (scanner, _)) in motifs.iter().enumerate() {
        let length = scanner.weights.len();
        let mut sites: Vec<_> = chunks.iter_mut().flat_map(|chunk| std::mem::take(&mut chunk[index])).collect();
        sites.retain(|(site, _)| !all.iter().any(|earlier| earlier.meets(site.start..site.start + length)));
        all.push(TextSites { sites: without_overlaps(sites, length), length });
    }
    Ok(all)
}

impl TextSites {
    fn meets(&self, offsets: Range<usize>) -> bool {
        let next = self.sites.partition_point(|(site, _)| site.start + self.length <= offsets.start);
        self.sites.get(next).is_some_and(|(site, _)| site.start < offsets.end)
    }

    /// Whether most of these sites lie near one of `other`, and far more of them than would by chance.
    pub fn lie_beside(&self, other: &Self, text: &Text<'_>) -> bool {
        let is_near = |site: &Placement| {
            let record = text.record_offsets_at(site.start);
            other.meets(
                site.start.saturating_sub(NEAR).max(record.start)..(site.start + self.length + NEAR).min(record.end),
            )
        };
        let share = self.sites.iter().filter(|(site, _)| is_near(site)).count() as f64 / self.sites.len().max(1) as f64;
        let by_chance = (other.sites.len() * (2 * NEAR + self.length + other.length)) as f64 / text.length() as f64;
        share > 0.5 && share > 3.0 * by_chance
    }
}
