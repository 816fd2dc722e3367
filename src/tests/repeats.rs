use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use super::container::bytes_of;
use super::sample::{Sample, reverse_complement, samples};
use crate::repeats::{self, OverlapKind, RepeatKind, UniqueWords};
use crate::sequence::{Alphabet, Region, Strand};
use crate::tree::OnlineTree;
use crate::{BothStrandsIndex, Form, Index, Silent};

/// Runs a search that hands over what it finds.
fn gather<T>(search: impl FnOnce(&mut dyn FnMut(T) -> Result<(), Infallible>) -> Result<(), Infallible>) -> Vec<T> {
    let mut all = Vec::new();
    let Ok(()) = search(&mut |found| {
        all.push(found);
        Ok(())
    });
    all
}

/// The whole text, with `None` for an unknown letter, and the record of each offset.
struct Flat(Vec<(Option<u8>, usize)>);

impl Flat {
    fn of(sample: &Sample) -> Self {
        let mut letters: Vec<_> = sample
            .records
            .iter()
            .enumerate()
            .flat_map(|(record, letters)| letters.iter().map(move |_| (None, record)))
            .collect();
        for segment in sample.segments() {
            segment
                .letters
                .iter()
                .enumerate()
                .for_each(|(place, &letter)| letters[segment.offset + place].0 = Some(letter));
        }
        Self(letters)
    }

    /// The letters from `start` to the end of its segment, or back to its start.
    fn from(&self, start: usize, forward: bool) -> Vec<u8> {
        let offsets = (0..).map(|step| if forward { start + step } else { start.wrapping_sub(step) });
        offsets.map_while(|offset| self.0.get(offset).filter(|(_, record)| *record == self.0[start].1)?.0).collect()
    }

    fn before(&self, start: usize) -> Option<u8> {
        self.from(start, false).get(1).copied()
    }

    /// Both starts and the length of each maximal pair.
    fn pairs(&self, min_length: usize) -> BTreeSet<(usize, usize, usize)> {
        let suffixes: Vec<_> = (0..self.0.len()).map(|start| (self.before(start), self.from(start, true))).collect();
        let all = (0..self.0.len()).flat_map(|one| (one + 1..self.0.len()).map(move |other| (one, other)));
        let left_maximal =
            all.filter(|&(one, other)| suffixes[one].0.is_none() || suffixes[one].0 != suffixes[other].0);
        left_maximal
            .map(|(one, other)| (one, other, agreement(&suffixes[one].1, &suffixes[other].1)))
            .filter(|pair| pair.2 >= min_length)
            .collect()
    }
}

fn agreement(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}

fn offset(index: &Index, region: Region) -> usize {
    index.tree().text().offsets(region).start
}

#[test]
fn repeats_and_pairs_equal_their_definitions() {
    for mut sample in samples(140, 50).chain(samples(8, 300)) {
        let (seed, index, flat) = (sample.seed, sample.index(), Flat::of(&sample));
        let (tree, min_length) = (index.tree(), sample.random.usize(1..5) * if flat.0.len() > 400 { 50 } else { 1 });
        let pairs = flat.pairs(min_length);
        let mut found = gather(|take| repeats::pairs(&tree, min_length, take));
        found.sort();
        assert!(
            found
                .iter()
                .map(|pair| (offset(&index, pair.first), offset(&index, pair.second), pair.first.length()))
                .collect::<BTreeSet<_>>()
                == pairs
                && found.len() == pairs.len(),
            "seed {seed}"
        );

        let words: BTreeSet<_> =
            pairs.iter().map(|&(start, _, length)| flat.from(start, true)[..length].to_vec()).collect();
        let maximal: BTreeMap<_, _> = words.into_iter().map(|word| (word.clone(), sample.occurrences(&word))).collect();
        let is_covered = |start: usize, length: usize| {
            maximal.iter().any(|(other, starts)| {
                other.len() > length && starts.iter().any(|&from| from <= start && start + length <= from + other.len())
            })
        };
        for kind in [RepeatKind::Maximal, RepeatKind::Supermaximal, RepeatKind::NearSupermaximal, RepeatKind::Longest] {
            let is_wanted = |(word, starts): &(&Vec<u8>, &Vec<usize>)| match kind {
                RepeatKind::Supermaximal => starts.iter().all(|&start| !is_covered(start, word.len())),
                RepeatKind::NearSupermaximal => starts.iter().any(|&start| !is_covered(start, word.len())),
                RepeatKind::Longest => maximal.keys().all(|other| other.len() <= word.len()),
                _ => true,
            };
            let expected: Vec<_> = maximal
                .iter()
                .filter(is_wanted)
                .map(|(word, starts)| (word.clone(), starts[0], starts.clone()))
                .collect();
            let shown = |repeat: repeats::Repeat<'_>| {
                (
                    repeat.node.label(),
                    offset(&index, repeat.first),
                    repeat.node.occurrences().map(|region| offset(&index, region)).collect(),
                )
            };
            assert_eq!(
                gather(|take| repeats::repeats(&tree, kind, min_length, take))
                    .into_iter()
                    .map(shown)
                    .collect::<Vec<_>>(),
                expected,
                "seed {seed}, {kind:?}"
            );
        }
    }
}

