use std::collections::{BTreeMap, BTreeSet};

use super::bundles::Naive;
use super::candidates::Census;
use super::sample::{Sample, assert_close, reverse_complement, samples};
use crate::sequence::Alphabet;
use crate::stats::{Lengths, Model, Rank, RankOptions, Score, ScoreOptions, Scorer, WordScore};
use crate::{Error, Index, Silent};

#[test]
fn rankings_equal_a_brute_force_ranking_of_the_candidates() {
    let mut ranked = 0;
    for mut sample in samples(900, 36) {
        let (seed, index) = (sample.seed, sample.index());
        let naive = (seed % 5 == 0).then(|| Naive::draw(&mut sample));
        let (tree, random) = (index.tree(), &mut sample.random);
        let models = [
            (Model::Independent, 1),
            (Model::Markov(0), 2),
            (Model::Markov(1), 3),
            (Model::Maximal, 2),
            (Model::Independent, 1),
        ];
        let (model, least) = models[if naive.is_some() { 0 } else { random.usize(..5) }];
        let scoring = ScoreOptions {
            model,
            score: [Score::Z, Score::Z, Score::Binomial, Score::Poisson, Score::Ratio][random.usize(..5)],
            both_strands: sample.alphabet == Alphabet::Dna && random.u8(..3) == 0,
            relation: naive.as_ref().map(|naive| &naive.relation),
            ..ScoreOptions::default()
        };
        let step = naive.as_ref().map_or(1, |naive| naive.block);
        let shortest = step * random.usize(least..least + 3 / step + 1);
        let longest = [Some(shortest), Some(shortest + random.usize(1..8)), None][random.usize(..3)];
        let (min_count, redundant, under) =
            ([None, None, Some(1), Some(3)][random.usize(..4)], random.u8(..4) == 0, random.bool());
        let census = Census::new(&sample, scoring.both_strands, naive.as_ref());
        let under = under && (census.letter_count() as f64).powi(shortest as i32) < 9000.0;
        let mut options = RankOptions {
            lengths: Some(Lengths::new(shortest, longest).unwrap()),
            top: None,
            min_count,
            redundant,
            under,
            ..RankOptions::default()
        };

        // Single words are held against their formulas elsewhere.
        let scorer = Scorer::new(&tree, &scoring).unwrap();
        let alone = |word: &[u8]| scorer.score(word).unwrap();
        let candidates = census.candidates(&scoring, &options, least, |word| alone(word).score().is_some());
        let mut expected: Vec<_> =
            candidates.into_iter().map(|(word, count)| (alone(&word).score(), word, count)).collect();
        expected.sort_by(|(one, ..), (other, ..)| {
            if under && one.and(*other).is_some() { one.partial_cmp(other) } else { other.partial_cmp(one) }.unwrap()
        });
        for top in [None, Some(0), Some(1), Some(4)] {
            options.top = top;
            let found: Vec<_> = scorer.rank(&options, &Silent).unwrap().iter(tree.text()).collect();
            let shown: Vec<_> = found.iter().map(|(word, score)| (score.score(), word.clone(), score.count)).collect();
            assert_eq!(
                shown,
                expected[..expected.len().min(top.unwrap_or(usize::MAX))],
                "seed {seed}, {options:?}, {scoring:?}"
            );
            for (word, position) in found.iter().filter_map(|(word, score)| Some((word, score.position?.offset()))) {
                let occurs = |word: &[u8]| sample.occurrences(word).contains(&position);
                assert!(occurs(word) || (scoring.both_strands && occurs(&reverse_complement(word))), "seed {seed}");
            }
        }
        let candidates = Vec::from_iter(expected.iter().map(|(_, word, _)| (word.clone(), alone(word))));
        check_significance(&scorer, &index, &options, &candidates, seed);
        ranked += expected.len();
    }
    assert!(ranked > 10_000);
}

/// Holds the rankings by significance against the e-values that the `candidates` have when each is scored alone.
fn check_significance(
    scorer: &Scorer<'_>,
    index: &Index,
    options: &RankOptions,
    candidates: &[(Vec<u8>, WordScore)],
    seed: u64,
) {
    // A lower group comes first, and within a group a lower value.
    let place = |score: &WordScore| {
        let Some(significance) = score.significance() else { return (2, 0.0) };
        let log10 = significance.e_value.log10().map_or(0.0, |log10| log10.to_f64());
        let is_below = score.count == 0 || (score.count as f64) < score.expected().to_f64() * (1.0 - 1e-13);
        if is_below == options.under { (0, log10) } else { (1, -log10) }
    };
    let alone = BTreeMap::from_iter(candidates.iter().map(|(word, score)| (word, (place(score), score.score()))));
    let mut expected = Vec::from_iter(alone.values().map(|(place, _)| *place));
    expected.sort_by(|one, other| one.partial_cmp(other).unwrap());
    let ranked = |top| {
        let ranking = scorer.rank(&options.clone().rank(Rank::Significance).top(top), &Silent).unwrap();
        Vec::from_iter(ranking.iter(index.tree().text()).map(|(word, score)| (word, score.score())))
    };
    let all = ranked(None);
    assert_eq!(
        (all.len(), BTreeSet::from_iter(all.iter().map(|(word, _)| word)).len()),
        (alone.len(), alone.len()),
        "seed {seed}, {options:?}"
    );
    for ((word, score), (group, value)) in all.iter().zip(expected) {
        let ((found_group, found_value), found_score) = alone[word];
        assert_eq!((found_group, found_score), (group, *score), "seed {seed}");
        assert!((found_value - value).abs() <= 1e-8 * (1.0 + value.abs()), "seed {seed}: {found_value} is not {value}");
    }
    for top in [0, 1, 4, 30] {
        assert_eq!(ranked(Some(top)), all[..top.min(all.len())], "seed {seed}, top {top}, {options:?}");
    }
}

