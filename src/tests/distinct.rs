//! Distinct words, against the folding rule as the manual states it.

use std::collections::BTreeSet;

use super::bundles::Naive;
use super::sample::{Sample, reverse_complement, samples};
use crate::Silent;
use crate::sequence::Alphabet;
use crate::stats::{Model, Rank, RankOptions, ScoreOptions, Scorer};

struct Rule {
    texts: Vec<Vec<u8>>,
    is_dna: bool,
    min_stretch: usize,
    max_stretch: usize,
}

impl Rule {
    fn new(sample: &Sample, both_strands: bool) -> Self {
        let mut texts: Vec<_> = sample.segments().into_iter().map(|segment| segment.letters).collect();
        if both_strands {
            texts.extend(texts.clone().iter().map(|text| reverse_complement(text)));
        }
        let is_dna = sample.alphabet == Alphabet::Dna;
        let (min_stretch, max_stretch) = if is_dna { (8, 20) } else { (4, 10) };
        Self { texts, is_dna, min_stretch, max_stretch }
    }

    fn count(&self, word: &[u8]) -> usize {
        self.texts.iter().flat_map(|text| text.windows(word.len())).filter(|other| *other == word).count()
    }

    fn repeat(&self, word: &[u8]) -> Vec<Vec<u8>> {
        let (size, own_count) = (word.len().min(self.max_stretch), self.count(word));
        let is_link = |joined: &&[u8]| {
            let (count, rarer) = (self.count(joined), self.count(&joined[1..]).min(self.count(&joined[..size])));
            count >= 2 && 4 * count >= own_count && 2 * count > rarer
        };
        let joined = BTreeSet::from_iter(self.texts.iter().flat_map(|text| text.windows(size + 1)));
        let (links, mut repeat) =
            (Vec::from_iter(joined.into_iter().filter(is_link)), BTreeSet::from_iter(word.windows(size)));
        loop {
            let before = repeat.len();
            for link in &links {
                if link.windows(size).any(|window| repeat.contains(window)) {
                    repeat.extend(link.windows(size));
                }
            }
            if repeat.len() == before {
                return repeat.into_iter().map(<[u8]>::to_vec).collect();
            }
        }
    }

    fn folds(&self, word: &[u8], kept: &[u8], repeat: &[Vec<u8>]) -> bool {
        let (shorter, longer) = (word.len().min(kept.len()), word.len().max(kept.len()));
        let overlaps = (1..word.len() + kept.len()).any(|shift| {
            let pairs =
                (0..word.len()).filter_map(|at| Some((word[at], *kept.get((at + shift).checked_sub(word.len())?)?)));
            let size = pairs.clone().count();
            3 * size >= 2 * shorter && 3 * size >= longer && pairs.clone().all(|(one, other)| one == other)
        });
        let stretch = (3 * longer).div_ceil(4).clamp(self.min_stretch, self.max_stretch);
        let is_in_repeat = |piece| repeat.iter().flat_map(|window| window.windows(stretch)).any(|other| other == piece);
        overlaps || (stretch <= shorter && word.windows(stretch).any(is_in_repeat))
    }

    fn distinct(&self, ranked: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let (mut distinct, mut kept) = (Vec::new(), Vec::<(Vec<u8>, Vec<Vec<u8>>)>::new());
        for word in ranked {
            if !kept.iter().any(|(other, repeat)| self.folds(word, other, repeat)) {
                let repeat = if word.len() < self.min_stretch { Vec::new() } else { self.repeat(word) };
                if self.is_dna {
                    kept.push((
                        reverse_complement(word),
                        repeat.iter().map(|window| reverse_complement(window)).collect(),
                    ));
                }
                kept.push((word.clone(), repeat));
                distinct.push(word.clone());
            }
        }
        distinct
    }
}

fn ranked_words(scorer: &Scorer<'_>, index: &crate::Index, options: &RankOptions) -> Vec<Vec<u8>> {
    scorer.rank(options, &Silent).unwrap().iter(index.tree().text()).map(|(word, _)| word).collect()
}

#[test]
fn distinct_words_follow_the_folding_rule() {
    let (mut kept, mut folded) = (0, 0);
    for mut sample in samples(120, 60) {
        let (seed, index) = (sample.seed, sample.index());
        let naive = (seed % 7 == 0).then(|| Naive::draw(&mut sample));
        let (tree, random) = (index.tree(), &mut sample.random);
        let scoring = ScoreOptions {
            model: if naive.is_none() && random.u8(..5) == 0 { Model::Maximal } else { Model::Independent },
            both_strands: sample.alphabet == Alphabet::Dna && random.u8(..3) == 0,
            relation: naive.as_ref().map(|naive| &naive.relation),
            ..ScoreOptions::default()
        };
        // The absent words of a larger alphabet are too many to fold naively.
        let under = random.u8(..4) == 0 && sample.alphabet == Alphabet::Dna;
        let two_blocks = naive.as_ref().map_or(0, |naive| 2 * naive.block).to_string();
        let choices: &[&str] = match &naive {
            Some(_) if under => &["1-6"],
            Some(_) => &[&two_blocks, "1-12"],
            None if under => &["2", "2-9", "2-"],
            None => &["4", "6", "12", "24", "2-5", "4-12", "2-", "9-70"],
        };
        let options = RankOptions::default()
            .lengths(choices[random.usize(..choices.len())].parse().ok())
            .top(None)
            .under(under)
            .redundant(!under && random.u8(..5) == 0)
            .rank(if random.bool() { Rank::Score } else { Rank::Significance });

        // The ranking itself is held against its definition elsewhere.
        let scorer = Scorer::new(&tree, &scoring).unwrap();
        let ranked = ranked_words(&scorer, &index, &options);
        let expected = Rule::new(&sample, scoring.both_strands).distinct(&ranked);
        for top in [None, Some(0), Some(2), Some(7)] {
            assert_eq!(
                ranked_words(&scorer, &index, &options.clone().distinct(true).top(top)),
                expected[..expected.len().min(top.unwrap_or(usize::MAX))],
                "seed {seed}, top {top:?}, {options:?}, {scoring:?}"
            );
        }
        kept += expected.len();
        folded += ranked.len() - expected.len();
    }
    assert!(kept > 500 && folded > 1000, "{kept} kept and {folded} folded");
}

#[test]
fn a_long_repeat_gives_one_word_and_leaves_room_for_the_next() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = |length| String::from_iter((0..length).map(|_| random.choice(['A', 'C', 'G', 'T']).unwrap()));
    let (long, short) = (draw(3000), draw(40));
    let reverse = String::from_utf8(reverse_complement(long.as_bytes())).unwrap();
    let records = [[long.as_str(); 6].as_slice(), &[reverse.as_str(); 5], &[short.as_str(); 2]].concat();
    let index = Sample::of(Alphabet::Dna, &records).index();
    let tree = index.tree();
    let scorer = Scorer::new(&tree, &ScoreOptions::default()).unwrap();
    let words = ranked_words(&scorer, &index, &RankOptions::default().lengths("16".parse().ok()).distinct(true));
    let words: Vec<_> = words.into_iter().map(|word| String::from_utf8(word).unwrap()).collect();
    assert!(words.len() == 2 && long.contains(&words[0]) && short.contains(&words[1]), "{words:?}");
}
