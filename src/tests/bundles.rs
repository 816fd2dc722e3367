use std::collections::{BTreeMap, BTreeSet};

use super::sample::{Sample, assert_close, reverse_complement, samples};
use super::statistics::{enumerate, lambda, product};
use crate::bundle::{BundleOptions, Construction, Labels, Relation};
use crate::search::{Differences, SearchOptions, search};
use crate::sequence::Alphabet;
use crate::stats::{RankOptions, ScoreOptions, Scorer};
use crate::{BundleLayer, Error, Form, Index, SaveOptions, Silent};

/// A relation by its definition, beside the library's.
pub struct Naive {
    pub block: usize,
    differences: usize,
    pairs: Vec<(Vec<u8>, Vec<u8>)>,
    pub relation: Relation,
}

impl Naive {
    pub fn differences(alphabet: Alphabet, block: usize, differences: usize) -> Self {
        Self {
            block,
            differences,
            pairs: Vec::new(),
            relation: Relation::differences(alphabet, block, differences).unwrap(),
        }
    }

    pub fn pairs(alphabet: Alphabet, pairs: Vec<(Vec<u8>, Vec<u8>)>) -> Self {
        Self {
            block: pairs[0].0.len(),
            differences: 0,
            relation: Relation::pairs(alphabet, "pairs", pairs.clone()).unwrap(),
            pairs,
        }
    }

    /// For DNA it is the same on both strands.
    pub fn draw(sample: &mut Sample) -> Self {
        if sample.random.bool() {
            let block = sample.random.usize(2..=5);
            return Self::differences(sample.alphabet, block, sample.random.usize(..block.min(3)));
        }
        let block = sample.random.usize(1..=3);
        let mut pairs: Vec<_> = (0..sample.random.usize(1..=block * block))
            .map(|_| (sample.random_word(block), sample.random_word(block)))
            .collect();
        if sample.alphabet == Alphabet::Dna {
            pairs.extend(pairs.clone().iter().map(|(one, other)| (reverse_complement(one), reverse_complement(other))));
        }
        Self::pairs(sample.alphabet, pairs)
    }

    pub fn are_variants(&self, one: &[u8], other: &[u8]) -> bool {
        let related = |(one, other): (&[u8], &[u8])| {
            one.iter().zip(other).filter(|(a, b)| a != b).count() <= self.differences
                || self.pairs.iter().any(|(a, b)| (one, other) == (a, b) || (other, one) == (a, b))
        };
        one.len() == other.len() && one.chunks(self.block).zip(other.chunks(self.block)).all(related)
    }

    pub fn count_in(&self, text: &[u8], word: &[u8]) -> usize {
        text.windows(word.len()).filter(|window| self.are_variants(window, word)).count()
    }
}

/// Each suffix with where it starts, cut to its whole blocks.
fn suffixes(sample: &Sample, block: usize) -> Vec<(usize, Vec<u8>)> {
    let mut suffixes = Vec::new();
    for segment in sample.segments() {
        for start in 0..segment.letters.len() {
            let rest = &segment.letters[start..];
            suffixes.push((segment.offset + start, rest[..rest.len() / block * block].to_vec()));
        }
    }
    suffixes
}

/// The red nodes with their labels, by the definition.
fn red_nodes(sample: &Sample, naive: &Naive, cap: usize) -> BTreeMap<Vec<u8>, Vec<usize>> {
    let suffixes = suffixes(sample, naive.block);
    let mut red = BTreeMap::<_, Vec<_>>::new();
    for (start, suffix) in &suffixes {
        let longest_variant = |(_, other): &(usize, Vec<u8>)| {
            let pairs = other.chunks(naive.block).zip(suffix.chunks(naive.block)).take(cap / naive.block);
            other[..naive.block * pairs.take_while(|(one, other)| naive.are_variants(one, other)).count()].to_vec()
        };
        let variants: BTreeSet<_> = suffixes.iter().map(longest_variant).collect();
        let sorted = Vec::from_iter(&variants);
        for (index, word) in sorted.iter().enumerate() {
            if *word != suffix && !sorted.get(index + 1).is_some_and(|next| next.starts_with(word)) {
                red.entry(word.to_vec()).or_default().push(*start);
            }
        }
    }
    red
}

