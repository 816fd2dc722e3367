//! Seeds with a gap in the middle.

use super::seed::{Expectation, SHORTLIST, Seed, keep_best};
use crate::motifs::sample::{Sample, UNKNOWN, Window};
use crate::sequence::Alphabet;

/// The `count` most enriched pairs of short words at a fixed distance, such as the two halves that a dimer binds.
pub(in crate::motifs) fn spaced_seeds(
    sample: &Sample,
    windows: &[Window],
    count: usize,
    expectation: Expectation<'_>,
) -> Vec<Seed> {
    let settings = expectation.settings;
    let (half, max_gap) = if settings.alphabet == Alphabet::Dna { (3, 18) } else { (1, 6) };
    let (letters, gaps) = (settings.letters(), settings.lengths.end().saturating_sub(2 * half).min(max_gap));
    let halves = letters.pow(half as u32);
    // One more rank stands for a half with an unknown letter.
    let cell = |gap: usize, first: usize, second: usize| (first * gaps + gap) * (halves + 1) + second;
    let (mut counts, mut ranks) = (vec![0u32; cell(0, halves + 1, 0)], Vec::new());
    for window in windows {
        let rank = |word: &[u8]| {
            if word.contains(&UNKNOWN) {
                halves
            } else {
                word.iter().fold(0, |rank, &code| rank * letters + usize::from(code))
            }
        };
        ranks.clear();
        ranks.extend(sample.letters(window).windows(half).map(rank));
        for (start, &first) in ranks.iter().enumerate().take(window.starts) {
            for (gap, &second) in ranks.iter().skip(start + half + 1).take(gaps).enumerate() {
                counts[cell(gap, first, second)] += 1;
            }
        }
    }
    let codes = |rank: usize| (0..half).rev().map(move |offset| (rank / letters.pow(offset as u32) % letters) as u8);
    let probabilities: Vec<f64> =
        (0..halves).map(|rank| expectation.chain.steps_along(codes(rank)).product::<f32>().into()).collect();
    let mirrors: Vec<usize> = (0..halves)
        .map(|rank| codes(rank).rev().fold(0, |mirror, code| mirror * letters + usize::from(code ^ 3)))
        .collect();
    let mut found = Vec::new();
    for gap in 0..gaps {
        let pairs = || (0..halves).flat_map(|first| (0..halves).map(move |second| (first, second)));
        let total: f64 = pairs().map(|(first, second)| f64::from(counts[cell(gap, first, second)])).sum();
        for (first, second) in pairs() {
            let (mut seen, mut expected) =
                (counts[cell(gap, first, second)], total * probabilities[first] * probabilities[second]);
            if settings.both_strands && mirrors[second] != first {
                if (mirrors[second], mirrors[first]) < (first, second) {
                    continue;
                }
                (seen, expected) = (seen + counts[cell(gap, mirrors[second], mirrors[first])], 2.0 * expected);
            }
            if seen > 2 && (f64::from(seen) - expected).powi(2) > 4.0 * expected {
                found.push((expectation.surprise(seen as usize, expected), (first, gap + 1, second)));
            }
        }
    }
    keep_best(&mut found, SHORTLIST * count);
    let seed = |(first, gap, second)| {
        Seed(codes(first).chain(std::iter::repeat_n(UNKNOWN, gap)).chain(codes(second)).collect())
    };
    expectation.choose(found.into_iter().map(|(surprise, pair)| (surprise, seed(pair))).collect(), count)
}
