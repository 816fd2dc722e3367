use std::collections::{BTreeMap, BTreeSet};

use super::sample::{Sample, assert_close, reverse_complement, samples};
use super::statistics::{all_words, enumerate, lambda, product};
use crate::sequence::{Alphabet, Sequences};
use crate::stats::{Model, Parameters, Probabilities, RankOptions, Score, ScoreOptions, Scorer};
use crate::{AnnotationLayer, Index, Silent};

fn members(word: &[u8], both_strands: bool) -> BTreeSet<Vec<u8>> {
    BTreeSet::from([word.to_vec(), if both_strands { reverse_complement(word) } else { word.to_vec() }])
}

fn count_in(text: &[u8], members: &BTreeSet<Vec<u8>>) -> usize {
    members.iter().map(|word| text.windows(word.len()).filter(|window| window == word).count()).sum()
}

#[test]
fn both_strands_under_given_probabilities_equal_the_enumeration() {
    let (mut sample, mut frequencies) = (Sample::of(Alphabet::Dna, &["AACGTAC", "AGGNTAAAC"]), [0.0; 256]);
    let given = [(b'A', 0.4), (b'C', 0.1), (b'G', 0.2), (b'T', 0.3)];
    given.iter().for_each(|&(letter, share)| frequencies[usize::from(letter)] = share);
    let (index, given) = (sample.index(), Probabilities::new(given).unwrap());
    let tree = index.tree();
    let options = ScoreOptions { both_strands: true, parameters: Parameters::Given(&given), ..ScoreOptions::default() };
    for word in ["A", "AT", "ATA", "AATT", "AAT", "ACGTA"]
        .map(Vec::from)
        .into_iter()
        .chain((1..30).map(|round| sample.random_word(round % 6 + 1)))
        .collect::<Vec<_>>()
    {
        let members = members(&word, true);
        let (mean, variance) =
            enumerate(&sample, b"ACGT", |text| product(&frequencies, text), |text| count_in(text, &members));
        let score = Scorer::new(&tree, &options).unwrap().score(&word).unwrap();
        assert_close(score.expected().to_f64(), mean, 1e-9, &word);
        assert_close(score.variance().to_f64(), variance, 1e-9, &word);
        assert_eq!(score.count, sample.segments().iter().map(|segment| count_in(&segment.letters, &members)).sum());
    }
}

#[test]
fn a_background_chain_equals_the_enumeration() {
    let (mut sample, background) =
        (Sample::of(Alphabet::Dna, &["AACGTACT", "TAAAC"]), Sample::of(Alphabet::Dna, &["AAAAAAACACACGGTTTTTTGCA"]));
    let (index, other, counts) = (sample.index(), background.index(), background.word_counts(3));
    let (tree, other) = (index.tree(), other.tree());
    let step = |piece: &[u8]| {
        let count = |last: u8| {
            counts.get(&[&piece[..piece.len() - 1], &[last]].concat()).map_or(1.0, |&count| count as f64 + 1.0)
        };
        count(piece[piece.len() - 1]) / b"ACGT".map(count).iter().sum::<f64>()
    };
    for order in [1, 2] {
        let mut stationary: BTreeMap<_, _> =
            all_words(b"ACGT", order).into_iter().map(|state| (state, 0.25f64.powi(order as i32))).collect();
        for _ in 0..300 {
            let inflow = |state: &Vec<u8>| {
                b"ACGT"
                    .map(|first| [&[first], &state[..]].concat())
                    .iter()
                    .map(|piece| stationary[&piece[..order]] * step(piece))
                    .sum()
            };
            stationary = stationary.keys().map(|state| (state.clone(), inflow(state))).collect();
        }
        let steps: BTreeMap<_, _> =
            all_words(b"ACGT", order + 1).into_iter().map(|piece| (piece.clone(), step(&piece))).collect();
        let probability = |text: &[u8]| {
            stationary[&text[..order]] * text.windows(order + 1).map(|piece| steps[piece]).product::<f64>()
        };
        for round in 0..6 {
            let (word, both_strands) = (sample.random_word(order + 1 + round % 3), round % 2 == 1);
            let members = members(&word, both_strands);
            let (mean, variance) = enumerate(&sample, b"ACGT", probability, |text| count_in(text, &members));
            let options = ScoreOptions {
                model: Model::Markov(order),
                parameters: Parameters::Background(&other),
                both_strands,
                ..ScoreOptions::default()
            };
            let score = Scorer::new(&tree, &options).unwrap().score(&word).unwrap();
            assert_close(score.expected().to_f64(), mean, 1e-8, (order, &word));
            assert_close(score.variance().to_f64(), variance, 1e-8, (order, &word));
        }
    }
}

/// The formulas of Prum, Rodolphe and de Turckheim, term by term.
struct Formula<'a> {
    sample: &'a Sample,
    counts: BTreeMap<Vec<u8>, usize>,
    order: usize,
}

