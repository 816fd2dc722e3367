//! Inexact searches against plain scans and plain dynamic programming. Small texts are scanned by
//! the library too, and larger ones with long patterns take the way through the tree.

use std::collections::BTreeSet;

use super::sample::{Sample, Segment, reverse_complement, samples};
use super::search::{draw_pattern, matches};
use crate::search::{Differences, Hits, SearchOptions, search, search_regex};
use crate::sequence::{Alphabet, Strand};

/// Record, start, strand, end and distance.
type Found = (usize, usize, Strand, usize, usize);

fn listed(hits: &Hits<'_>) -> Vec<Found> {
    let found: Vec<_> = hits
        .iter()
        .map(|hit| (hit.region.record.index(), hit.region.start, hit.strand, hit.region.end, hit.distance))
        .collect();
    assert_eq!(hits.count(), found.len());
    found
}

/// Each record whole, with `?` for each unknown letter.
fn whole_records(sample: &Sample) -> Vec<Segment> {
    let blank = |(record, letters): (usize, &Vec<u8>)| Segment {
        record,
        start: 0,
        offset: 0,
        letters: vec![b'?'; letters.len()],
    };
    let mut records: Vec<_> = sample.records.iter().enumerate().map(blank).collect();
    for segment in sample.segments() {
        records[segment.record].letters[segment.start..][..segment.letters.len()].copy_from_slice(&segment.letters);
    }
    records
}

/// `find` gives the 0-based start, the end and the distance of each hit along one strand.
fn in_stretches(
    sample: &Sample,
    stretches: Vec<Segment>,
    both: bool,
    find: impl Fn(&[u8]) -> Vec<(usize, usize, usize)>,
) -> Vec<Found> {
    let mut found = Vec::new();
    for segment in stretches {
        let (record, before, length) = (segment.record, segment.start, segment.letters.len());
        found.extend(
            find(&segment.letters)
                .into_iter()
                .map(|(start, end, distance)| (record, before + start + 1, Strand::Forward, before + end, distance)),
        );
        let reverse = if both && sample.alphabet == Alphabet::Dna {
            find(&reverse_complement(&segment.letters))
        } else {
            Vec::new()
        };
        found.extend(reverse.into_iter().map(|(start, end, distance)| {
            (record, before + length - end + 1, Strand::Reverse, before + length - start, distance)
        }));
    }
    found.sort();
    found
}

fn hamming(alphabet: Alphabet, pattern: &[u8], text: &[u8], most: usize) -> Vec<(usize, usize, usize)> {
    let distance = |window: &[u8]| {
        pattern.iter().zip(window).filter(|&(&wanted, &letter)| !matches(alphabet, wanted, letter)).count()
    };
    text.windows(pattern.len())
        .enumerate()
        .map(|(start, window)| (start, start + pattern.len(), distance(window)))
        .filter(|hit| hit.2 <= most)
        .collect()
}

fn edits(alphabet: Alphabet, pattern: &[u8], text: &[u8], most: usize) -> Vec<(usize, usize, usize)> {
    // Each cell is a distance and the length of the shortest match that has it.
    let mut column: Vec<_> = (0..=pattern.len()).map(|row| (row, 0)).collect();
    let mut ends = Vec::new();
    for &letter in text {
        let mut next = vec![(0, 0)];
        for (row, &wanted) in pattern.iter().enumerate() {
            let diagonal = (column[row].0 + usize::from(!matches(alphabet, wanted, letter)), column[row].1 + 1);
            next.push(diagonal.min((column[row + 1].0 + 1, column[row + 1].1 + 1)).min((next[row].0 + 1, next[row].1)));
        }
        column = next;
        ends.push(column[pattern.len()]);
    }
    let is_hit = |&end: &usize| {
        let distance = ends[end].0;
        let after = ends[end..].iter().map(|cell| cell.0).find(|&later| later != distance);
        distance == 0
            || (distance <= most
                && (end == 0 || ends[end - 1].0 > distance)
                && after.is_none_or(|later| later > distance))
    };
    (0..text.len()).filter(is_hit).map(|end| (end + 1 - ends[end].1, end + 1, ends[end].0)).collect()
}

fn is_two_stranded(sample: &Sample, pattern: &[u8]) -> bool {
    sample.alphabet == Alphabet::Dna && reverse_complement(pattern) != pattern
}

fn draw_changed(sample: &mut Sample, longest: usize) -> Vec<u8> {
    let mut pattern = draw_pattern(sample, longest);
    for _ in 0..sample.random.usize(..4) {
        let (place, removed, added) =
            (sample.random.usize(..pattern.len()), sample.random.usize(..2), sample.random.usize(..2));
        if pattern.len() > 1 {
            pattern.splice(place..place + removed, sample.random_word(added));
        }
    }
    pattern
}

