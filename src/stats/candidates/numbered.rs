//! The absent words of one length, found among all the words of that length.

use std::ops::Range;

use super::WordLimits;
use crate::bundle::Variants;
use crate::sequence::PackedWords;
use crate::stats::candidate_scorer::{Candidate, CandidateScorer};
use crate::stats::entry::{Source, numbered_code};

pub(in crate::stats) fn numbered(
    candidate_scorer: &mut CandidateScorer<'_>,
    limits: WordLimits,
    numbers: Range<usize>,
) {
    let length = limits.shortest;
    let (decoder, relation) = (candidate_scorer.shared.decoder, candidate_scorer.shared.scorer.options.relation);
    for number in numbers {
        if candidate_scorer.should_stop() {
            return;
        }
        let codes = (0..length).map(|index| numbered_code(decoder.letters, number, length, index));
        let word = PackedWords::of_codes(decoder.tree.text().alphabet(), codes);
        if decoder.tree.count(word.whole()) == 0 {
            let count = relation.map_or(0, |relation| Variants { tree: decoder.tree, relation }.count(word.whole()).0);
            if limits.has_min_count(candidate_scorer, word.whole(), count) {
                candidate_scorer
                    .offer(Candidate { letters: word.whole(), source: Source::Numbered, number, count }, || true);
            }
        }
    }
}