#[test]
fn inverted_pairs_equal_their_definition() {
    for sample in (0..60).map(|seed| Sample::new(seed, Alphabet::Dna, 50)) {
        let (index, flat) = (sample.index(), Flat::of(&sample));
        let mut expected: Vec<_> = flat.pairs(3).into_iter().map(|pair| (pair, Strand::Forward)).collect();
        for (start, last) in (0..flat.0.len()).flat_map(|start| (0..flat.0.len()).map(move |last| (start, last))) {
            let mirrored: Vec<u8> = reverse_complement(&flat.from(last, false)).into_iter().rev().collect();
            let (length, after) = (
                agreement(&flat.from(start, true), &mirrored),
                flat.from(last, true).get(1).map(|&letter| reverse_complement(&[letter])[0]),
            );
            if length >= 3 && start + length <= last + 1 && (after.is_none() || after != flat.before(start)) {
                expected.push(((start, last + 1 - length, length), Strand::Reverse));
            }
        }
        let both = BothStrandsIndex::build(&index, &Silent).unwrap();
        let found = gather(|take| repeats::pairs_on_both_strands(&both.tree(), 3, take));
        let mut found: Vec<_> = found
            .iter()
            .map(|pair| ((offset(&index, pair.first), offset(&index, pair.second), pair.first.length()), pair.strand))
            .collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "seed {}", sample.seed);
    }
}

#[test]
fn runs_and_palindromes_equal_their_definitions() {
    for mut sample in samples(160, 80).chain(samples(12, 2500)) {
        let (index, min_length) = (sample.index(), sample.random.usize(1..14));
        let (mut runs, mut palindromes) = (BTreeMap::new(), BTreeSet::new());
        for segment in sample.segments() {
            let letters = &segment.letters;
            for period in 1..=letters.len() / 2 {
                let agrees: Vec<_> = (0..letters.len() - period)
                    .map(|place| (place, letters[place] == letters[place + period]))
                    .collect();
                for stretch in agrees
                    .chunk_by(|one, other| one.1 == other.1)
                    .filter(|stretch| stretch[0].1 && stretch.len() >= period)
                {
                    runs.entry((segment.offset + stretch[0].0, stretch.len() + period)).or_insert(period);
                }
            }
            let mirror = if sample.alphabet == Alphabet::Dna {
                reverse_complement(letters)
            } else {
                letters.iter().rev().copied().collect()
            };
            for (start, end) in (0..letters.len()).flat_map(|start| [(start, start), (start, start + 1)]) {
                let arm = agreement(&letters[end..], &mirror[letters.len() - start..]);
                palindromes.extend(
                    (start == end || sample.alphabet != Alphabet::Dna)
                        .then_some((segment.offset + start - arm, end - start + 2 * arm)),
                );
            }
        }
        runs.retain(|&(_, length), _| length >= min_length);
        palindromes.retain(|&(_, length)| length >= min_length);
        let found = repeats::tandem_runs(&index.tree(), min_length).unwrap();
        assert!(
            found.iter().map(|run| ((offset(&index, run.region), run.region.length()), run.period)).eq(runs),
            "seed {}",
            sample.seed
        );
        let mut found = gather(|take| repeats::palindromes(index.tree().text(), min_length, take));
        found.sort();
        assert!(
            found.iter().map(|&region| (offset(&index, region), region.length())).eq(palindromes),
            "seed {}",
            sample.seed
        );
    }
}

#[test]
fn unique_and_common_words_equal_their_definitions() {
    for mut sample in samples(160, 60) {
        let (index, flat, counts) = (sample.index(), Flat::of(&sample), sample.word_counts(usize::MAX));
        let (tree, both) =
            (index.tree(), BothStrandsIndex::build(&index, &Silent).ok().filter(|_| sample.seed % 4 == 0));
        let both = both.as_ref().map(BothStrandsIndex::tree);
        let words = both.as_ref().map_or_else(|| UniqueWords::new(&tree), UniqueWords::on_both_strands);
        for start in 0..flat.0.len() {
            let suffix = flat.from(start, true);
            let elsewhere = |word: &[u8]| {
                both.is_some() && reverse_complement(word) != word && counts.contains_key(&reverse_complement(word))
            };
            let expected =
                (1..=suffix.len()).find(|&length| counts[&suffix[..length]] == 1 && !elsewhere(&suffix[..length]));
            assert_eq!(words.at(start).map(Region::length), expected, "seed {}, offset {start}", sample.seed);
        }

        let min_records = sample.random.usize(1..=sample.records.len());
        let mut by_length = BTreeMap::<_, Vec<_>>::new();
        for (word, starts) in counts.keys().map(|word| (word, sample.occurrences(word))) {
            let records = starts.iter().map(|&start| flat.0[start].1).collect::<BTreeSet<_>>().len();
            (records >= min_records)
                .then(|| by_length.entry(word.len()).or_default().push((word.clone(), starts[0], records)));
        }
        let found: Vec<_> = repeats::longest_common(&tree, min_records)
            .iter()
            .map(|(word, records)| (word.node.label(), offset(&index, word.first), *records))
            .collect();
        assert_eq!(found, by_length.pop_last().unwrap_or_default().1, "seed {}", sample.seed);
    }
}