fn listed(layer: &BundleLayer, index: &Index) -> BTreeMap<Vec<u8>, Vec<usize>> {
    let tree = index.tree();
    let labels = |node: crate::bundle::BundleNode<'_>| {
        (node.word(usize::MAX), node.labels().iter().map(|label| label.offset()).collect())
    };
    layer.view(&tree).red_nodes().map(labels).collect()
}

fn paper_relation() -> Naive {
    Naive::pairs(Alphabet::Text, vec![(b"a".to_vec(), b"b".to_vec()), (b"b".to_vec(), b"c".to_vec())])
}

#[test]
fn the_papers_example_has_its_red_nodes_and_labels() {
    let index = Sample::of(Alphabet::Text, &["bcabbabc"]).index();
    let layer = BundleLayer::build(&index, &paper_relation().relation, &BundleOptions::default(), &Silent).unwrap();
    let shown = |(word, labels): (&Vec<u8>, &Vec<usize>)| {
        format!("{}{}", word.escape_ascii(), labels.iter().map(|label| (label + 1).to_string()).collect::<String>())
    };
    let expected = "ab7 abb56 abbab14 abc35 b8 bab36 babc24 bb67 bbab25 bbabc13 bc6 bcabb34 c17 cabb45";
    assert_eq!(listed(&layer, &index).iter().map(shown).collect::<Vec<_>>().join(" "), expected);
    assert_eq!((layer.red_node_count(), layer.label_count()), (14, 25));
    // Adding up the leaves and labels below would give 9 and 18.
    assert_eq!(["a", "b"].map(|word| layer.view(&index.tree()).count(word).unwrap()), [6, 8]);
}

#[test]
fn both_constructions_and_derived_labels_equal_the_definition() {
    let folder = tempfile::tempdir().unwrap();
    for mut sample in samples(240, 50).chain(samples(12, 400)) {
        let (seed, index, naive) = (sample.seed, sample.index(), Naive::draw(&mut sample));
        let max_length = sample.random.bool().then(|| naive.block * sample.random.usize(1..5));
        let expected = red_nodes(&sample, &naive, max_length.unwrap_or(usize::MAX));
        for (labels, construction) in [
            (Labels::Stored, Construction::InverseLinks),
            (Labels::Stored, Construction::Naive),
            (Labels::Derived, Construction::Naive),
        ] {
            let options = BundleOptions { max_length, labels, construction, ..BundleOptions::default() };
            let mut layer = BundleLayer::build(&index, &naive.relation, &options, &Silent).unwrap();
            if seed % 8 == 0 {
                let saving =
                    SaveOptions { form: if seed % 16 == 0 { Form::Mapped } else { Form::Compressed }, force: true };
                layer.save(folder.path().join("bundle"), &saving, &Silent).unwrap();
                layer = BundleLayer::open(folder.path().join("bundle"), &index, &naive.relation).unwrap();
            }
            assert_eq!(listed(&layer, &index), expected, "seed {seed}, {options:?}");
            assert_eq!(
                (layer.red_node_count(), layer.label_count()),
                (expected.len(), expected.values().map(Vec::len).sum())
            );
        }
    }
}

