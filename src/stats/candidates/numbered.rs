//! The absent words of one length, found among all the words of that length.

use std::ops::Range;

use super::WordLimits;
use crate::bundle::Variants;
use crate::sequence::PackedWords;
use crate::stats::candidate_scorer::{Candidate, CandidateScorer};
use crate::stats::entry::{Source, numbered_code};
use crate::stats::models::CountModel;

/// Under independent letters, a prefix bounds the expected count of the words that start with it. The prefixes that
/// cannot lead to one of the best words are passed over.
pub(in crate::stats) fn numbered(
    candidate_scorer: &mut CandidateScorer<'_>,
    limits: WordLimits,
    numbers: Range<usize>,
) {
    let (shared, length) = (candidate_scorer.shared, limits.shortest);
    let (letters, both_strands) = (shared.decoder.letters, shared.scorer.options.both_strands);
    let CountModel::Independent(model) = &shared.scorer.count_model else {
        return numbers.for_each(|number| offer_if_absent(candidate_scorer, limits, number));
    };
    // The second of each pair is for the reverse complement.
    let shares = |code: u8| {
        [
            model.probabilities[usize::from(code)],
            if both_strands { model.probabilities[usize::from(3 - code)] } else { 0.0 },
        ]
    };
    let commonest = model.probabilities.iter().copied().fold(0.0, f64::max);
    // Words with a letter that the text lacks are all tied, so only the first few can be among the best.
    let only_first_ties = !both_strands && shared.distinct.is_none();
    let mut impossible_words = 0;
    let mut pending = vec![(0, length as u32, [1.0, f64::from(u8::from(both_strands))])];
    while let Some((prefix, rest, [own, reverse])) = pending.pop() {
        let words = letters.len().pow(rest);
        let probability = (own + reverse) * commonest.powi(rest as i32) * (1.0 + 1e-6);
        if (prefix + 1) * words <= numbers.start
            || prefix * words >= numbers.end
            || (only_first_ties && own == 0.0 && impossible_words > shared.max_entries)
            || (probability < 0.01
                && shared.rules_out(model.without_overlaps(probability, length, &shared.scorer.windows), 0, length))
        {
            continue;
        }
        if rest == 0 {
            impossible_words += usize::from(own == 0.0);
            offer_if_absent(candidate_scorer, limits, prefix);
            continue;
        }
        for (digit, [share, reverse_share]) in letters.iter().map(|&code| shares(code)).enumerate().rev() {
            pending.push((prefix * letters.len() + digit, rest - 1, [own * share, reverse * reverse_share]));
        }
    }
}

fn offer_if_absent(candidate_scorer: &mut CandidateScorer<'_>, limits: WordLimits, number: usize) {
    if candidate_scorer.should_stop() {
        return;
    }
    let (decoder, relation) = (candidate_scorer.shared.decoder, candidate_scorer.shared.scorer.options.relation);
    let codes = (0..limits.shortest).map(|index| numbered_code(decoder.letters, number, limits.shortest, index));
    let word = PackedWords::of_codes(decoder.tree.text().alphabet(), codes);
    if decoder.tree.count(word.whole()) == 0 {
        let count = relation.map_or(0, |relation| Variants { tree: decoder.tree, relation }.count(word.whole()).0);
        if limits.has_min_count(candidate_scorer, word.whole(), count) {
            candidate_scorer
                .offer(Candidate { letters: word.whole(), source: Source::Numbered, number, count }, || true);
        }
    }
}
