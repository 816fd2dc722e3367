//! Gathers what each figure of a dataset's page shows.

use std::collections::BTreeSet;

use crate::repeats::{Pair, pairs, pairs_on_both_strands};
use crate::search::{SearchOptions, search};
use crate::sequence::Alphabet;
use crate::stats::{Number, ScoreOptions, Scorer};
use crate::store::{Dataset, Store};
use crate::tree::Tree;

use super::words::Scored;
use crate::error::Result;
use crate::pictures::{Branch, DotPlot, Point, Ruler, Stroke, Track, draw_tree, rounded, scatter, tracks};
use crate::progress::Progress;

pub fn counts(over: &[Scored], under: &[Scored]) -> String {
    const NAMED: usize = 8;
    let points: Vec<_> = (over.iter().chain(under))
        .map(|(word, scored)| Point { word, expected: scored.expected().to_f64(), count: scored.count })
        .collect();
    let (over, under) = points.split_at(over.len());
    scatter(&points, &Vec::from_iter(over.iter().take(NAMED).chain(under.iter().take(NAMED))))
}

pub fn positions(tree: &Tree<'_>, ruler: &Ruler, words: &[Scored]) -> Result<String> {
    const BY_SCORE: usize = 5;
    const BY_SKEW: usize = 4;
    let track = |(word, _): &Scored| {
        let hits = search(tree, word, &SearchOptions::default())?;
        Ok(Track::new(word, ruler, hits.iter().map(|hit| (ruler.offset(hit.region), hit.strand))))
    };
    let mut shown = words.iter().take(50).map(track).collect::<Result<Vec<_>>>()?;
    if let Some(rest) = shown.get_mut(BY_SCORE..) {
        rest.sort_by(|one, other| other.skew().total_cmp(&one.skew()));
    }
    shown.truncate(BY_SCORE + BY_SKEW);
    Ok(tracks(&shown, ruler, tree.text().alphabet() == Alphabet::Dna))
}

/// The paths to `words`, with a node wherever two of them part.
pub fn pruned_tree(tree: &Tree<'_>, options: &ScoreOptions<'_>, words: &[Scored]) -> Result<String> {
    let scorer = Scorer::new(tree, options)?;
    let mut kept: BTreeSet<&[u8]> = words.iter().map(|(word, _)| &word[..]).collect();
    let shared =
        |(one, other): (&&[u8], &&[u8])| one.iter().zip(*other).take_while(|(one, other)| one == other).count();
    let forks: Vec<_> = kept.iter().zip(kept.iter().skip(1)).map(|pair| &pair.0[..shared(pair)]).collect();
    kept.extend(forks.into_iter().chain([&[][..]]));
    let kept = Vec::from_iter(kept);
    let branch = |(place, word): (usize, &&[u8])| {
        let parent = kept[..place].iter().rposition(|above| word.starts_with(above));
        let scored = scorer.score(word).ok().filter(|_| !word.is_empty());
        let numbers =
            scored.map(|scored| format!(": {} seen, {} expected", scored.count, rounded(scored.expected().to_f64())));
        Branch {
            parent,
            edge: word[parent.map_or(0, |parent| kept[parent].len())..].to_vec(),
            label: [word, numbers.unwrap_or_default().as_bytes()].concat(),
            score: scored.and_then(|scored| scored.score()).map(Number::to_f64),
            is_red: false,
        }
    };
    Ok(draw_tree(&Vec::from_iter(kept.iter().enumerate().map(branch))))
}

pub fn repeats(store: &Store, dataset: &Dataset, ruler: &Ruler, progress: &dyn Progress) -> Result<String> {
    /// Inverted repeats need a tree of both strands, which a report builds only if that is quick.
    const MAX_FOR_BOTH_STRANDS: usize = 20_000_000;
    let tree = dataset.index().tree();
    let is_dna = tree.text().alphabet() == Alphabet::Dna;
    let both = (is_dna && ruler.length() <= MAX_FOR_BOTH_STRANDS).then(|| store.both_strands(dataset, progress));
    let both = both.transpose()?;
    // Chance gives few repeats as long as this. It is raised until those that are left fit.
    let mut min_length = (ruler.length().ilog2() as usize / if is_dna { 1 } else { 2 }).max(2);
    let strokes = loop {
        let mut strokes = Vec::new();
        let take = |Pair { first, second, strand, .. }: Pair| {
            let [x, y] = [first, second].map(|region| ruler.offset(region));
            strokes.extend([[x, y], [y, x]].map(|starts| Stroke { length: first.length(), starts, strand }));
            if strokes.len() <= DotPlot::MAX_STROKES { Ok(()) } else { Err(()) }
        };
        let outcome = match &both {
            Some(both) => pairs_on_both_strands(&both.tree(), min_length, take),
            None => pairs(&tree, min_length, take),
        };
        match outcome {
            Ok(()) => break strokes,
            Err(()) => min_length += min_length / 2,
        }
    };
    let only = if is_dna && both.is_none() { ", on the forward strand only" } else { "" };
    let title = format!("{} maximal pairs of at least {min_length} letters{only}", strokes.len() / 2);
    Ok(DotPlot { title: &title, rulers: [ruler; 2], strands: both.map(|_| ["direct", "inverted"]) }.draw(&strokes))
}