#[test]
fn labels_have_the_papers_three_properties() {
    for mut sample in samples(60, 50) {
        let (index, naive) = (sample.index(), Naive::draw(&mut sample));
        let red =
            listed(&BundleLayer::build(&index, &naive.relation, &BundleOptions::default(), &Silent).unwrap(), &index);
        let (suffixes, words) = (BTreeMap::from_iter(suffixes(&sample, naive.block)), sample.word_counts(usize::MAX));
        let starts_a_variant = |label: &usize, word: &[u8]| {
            suffixes[label].get(..word.len()).is_some_and(|prefix| naive.are_variants(prefix, word))
        };
        for (word, labels) in &red {
            assert!(labels.iter().all(|label| starts_a_variant(label, word)), "main, seed {}", sample.seed);
            for (_, others) in red.iter().filter(|(other, _)| other.len() > word.len() && other.starts_with(word)) {
                assert!(labels.iter().all(|label| !others.contains(label)), "uniqueness, seed {}", sample.seed);
            }
            for longer in
                words.keys().filter(|longer| longer.len() == word.len() + naive.block && longer.starts_with(word))
            {
                assert!(
                    !labels.iter().any(|label| starts_a_variant(label, longer)),
                    "maximality, seed {}",
                    sample.seed
                );
            }
        }
    }
}