/// The bounds rule words out only where some e-values are far below the rest, which takes longer texts.
#[test]
fn bounds_lose_no_significant_word() {
    for sample in samples(48, 1500) {
        let (seed, index) = (sample.seed, sample.index());
        let tree = index.tree();
        let model = [Model::Independent, Model::Maximal, Model::Markov(1)][seed as usize % 3];
        let scoring = ScoreOptions { model, both_strands: seed % 8 == 0, ..ScoreOptions::default() };
        let scorer = Scorer::new(&tree, &scoring).unwrap();
        let options = RankOptions::default().lengths("3-9".parse().ok()).top(None).under(seed % 5 < 2);
        let words = scorer.rank(&options, &Silent).unwrap();
        let candidates = words.iter(tree.text()).map(|(word, _)| (word.clone(), scorer.score(word).unwrap()));
        check_significance(&scorer, &index, &options, &Vec::from_iter(candidates), seed);
    }
}

#[test]
fn absent_words_are_all_the_minimal_ones() {
    for sample in samples(120, 90) {
        let (index, both_strands) = (sample.index(), sample.seed % 4 == 0);
        let (tree, mut found) = (index.tree(), Vec::new());
        let scorer = Scorer::new(&tree, &ScoreOptions { both_strands, ..ScoreOptions::default() }).unwrap();
        let take = |words: crate::stats::Ranking| {
            found.extend(words.iter(tree.text()));
            Ok::<(), Error>(())
        };
        scorer.absent(None, &Silent, take).unwrap();
        let expected = Census::new(&sample, both_strands, None).minimal_absent();
        assert_eq!(
            (found.len(), found.iter().map(|(word, _)| word.clone()).collect::<BTreeSet<_>>()),
            (expected.len(), expected),
            "seed {}",
            sample.seed
        );
        assert!(
            found.iter().all(|(word, score)| score.score() == scorer.score(word).unwrap().score()),
            "seed {}",
            sample.seed
        );
    }
}

#[test]
fn long_periodic_and_repeated_words_score_as_they_do_alone() {
    let skewed = format!("{}C{}G{}", "A".repeat(900), "A".repeat(400), "AAAAAAAAAC".repeat(30));
    let periodic = format!("{}G{}", "AC".repeat(400), "ACT".repeat(200));
    let extra = [Sample::of(Alphabet::Dna, &[&skewed]), Sample::of(Alphabet::Dna, &[&periodic, &periodic[100..]])];
    for sample in samples(24, 600).chain(extra) {
        let index = sample.index();
        let tree = index.tree();
        let scorer = Scorer::new(&tree, &Default::default()).unwrap();
        let options = RankOptions { lengths: Some("1-".parse().unwrap()), top: None, ..RankOptions::default() };
        for (word, ranked) in scorer.rank(&options, &Silent).unwrap().iter(tree.text()) {
            let alone = scorer.score(&word).unwrap();
            assert_eq!((ranked.count, ranked.score()), (alone.count, alone.score()), "seed {}", sample.seed);
        }
    }
}

#[test]
fn scores_pass_the_range_of_f64() {
    let index = Index::build(Sample::of(Alphabet::Dna, &[&"AC".repeat(50_000)]).sequences(), &Silent).unwrap();
    let tree = index.tree();
    let options = RankOptions { lengths: Some("1-".parse().unwrap()), ..RankOptions::default() };
    let best = Scorer::new(&tree, &Default::default()).unwrap().rank(&options, &Silent).unwrap().score(0).unwrap();
    assert_eq!((best.length, best.count), (99_998, 2));
    // Three windows of probability 2^-99998, the outer two of which agree with probability 1/4.
    let log10_variance = (3.0f64 + 2.0 / 4.0).log10() - 99_998.0 * 2f64.log10();
    assert_close(best.score().unwrap().signed_log().to_f64(), 2f64.log10() - log10_variance / 2.0, 1e-12, "z");
}
