//! The page of a collection.

use std::collections::BTreeMap;

use crate::stats::{ScoreOptions, Scorer};
use crate::store::{Dataset, Listing};

use super::page::Page;
use super::words::WordRanker;
use crate::error::Result;
use crate::pictures::heat_map;
use crate::query::Failures;

const MAX_ROWS: usize = 400;
/// On each side: over-represented and avoided.
const MAX_WORDS: usize = 20;

/// A member that fails is counted in `failures`, and left out.
pub(super) fn page(
    ranker: &mut WordRanker<'_>,
    name: &str,
    members: &[Listing],
    failures: &mut Failures<'_>,
) -> Result<Page> {
    let (store, progress) = (ranker.store, ranker.progress);
    let open = |member: &Listing| store.open_listed(member.clone(), progress);
    // Each member votes for its own extremes, the more strongly the higher they rank.
    let (mut votes, mut length, mut sound) = ([BTreeMap::new(), BTreeMap::new()], None, Vec::new());
    for member in members.iter().step_by(members.len().div_ceil(MAX_ROWS).max(1)) {
        let mut vote = || {
            let dataset = open(member)?;
            let length = *length.get_or_insert(ranker.word_length(dataset.index().tree().text(), 6));
            for (votes, words) in votes.iter_mut().zip(ranker.extremes(&dataset, None, length, MAX_WORDS)?) {
                for ((word, _), rank) in words.into_iter().zip(1..) {
                    *votes.entry(word).or_insert(0.0) += 1.0 / f64::from(rank);
                }
            }
            sound.push(member);
            Ok(())
        };
        failures.count_or_stop(&member.name, vote())?;
    }
    let mut words = Vec::new();
    for votes in votes {
        let mut ranked: Vec<_> = votes.into_iter().filter(|(word, _)| !words.contains(word)).collect();
        ranked.sort_by(|one, other| other.1.total_cmp(&one.1));
        words.extend(ranked.into_iter().take(MAX_WORDS).map(|(word, _)| word));
    }
    let row = |member: &Listing| Ok((member.name.clone(), ratios(ranker, &open(member)?, &words)?));
    let mut rows = sound.into_iter().map(row).collect::<Result<Vec<_>>>()?;
    put_like_with_like(&mut rows);

    let letters: usize = members.iter().map(|member| member.length).sum();
    let content = format!("{} datasets, {letters} letters; {} of them are shown", members.len(), rows.len());
    let mut page =
        Page::new(&format!("@{name}"), &[("Content", content), ("Model", ranker.scoring.scoring.describe())]);
    page.section(
        "Words by genome",
        "The words are those that the most genomes over-represent, on the left, or avoid, on the right. Colour \
             shows a count over what is expected, which unlike a score does not grow with the size of a genome. \
             Each genome is followed by the one most like it.",
    );
    page.figure(&heat_map(&words, &rows));
    Ok(page)
}

fn ratios(ranker: &mut WordRanker<'_>, dataset: &Dataset, words: &[Vec<u8>]) -> Result<Vec<Option<f64>>> {
    let tree = dataset.index().tree();
    ranker.scoring.with_options(dataset, None, ranker.progress, |options: &ScoreOptions<'_>| {
        let scorer = Scorer::new(&tree, options)?;
        let ratio = |word| scorer.score(word).ok().map(|scored| scored.count as f64 / scored.expected().to_f64());
        Ok(words.iter().map(|word| ratio(word).filter(|ratio| ratio.is_finite())).collect())
    })
}

fn put_like_with_like(rows: &mut [(String, Vec<Option<f64>>)]) {
    let level = |ratio: &Option<f64>| (ratio.unwrap_or(1.0) + 0.05).ln();
    for place in 1..rows.len() {
        let distance = |other: usize| -> f64 {
            rows[place - 1].1.iter().zip(&rows[other].1).map(|(one, other)| (level(one) - level(other)).powi(2)).sum()
        };
        let nearest = (place..rows.len()).min_by(|&one, &other| distance(one).total_cmp(&distance(other)));
        rows.swap(place, nearest.unwrap_or(place));
    }
}