#[test]
fn counts_and_hits_equal_a_scan_within_the_cap_and_past_it() {
    for mut sample in samples(60, 200).chain(samples(8, 6000)) {
        let (seed, index, naive) = (sample.seed, sample.index(), Naive::draw(&mut sample));
        let options = BundleOptions {
            max_length: Some(naive.block * sample.random.usize(1..4)),
            labels: Labels::Derived,
            ..BundleOptions::default()
        };
        let (tree, layer) = (index.tree(), BundleLayer::build(&index, &naive.relation, &options, &Silent).unwrap());
        let searching = SearchOptions {
            forward_only: true,
            differences: Differences::Variants(naive.relation.clone()),
            ..SearchOptions::default()
        };
        for round in 0..20 {
            let mut word = sample.draw_word(if round % 4 == 0 { 80 } else { 12 });
            word.resize(word.len().next_multiple_of(naive.block), sample.letters[0]);
            let mut expected = Vec::new();
            for segment in sample.segments() {
                let variants = (segment.start + 1..)
                    .zip(segment.letters.windows(word.len()))
                    .filter(|(_, window)| naive.are_variants(window, &word));
                expected.extend(variants.map(|(start, window)| {
                    (segment.record, start, window.iter().zip(&word).filter(|(a, b)| a != b).count())
                }));
            }
            assert_eq!(layer.view(&tree).count(&word).unwrap(), expected.len(), "seed {seed}");
            let hits = search(&tree, &word, &searching).unwrap();
            assert!(
                hits.iter().map(|hit| (hit.region.record.index(), hit.region.start, hit.distance)).eq(expected),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_longest_repeat_is_followed_past_the_cap() {
    for mut sample in samples(150, 60).chain(samples(12, 300)) {
        let (index, naive) = (sample.index(), Naive::draw(&mut sample));
        let suffixes = suffixes(&sample, naive.block);
        let mut pairs = BTreeMap::<usize, Vec<_>>::new();
        for (place, (first, one)) in suffixes.iter().enumerate() {
            for (second, other) in &suffixes[place + 1..] {
                let blocks = one
                    .chunks(naive.block)
                    .zip(other.chunks(naive.block))
                    .take_while(|(a, b)| naive.are_variants(a, b))
                    .count();
                pairs.entry(blocks * naive.block).or_default().push([*first, *second]);
            }
        }
        pairs.remove(&0);
        let max_length = sample.random.bool().then(|| naive.block * sample.random.usize(1..4));
        let layer = BundleLayer::build(
            &index,
            &naive.relation,
            &BundleOptions { max_length, ..BundleOptions::default() },
            &Silent,
        )
        .unwrap();
        let tree = index.tree();
        let found: Vec<_> = layer
            .view(&tree)
            .longest_repeats()
            .iter()
            .map(|pair| pair.map(|region| tree.text().offsets(region)))
            .collect();
        let expected = pairs
            .pop_last()
            .into_iter()
            .flat_map(|(length, pairs)| pairs.into_iter().map(move |pair| pair.map(|start| start..start + length)));
        assert_eq!(found, Vec::from_iter(expected), "seed {}", sample.seed);
    }
}

#[test]
fn approximate_variances_equal_the_enumeration_of_all_texts() {
    let mut sample = Sample::of(Alphabet::Dna, &["AACGTAC", "AGGNTAAAC"]);
    let (index, frequencies) = (sample.index(), sample.frequencies());
    let tree = index.tree();
    for round in 0..40 {
        let (naive, both_strands) = (Naive::draw(&mut sample), round % 2 == 1);
        let length = naive.block * sample.random.usize(1..=6 / naive.block);
        let word = sample.random_word(length);
        let members =
            BTreeSet::from([word.clone(), if both_strands { reverse_complement(&word) } else { word.clone() }]);
        let count = |text: &[u8]| members.iter().map(|member| naive.count_in(text, member)).sum();
        let (mean, variance) = enumerate(&sample, b"ACGT", |text| product(&frequencies, text), count);
        let options = ScoreOptions { relation: Some(&naive.relation), both_strands, ..ScoreOptions::default() };
        let score = Scorer::new(&tree, &options).unwrap().score(&word).unwrap();
        assert_close(score.expected().to_f64(), mean, 1e-9, round);
        assert_close(score.variance().to_f64(), variance, 1e-9, round);
    }
}

#[test]
fn lambda_gives_the_worked_approximate_values() {
    let (index, relation) = (lambda(), Relation::parse(Alphabet::Dna, "4:1").unwrap());
    let tree = index.tree();
    let scorer = Scorer::new(&tree, &ScoreOptions { relation: Some(&relation), ..ScoreOptions::default() }).unwrap();
    for (word, count, worked) in [
        ("GCTGGTGG", 220, [142.9366, 155.2790, 6.1843]),
        ("AAAAAAAA", 337, [137.4282, 324.7293, 11.0749]),
        ("CTGGCGGAAGAA", 13, [7.3414, 7.3632, 2.0853]),
    ] {
        super::statistics::assert_worked(scorer.score(word).unwrap(), count, worked);
    }
}

#[test]
fn a_motif_planted_with_differences_is_found_only_with_a_bundle() {
    let (mut random, motif) = (fastrand::Rng::with_seed(7), b"GATCCGTAAGCTTGAC");
    let mut text: Vec<u8> = (0..20_000).map(|_| b"ACGT"[random.usize(..4)]).collect();
    for (copy, place) in text.chunks_mut(900).take(21).enumerate() {
        place[..16].copy_from_slice(motif);
        for block in place[..16].chunks_mut(4).filter(|_| copy > 0) {
            let letter = &mut block[random.usize(..4)];
            *letter = *b"ACGT".iter().filter(|other| *other != letter).nth(random.usize(..3)).unwrap();
        }
    }
    let (index, relation) = (
        Sample::of(Alphabet::Dna, &[str::from_utf8(&text).unwrap()]).index(),
        Relation::parse(Alphabet::Dna, "4:1").unwrap(),
    );
    let (tree, options) =
        (index.tree(), RankOptions { lengths: Some("8-16".parse().unwrap()), ..RankOptions::default() });
    let ranked = |relation| {
        Scorer::new(&tree, &ScoreOptions { relation, ..ScoreOptions::default() })
            .unwrap()
            .rank(&options, &Silent)
            .unwrap()
    };
    let (word, score) = ranked(Some(&relation)).iter(tree.text()).next().unwrap();
    assert!(word == motif && score.count >= 21);
    assert!(ranked(None).iter(tree.text()).all(|(word, _)| word != motif));
}

#[test]
fn the_papers_quadratic_example_is_refused_at_scale() {
    let text = ["a".repeat(20_000), "c".repeat(20_000), "b".repeat(40_000)].concat();
    let index = Index::build(Sample::of(Alphabet::Text, &[&text]).sequences(), &Silent).unwrap();
    let options = BundleOptions { labels: Labels::Stored, label_budget: 16 << 20, ..BundleOptions::default() };
    let refusal = BundleLayer::build(&index, &paper_relation().relation, &options, &Silent).unwrap_err();
    assert!(matches!(refusal, Error::TooLarge { .. }) && refusal.options().contains(&"max_length"), "{refusal}");
}