#[test]
fn mismatches_and_edits_equal_their_definitions() {
    for mut sample in samples(100, 150).chain(samples(32, 7000)) {
        let index = sample.index_for_lookups();
        let tree = index.tree();
        for round in 0..8 {
            let pattern = draw_changed(&mut sample, [8, 30, 40, 150][round % 4]);
            let most = sample.random.usize(..pattern.len().min(if round < 6 { 5 } else { 150 }));
            let both = is_two_stranded(&sample, &pattern);
            for (differences, naive) in
                [(Differences::Mismatches(most), hamming as fn(_, &_, &_, _) -> _), (Differences::Edits(most), edits)]
            {
                let span_unknown = sample.random.bool();
                let options = SearchOptions { differences, span_unknown, ..SearchOptions::default() };
                let stretches = if span_unknown { whole_records(&sample) } else { sample.segments() };
                let expected =
                    in_stretches(&sample, stretches, both, |text| naive(sample.alphabet, &pattern, text, most));
                assert_eq!(
                    listed(&search(&tree, &pattern, &options).unwrap()),
                    expected,
                    "seed {}, {options:?}, {}",
                    sample.seed,
                    pattern.escape_ascii()
                );
            }
        }
    }
}

#[test]
fn circular_hits_are_those_of_the_middle_of_many_copies() {
    for mut sample in samples(160, 60) {
        let index = sample.index_for_lookups();
        let (tree, mut pattern) = (index.tree(), draw_changed(&mut sample, 6));
        // Half of the patterns are the join of a record's ends.
        if let Some(segment) =
            sample.segments().pop().filter(|segment| segment.letters.len() > 6 && sample.seed % 2 == 0)
        {
            pattern = [&segment.letters[segment.letters.len() - 3..], &segment.letters[..4]].concat();
        }
        let (most, with_edits) =
            (sample.random.usize(..pattern.len().min(3)), sample.seed % 3 == 0 && sample.letters.len() > 3);
        let lengths: Vec<_> = sample.records.iter().map(Vec::len).collect();
        sample.records.iter_mut().for_each(|record| *record = record.repeat(41));
        let naive = if with_edits { edits } else { hamming };
        let span_unknown = sample.random.bool();
        let stretches = if span_unknown { whole_records(&sample) } else { sample.segments() };
        let mut expected = in_stretches(&sample, stretches, is_two_stranded(&sample, &pattern), |text| {
            naive(sample.alphabet, &pattern, text, most)
        });
        expected.retain_mut(|(record, start, _, end, _)| {
            let before = 20 * lengths[*record];
            let is_kept = (before + 1..=before + lengths[*record]).contains(start) && *end - *start < lengths[*record];
            (*start, *end) = (start.wrapping_sub(before), end.wrapping_sub(before));
            is_kept
        });
        let differences = if with_edits { Differences::Edits(most) } else { Differences::Mismatches(most) };
        let options = SearchOptions { differences, circular: true, span_unknown, ..SearchOptions::default() };
        assert_eq!(listed(&search(&tree, &pattern, &options).unwrap()), expected, "seed {}", sample.seed);
    }
}

#[test]
fn a_regex_finds_the_matches_that_lie_inside_no_other() {
    // Each with the patterns that it stands for, as far as these texts could hold them.
    let repeats = |head: &str, unit: &str, counts: std::ops::Range<usize>, tail: &str| {
        counts.map(|count| format!("{head}{}{tail}", unit.repeat(count))).collect::<Vec<_>>()
    };
    let cases = [
        ("ACGGTAN{1,3}Cu", repeats("ACGGTA", "N", 1..4, "CT")),
        ("G(AC)+|TTGA", [repeats("G", "AC", 1..160, ""), vec!["TTGA".to_owned()]].concat()),
        ("a[^r]*", repeats("A", "Y", 0..320, "")),
        ("GAN?TC", repeats("GA", "N", 0..2, "TC")),
    ];
    for seed in 0..48 {
        let sample = Sample::new(seed, Alphabet::Dna, if seed % 4 == 0 { 6000 } else { 70 });
        let index = sample.index_for_lookups();
        let (tree, (regex, patterns)) =
            (index.tree(), &cases[if seed % 4 == 0 { 3 * (seed as usize / 4 % 2) } else { seed as usize / 4 % 4 }]);
        let most = seed as usize % 3 % 2;
        let both = patterns
            .iter()
            .any(|pattern| !patterns.contains(&String::from_utf8(reverse_complement(pattern.as_bytes())).unwrap()));
        let span_unknown = seed % 2 == 0 || seed > 24;
        let stretches = if span_unknown { whole_records(&sample) } else { sample.segments() };
        let expected = in_stretches(&sample, stretches, both, |text| {
            let all: BTreeSet<_> = patterns
                .iter()
                .flat_map(|pattern| hamming(Alphabet::Dna, pattern.as_bytes(), text, most))
                .map(|(start, end, distance)| (start, !end, distance))
                .collect();
            let mut outermost: Vec<_> = all.into_iter().map(|(start, end, distance)| (start, !end, distance)).collect();
            outermost.dedup_by(|later, earlier| later.1 <= earlier.1);
            outermost
        });
        let options =
            SearchOptions { differences: Differences::Mismatches(most), span_unknown, ..SearchOptions::default() };
        assert_eq!(listed(&search_regex(&tree, regex, &options).unwrap()), expected, "seed {seed}, {regex}");
    }
}
