//! Finds the hits near the origin of a circular record, where its end is joined to its start.

use super::matcher::Matcher;
use super::span::Span;
use super::stretch::Stretch;
use crate::sequence::{PackedWords, Region, Text};

/// Whether a hit starts so near an end of its record that joining the ends could change it.
pub(super) fn is_near_origin(text: &Text<'_>, region: Region, reach: usize) -> bool {
    region.start <= reach || region.start + reach > text.record(region.record).region.end
}

/// The hits that start near the origin of each record, in order. No hit is longer than its record.
pub(super) fn hits_near_origins<'a>(
    text: &'a Text<'a>,
    matcher: &'a Matcher,
    reach: usize,
    span_unknown: bool,
) -> impl Iterator<Item = Span> {
    text.records().filter(|record| record.region.end > 0).flat_map(move |record| {
        let offsets = text.offsets(record.region);
        // A margin on both sides gives each start the same neighbouring letters that it has on the circle.
        let (length, margin) = (offsets.len().max(1), 2 * reach);
        let starts = length.min(2 * reach);
        let first = length - (reach + margin) % length;
        let around: Vec<usize> =
            (first..first + starts + 2 * margin).map(|offset| offsets.start + offset % length).collect();

        let (mut hits, mut before) = (Vec::new(), 0);
        for run in around.split(|&position| !span_unknown && !text.is_known(position)) {
            let codes =
                PackedWords::of_codes(text.alphabet(), run.iter().map(|&position| text.word(position, 1).code(0)));
            let is_known: Vec<bool> = run.iter().map(|&position| text.is_known(position)).collect();
            for span in matcher
                .scan(Stretch::listed(codes.whole(), &is_known))
                .filter(|span| (margin..margin + starts).contains(&(before + span.start)) && span.length <= length)
            {
                hits.push(Span { start: run[span.start], ..span });
            }
            before += run.len() + 1;
        }
        hits.sort_unstable();
        hits
    })
}