fn reads(random: &mut fastrand::Rng, letters: &[u8]) -> Vec<String> {
    let genome: Vec<u8> = (0..30).map(|_| letters[random.usize(..letters.len())]).collect();
    (0..random.usize(1..9))
        .map(|_| {
            genome.iter().skip(random.usize(..30)).take(random.usize(..12)).map(|&letter| char::from(letter)).collect()
        })
        .collect()
}

#[test]
fn overlaps_equal_their_definition_and_the_superstring_holds_every_record() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..400 {
        let reads = reads(&mut random, [&b"AC"[..], b"ACGT", b"AAACCCN"][round % 3]);
        let index = Sample::of(Alphabet::Dna, &reads.iter().map(String::as_str).collect::<Vec<_>>()).index();
        let mut expected = BTreeSet::new();
        for ((first, one), (second, other)) in
            reads.iter().enumerate().flat_map(|one| reads.iter().enumerate().map(move |other| (one, other)))
        {
            let longest = (0..one.len())
                .map(|start| &one[start..])
                .find(|end| other.starts_with(end) && !end.contains('N'))
                .map_or(0, str::len);
            let is_inside = other.contains(one) && !one.contains('N') && (one != other || first < second);
            expected.extend((first != second && longest < one.len().min(other.len())).then_some((
                first,
                second,
                OverlapKind::Overlap,
                longest,
            )));
            expected.extend(is_inside.then_some((
                first,
                second,
                if one == other { OverlapKind::Duplicate } else { OverlapKind::Contained },
                one.len(),
            )));
        }
        expected.retain(|found| found.3 >= 2);
        let mut found = gather(|take| repeats::overlaps(&index.tree(), 2, take));
        found.sort();
        assert!(
            found
                .iter()
                .map(|found| (found.first.index(), found.second.index(), found.kind, found.length))
                .eq(expected.iter().copied()),
            "{reads:?}"
        );

        let (spelling, pieces) = (index.spelling().unwrap(), repeats::superstring(&index.tree()));
        let joined = String::from_utf8(pieces.iter().flat_map(|&piece| spelling.letters(piece)).collect()).unwrap();
        assert!(reads.iter().all(|read| joined.contains(read)), "{reads:?}");
        // The first join is the greatest overlap among the records that are kept.
        let is_kept = |record: usize| pieces.iter().any(|piece| piece.record.index() == record);
        let greatest = expected
            .iter()
            .filter(|found| found.2 == OverlapKind::Overlap && is_kept(found.0) && is_kept(found.1))
            .map(|found| found.3)
            .max();
        assert_eq!(
            pieces.iter().map(|piece| piece.start - 1).max().filter(|&overlap| overlap >= 2),
            greatest,
            "{reads:?}"
        );
    }
}

#[test]
fn shuffled_reads_that_tile_lambda_give_it_back() {
    let lambda = super::statistics::lambda();
    let genome =
        String::from_utf8(lambda.spelling().unwrap().letters(lambda.tree().text().records().next().unwrap().region))
            .unwrap();
    let mut reads: Vec<_> =
        (0..genome.len()).step_by(37).map(|start| &genome[start..genome.len().min(start + 100)]).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut reads);
    let index = Sample::of(Alphabet::Dna, &reads).index();
    let spelling = index.spelling().unwrap();
    assert!(
        repeats::superstring(&index.tree()).into_iter().flat_map(|piece| spelling.letters(piece)).eq(genome.bytes())
    );
}

#[test]
fn the_online_tree_answers_between_letters_and_freezes_to_the_same_file() {
    for mut sample in samples(200, 60).chain(samples(12, 5000)) {
        let (mut online, words): (_, Vec<_>) =
            (OnlineTree::new(sample.alphabet), (0..3).map(|_| sample.draw_word(5)).collect());
        let occurrences: Vec<_> = words.iter().map(|word| sample.occurrences(word)).collect();
        let mut pushed = 0;
        for (header, letters) in sample.sequences().records() {
            online.begin_record(header).unwrap();
            for &letter in letters {
                online.push(letter);
                pushed += 1;
                for (word, starts) in words.iter().zip(&occurrences).filter(|_| pushed < 200) {
                    let expected: Vec<_> =
                        starts.iter().copied().filter(|start| start + word.len() <= pushed).collect();
                    assert_eq!(online.contains(word), !expected.is_empty());
                    assert!(
                        online.occurrences(word).iter().map(|start| start.offset()).eq(expected),
                        "seed {}",
                        sample.seed
                    );
                }
            }
        }
        let (frozen, sorted) =
            (Index::freeze(online, &Silent).unwrap(), Index::build(sample.sequences(), &Silent).unwrap());
        assert!(bytes_of(&frozen, Form::Mapped) == bytes_of(&sorted, Form::Mapped), "seed {}", sample.seed);
    }
}