impl Formula<'_> {
    fn count(&self, word: &[u8]) -> f64 {
        (if word.is_empty() { self.sample.known_letters() } else { self.counts.get(word).copied().unwrap_or(0) }) as f64
    }

    fn windows(&self, length: usize) -> f64 {
        self.sample.segments().iter().map(|segment| (segment.letters.len() + 1).saturating_sub(length) as f64).sum()
    }

    fn expected(&self, word: &[u8]) -> f64 {
        let followed = |stem: &[u8]| {
            self.sample.letters.iter().map(|&letter| self.count(&[stem, &[letter]].concat())).sum::<f64>()
        };
        let above: f64 = word.windows(self.order + 1).map(|piece| self.count(piece)).product();
        let below: f64 = (1..word.len() - self.order).map(|start| followed(&word[start..start + self.order])).product();
        if above == 0.0 { 0.0 } else { above / below * self.windows(word.len()) / self.windows(self.order + 1) }
    }

    fn covariance(&self, a: &[u8], b: &[u8]) -> f64 {
        let (k, m) = (self.order, a.len());
        if self.expected(a) * self.expected(b) == 0.0 {
            return 0.0;
        }
        let within =
            |word: &[u8], part: &[u8]| (0..m - k).filter(|&start| word[start..].starts_with(part)).count() as f64;
        let overlaps = |a: &[u8], b: &[u8]| {
            (1..m - k).filter(|&d| b.starts_with(&a[d..])).map(|d| self.expected(&[&a[..d], b].concat())).sum::<f64>()
        };
        let shared = |size: usize| {
            let parts: BTreeSet<_> = (0..m - k).map(|start| &a[start..start + size]).collect();
            parts.into_iter().map(|part| within(a, part) * within(b, part) / self.count(part)).sum::<f64>()
        };
        let firsts = (f64::from(u8::from(a[..k] == b[..k])) - within(a, &b[..k])) / self.count(&b[..k])
            - within(b, &a[..k]) / self.count(&a[..k]);
        f64::from(u8::from(a == b)) * self.expected(a)
            + overlaps(a, b)
            + overlaps(b, a)
            + self.expected(a) * self.expected(b) * (shared(k) - shared(k + 1) + firsts)
    }
}

#[test]
fn fitted_markov_models_follow_their_formulas() {
    let mut varying = 0;
    for mut sample in samples(80, 300) {
        let index = sample.index();
        let (tree, order) = (index.tree(), sample.random.usize(..4));
        let words: Vec<_> = (0..12)
            .map(|round| sample.draw_word(if round == 0 { 45 } else { 9 }))
            .filter(|word| word.len() >= order + 2)
            .collect();
        let formula = Formula { sample: &sample, counts: sample.word_counts(order + 2), order };
        for word in words {
            let both_strands = sample.alphabet == Alphabet::Dna && sample.seed % 4 == 0 && word.len() > order + 2;
            let members = members(&word, both_strands);
            let (mean, variance) = if word.len() == order + 2 {
                let [x, y, c] = [&word[..=order], &word[1..], &word[1..=order]].map(|part| formula.count(part));
                let mean = if x * y * formula.windows(word.len()) == 0.0 { 0.0 } else { x * y / c };
                (mean, mean * (c - x) * (c - y) / (c * c).max(1.0))
            } else {
                let pairs = members.iter().flat_map(|a| members.iter().map(move |b| (a, b)));
                (
                    members.iter().map(|member| formula.expected(member)).sum(),
                    pairs.map(|(a, b)| formula.covariance(a, b)).sum(),
                )
            };
            let options = ScoreOptions { model: Model::Markov(order), both_strands, ..ScoreOptions::default() };
            let score = Scorer::new(&tree, &options).unwrap().score(&word).unwrap();
            assert_close(score.expected().to_f64(), mean, 1e-9, sample.seed);
            assert!(
                (score.variance().to_f64() - f64::max(variance, 0.0)).abs() <= 1e-8 * mean.max(variance),
                "seed {}",
                sample.seed
            );
            varying += usize::from(score.score().is_some());
        }
    }
    assert!(varying > 200);
}

#[test]
fn lambda_agrees_with_rmes() {
    let index = lambda();
    let tree = index.tree();
    for row in include_str!("../../fixtures/lambda-rmes.tsv").lines().skip(1) {
        let fields: Vec<_> = row.split('\t').collect();
        let options = ScoreOptions { model: Model::Markov(fields[0].parse().unwrap()), ..ScoreOptions::default() };
        let score = Scorer::new(&tree, &options).unwrap().score(fields[1]).unwrap();
        assert_eq!(score.count.to_string(), fields[2]);
        assert_close(score.expected().to_f64(), fields[3].parse().unwrap(), 0.002, row);
        assert_close(score.variance().to_f64(), fields[4].parse().unwrap(), 0.002, row);
    }
}

#[test]
fn the_other_scores_divide_the_same_deviation() {
    let index = lambda();
    let (tree, expected) = (index.tree(), 188.7188f64);
    let divisors = [
        (Score::Binomial, (expected * (1.0 - expected / 48_499.0)).sqrt()),
        (Score::Poisson, expected.sqrt()),
        (Score::Ratio, expected),
    ];
    for (score, divisor) in divisors {
        let found =
            Scorer::new(&tree, &ScoreOptions { score, ..ScoreOptions::default() }).unwrap().score("GATC").unwrap();
        assert_close(found.score().unwrap().to_f64(), (116.0 - expected) / divisor, 1e-5, score);
    }
}

