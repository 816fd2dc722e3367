use std::collections::{BTreeMap, BTreeSet};

use super::sample::{Sample, assert_close, samples};
use super::statistics::by_formula;
use crate::sequence::Alphabet;
use crate::stats::{Lengths, RankOptions, Scorer};
use crate::{Index, Silent};

/// The candidates by their definition, with their counts.
fn candidates(sample: &Sample, options: &RankOptions) -> BTreeMap<Vec<u8>, usize> {
    let lengths = options.lengths.unwrap();
    let counts = sample.word_counts(usize::MAX);
    let longest_repeat = counts.iter().filter(|(_, count)| **count > 1).map(|(word, _)| word.len()).max().unwrap_or(0);
    let longest = lengths.longest.unwrap_or(lengths.shortest.max(longest_repeat + 1));
    let least = options.min_count.unwrap_or(if lengths.longest == Some(lengths.shortest) { 1 } else { 2 });
    let mut adding_nothing = BTreeSet::new();
    for (word, count) in counts.iter().filter(|(word, _)| word.len() <= longest && !options.redundant) {
        adding_nothing
            .extend([&word[1..], &word[..word.len() - 1]].into_iter().filter(|part| counts.get(*part) == Some(count)));
    }
    let is_candidate = |word: &[u8], count| {
        (lengths.shortest..=longest).contains(&word.len()) && count >= least && !adding_nothing.contains(word)
    };
    counts
        .iter()
        .filter(|(word, count)| is_candidate(word, **count))
        .map(|(word, count)| (word.clone(), *count))
        .collect()
}

pub fn draw_options(sample: &mut Sample) -> RankOptions {
    let random = &mut sample.random;
    let shortest = random.usize(1..6);
    let longest = [Some(shortest), Some(shortest + random.usize(1..8)), None][random.usize(..3)];
    RankOptions {
        lengths: Some(Lengths::new(shortest, longest).unwrap()),
        top: None,
        min_count: [None, None, Some(1), Some(3)][random.usize(..4)],
        redundant: random.u8(..4) == 0,
        ..RankOptions::default()
    }
}

#[test]
fn rankings_equal_a_brute_force_ranking_of_the_candidates() {
    for mut sample in samples(200, 60) {
        let (seed, index) = (sample.seed, sample.index());
        let tree = index.tree();
        let scorer = Scorer::new(&tree);
        let mut options = draw_options(&mut sample);
        let all: Vec<_> = scorer.rank(&options, &Silent).iter().collect();
        let counts: BTreeMap<_, _> = all.iter().map(|(word, score)| (word.clone(), score.count)).collect();
        assert_eq!((counts.len(), &counts), (all.len(), &candidates(&sample, &options)), "seed {seed}");

        for (word, score) in &all {
            let (mean, variance) = by_formula(&sample, word);
            assert_eq!(score.score().is_some(), sample.frequencies().iter().all(|&share| share < 1.0));
            if let Some(z) = score.score() {
                assert_close(z.to_f64(), (score.count as f64 - mean) / variance.sqrt(), 1e-8, seed);
            }
            assert!(sample.occurrences(word).contains(&score.position.unwrap().offset()));
        }
        for [(word, score), (next_word, next)] in all.array_windows() {
            let gap = score.score().zip(next.score()).map_or(0.0, |(high, low)| high.to_f64() / low.to_f64() - 1.0);
            assert!(
                score.score() > next.score() || (gap.abs() < 1e-12 || gap.is_nan()) && word < next_word,
                "seed {seed}"
            );
        }
        for top in [0, 1, 3, 10] {
            options.top = Some(top);
            assert!(scorer.rank(&options, &Silent).iter().eq(all.iter().take(top).cloned()), "seed {seed}");
        }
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
        let scorer = Scorer::new(&tree);
        let options = RankOptions { lengths: Some("1-".parse().unwrap()), top: None, ..RankOptions::default() };
        for (word, ranked) in scorer.rank(&options, &Silent).iter() {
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
    let best = Scorer::new(&tree).rank(&options, &Silent).score(0).unwrap();
    assert_eq!((best.length, best.count), (99_998, 2));
    // Three windows of probability 2^-99998, the outer two of which agree with probability 1/4.
    let log10_variance = (3.0f64 + 2.0 / 4.0).log10() - 99_998.0 * 2f64.log10();
    assert_close(best.score().unwrap().signed_log().to_f64(), 2f64.log10() - log10_variance / 2.0, 1e-12, "z");
}
