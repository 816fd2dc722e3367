//! The absent words of one length, found among all the words of that length.

use std::ops::Range;

use super::Wanted;
use crate::bundle::Variants;
use crate::sequence::PackedWords;
use crate::stats::entry::{Source, numbered_code};
use crate::stats::judge::{Candidate, Judge};

pub(in crate::stats) fn numbered(judge: &mut Judge<'_>, wanted: Wanted, numbers: Range<usize>) {
    let length = wanted.shortest;
    let (speller, relation) = (judge.contest.speller, judge.contest.scorer.options.relation);
    for number in numbers {
        if judge.should_stop() {
            return;
        }
        let codes = (0..length).map(|index| numbered_code(speller.letters, number, length, index));
        let word = PackedWords::of_codes(speller.tree.text().alphabet(), codes);
        if speller.tree.locus(word.whole()).is_none() {
            let count = relation.map_or(0, |relation| Variants { tree: speller.tree, relation }.count(word.whole()).0);
            if wanted.counts(judge, word.whole(), count) {
                judge.offer(Candidate { letters: word.whole(), source: Source::Numbered, number, count }, || true);
            }
        }
    }
}