fn random_index(random: &mut fastrand::Rng, letters: &[u8], records: usize, length: usize) -> Index {
    let mut sequences = Sequences::new(Alphabet::Dna);
    for _ in 0..records {
        sequences
            .push("random", (0..length).map(|_| letters[random.usize(..letters.len())]).collect::<Vec<_>>())
            .unwrap();
    }
    Index::build(sequences, &Silent).unwrap()
}

#[test]
fn z_is_standard_on_text_from_the_model() {
    const TEXTS: usize = 600;
    let (mut random, given): (_, Probabilities) =
        (fastrand::Rng::with_seed(3), "A=0.4,C=0.2,G=0.2,T=0.2".parse().unwrap());
    let options = ScoreOptions { parameters: Parameters::Given(&given), ..ScoreOptions::default() };
    let words = ["AAAA", "ACAC", "AACG", "AAAAAA"];
    for (records, length) in [(1, 2400), (300, 8)] {
        let mut sums = [(0.0, 0.0); 4];
        for index in (0..TEXTS).map(|_| random_index(&mut random, b"AACGT", records, length)) {
            let tree = index.tree();
            for (word, (sum, squares)) in words.iter().zip(&mut sums) {
                let z = Scorer::new(&tree, &options).unwrap().score(word).unwrap().score().unwrap().to_f64();
                (*sum, *squares) = (*sum + z / TEXTS as f64, *squares + z * z / TEXTS as f64);
            }
        }
        // The standard errors are about 0.04 and 0.07.
        assert!(
            sums.iter().all(|(mean, square)| mean.abs() < 0.15 && (square - 1.0).abs() < 0.25),
            "{records} records: {sums:?}"
        );
    }
}

#[test]
fn nothing_in_a_random_megabase_is_significant() {
    let (index, given): (_, Probabilities) = (
        random_index(&mut fastrand::Rng::with_seed(4), b"ACGT", 1, 1_000_000),
        "A=.25,C=.25,G=.25,T=.25".parse().unwrap(),
    );
    let tree = index.tree();
    let scorer =
        Scorer::new(&tree, &ScoreOptions { parameters: Parameters::Given(&given), ..ScoreOptions::default() }).unwrap();
    for (length, under) in (4..=14).map(|length| (length, false)).chain((4..=8).map(|length| (length, true))) {
        let options = RankOptions {
            lengths: Some(length.to_string().parse().unwrap()),
            top: Some(200),
            under,
            ..RankOptions::default()
        };
        let ranking = scorer.rank(&options, &Silent).unwrap();
        // A search of all eleven lengths multiplies each e-value by eleven.
        assert!(
            ranking.len() == 200
                && ranking
                    .iter(tree.text())
                    .all(|(_, score)| 11.0 * score.significance().unwrap().e_value.to_f64() > 0.001)
        );
    }
}

#[test]
fn an_annotation_holds_every_node_and_changes_no_ranking() {
    for mut sample in samples(40, 900) {
        let index = sample.index();
        let (tree, score) = (index.tree(), [Score::Z, Score::Ratio][sample.random.usize(..2)]);
        let scorer = Scorer::new(&tree, &ScoreOptions { score, ..ScoreOptions::default() }).unwrap();
        let layer = AnnotationLayer::build(&scorer, &Silent).unwrap();
        let spilled =
            AnnotationLayer::build_within(&scorer, 1000, &crate::scratch::Scratch::unused(), &Silent).unwrap();
        let columns = |layer: &AnnotationLayer| layer.part.load(&crate::stats::Annotation::COLUMNS, &Silent).unwrap();
        assert!(columns(&layer) == columns(&spilled));
        let annotation = layer.view(&scorer).unwrap();
        for (_, node) in tree.root().preorder(usize::MAX).skip(1).filter(|(_, node)| !node.is_leaf()) {
            let (stored, exact) = (annotation.of(node).unwrap(), scorer.score(node.label()).unwrap());
            for (stored, exact) in [(stored.expected(), exact.expected()), (stored.variance(), exact.variance())] {
                let log10 = |number: crate::stats::Number| number.log10().map_or(0.0, |log| log.to_f64());
                assert!((log10(stored) - log10(exact)).abs() < 3e-4, "seed {}: {stored} is not {exact}", sample.seed);
            }
        }
        for (lengths, top) in [("1-", 1), ("6-", 7), ("30-", 50)] {
            let options =
                RankOptions { lengths: Some(lengths.parse().unwrap()), top: Some(top), ..RankOptions::default() };
            let stored = crate::stats::StoredStructures { annotation: Some(&annotation), ..Default::default() };
            let aided = scorer.rank_with(options.lengths.unwrap(), &options, stored, &Silent).unwrap();
            assert!(
                aided.iter(tree.text()).eq(scorer.rank(&options, &Silent).unwrap().iter(tree.text())),
                "seed {}",
                sample.seed
            );
        }
    }
}
