use std::convert::Infallible;

use super::sample::{Sample, reverse_complement, samples};
use crate::matching::{MatchKind, MatchOptions, matches, matching_statistics};
use crate::screen::{Category, clean_pieces, screen};
use crate::sequence::{Alphabet, Strand};

/// Pieces of the text with random letters between, and an unknown letter where there are such.
fn draw_query(sample: &mut Sample) -> Vec<u8> {
    let mut query: Vec<u8> = (0..5).flat_map(|_| [sample.draw_word(90), sample.random_word(2)].concat()).collect();
    match sample.alphabet {
        Alphabet::Dna => query.extend([b"N", &reverse_complement(&sample.draw_word(40))[..]].concat()),
        Alphabet::Protein => query.insert(3, b'X'),
        _ => {}
    }
    query
}

fn common_prefix(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}

#[test]
fn maximal_matches_and_statistics_equal_a_comparison_of_all_suffixes() {
    for mut sample in samples(120, 250) {
        let (index, query, min_length) =
            (sample.index_for_lookups(), draw_query(&mut sample), sample.random.usize(1..40));
        let (tree, segments) = (index.tree(), sample.segments());
        let mut strands = vec![(Strand::Forward, query.clone())];
        strands.extend((sample.alphabet == Alphabet::Dna).then(|| (Strand::Reverse, reverse_complement(&query))));
        let (mut all, mut longest) = (Vec::new(), vec![0; query.len()]);
        for ((strand, query), segment) in
            strands.iter().flat_map(|strand| segments.iter().map(move |segment| (strand, segment)))
        {
            for (from, start) in
                (0..query.len()).flat_map(|from| (0..segment.letters.len()).map(move |start| (from, start)))
            {
                let length = common_prefix(&query[from..], &segment.letters[start..]);
                longest[from] = longest[from].max(if *strand == Strand::Forward { length } else { 0 });
                if length >= min_length && (from == 0 || start == 0 || query[from - 1] != segment.letters[start - 1]) {
                    let word = &query[from..from + length];
                    let first = if *strand == Strand::Forward { from } else { query.len() - from - length };
                    let in_query = query.windows(length).filter(|window| *window == word).count();
                    all.push(((*strand, first + 1, segment.record, segment.start + start + 1, length), word, in_query));
                }
            }
        }
        for kind in [MatchKind::All, MatchKind::UniqueInReference, MatchKind::Unique] {
            let is_wanted = |word: &[u8], in_query| {
                kind == MatchKind::All
                    || ((kind != MatchKind::Unique || in_query == 1) && tree.find(word).unwrap().count() == 1)
            };
            let mut expected: Vec<_> =
                all.iter().filter(|(_, word, in_query)| is_wanted(word, *in_query)).map(|(found, ..)| *found).collect();
            let mut found = Vec::new();
            let Ok(()) =
                matches::<Infallible>(&tree, &query, &MatchOptions { kind, min_length, forward_only: false }, |one| {
                    found.push((
                        one.strand,
                        one.query_start,
                        one.region.record.index(),
                        one.region.start,
                        one.length(),
                    ));
                    Ok(())
                });
            expected.sort();
            found.sort();
            assert_eq!(found, expected, "seed {}, {kind:?}", sample.seed);
        }
        let mut lengths = Vec::new();
        let Ok(()) = matching_statistics::<Infallible>(&tree, &query, |length| {
            lengths.push(length);
            Ok(())
        });
        assert_eq!(lengths, longest, "seed {}", sample.seed);
    }
}

/// The best score of a local alignment, by Gotoh's recurrence over the whole table.
fn best_local_score(query: &[u8], vector: &[u8]) -> i32 {
    let (mut above, mut down, mut best) = (vec![0; vector.len() + 1], vec![-99; vector.len() + 1], 0);
    for letter in query {
        let (mut row, mut across) = (vec![0], -99);
        for (column, other) in (1..).zip(vector) {
            down[column] = (above[column] - 6).max(down[column] - 3);
            across = (row[column - 1] - 6).max(across - 3);
            row.push(
                (above[column - 1] + if letter == other && *letter != b'N' { 1 } else { -5 })
                    .max(down[column])
                    .max(across)
                    .max(0),
            );
        }
        best = best.max(*row.iter().max().unwrap());
        above = row;
    }
    best
}

fn random_dna(random: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| b"ACGT"[random.usize(..4)]).collect()
}

#[test]
fn planted_vector_scores_as_the_best_local_alignment_and_trimming_removes_it() {
    let mut random = fastrand::Rng::with_seed(1);
    let vector = random_dna(&mut random, 400);
    let index =
        Sample::of(Alphabet::Dna, &["ACACACACACACACACACACACACACACACACACACACAC", str::from_utf8(&vector).unwrap()])
            .index_for_lookups();
    let tree = index.tree();
    for round in 0..60 {
        let mut piece = vector[random.usize(..200)..][..random.usize(70..200)].to_vec();
        for place in (20..piece.len() - 20).step_by(23).rev() {
            let added = [&b""[..], b"A", b"N", b"GT"][random.usize(..4)];
            piece.splice(place..place + random.usize(..3), added.iter().copied());
        }
        let query = [random_dna(&mut random, round % 3 * 150), piece, random_dna(&mut random, 200)].concat();
        let shown = if round % 2 == 0 { query.clone() } else { reverse_complement(&query) };
        let best = screen(&tree, &shown)
            .unwrap()
            .into_iter()
            .filter_map(|finding| finding.evidence)
            .max_by_key(|evidence| evidence.score)
            .unwrap();
        assert_eq!(
            (best.score as i32, best.strand == Strand::Forward),
            (best_local_score(&query, &vector), round % 2 == 0),
            "round {round}"
        );
        let pieces = clean_pieces(&tree, &shown).unwrap();
        assert_eq!(pieces.len(), if round % 3 == 0 { 1 } else { 2 });
        assert!(pieces.into_iter().all(|piece| {
            screen(&tree, &shown[piece]).unwrap().iter().all(|finding| finding.category < Category::Moderate)
        }));
    }
    // Low complexity gives no seed.
    assert_eq!(screen(&tree, &b"AC".repeat(30)).unwrap(), []);
}

#[test]
fn categories_depend_on_the_distance_to_an_end() {
    let vector = random_dna(&mut fastrand::Rng::with_seed(2), 200);
    let index = Sample::of(Alphabet::Dna, &[str::from_utf8(&vector).unwrap()]).index_for_lookups();
    let found = |parts: &[(usize, std::ops::Range<usize>)]| {
        let query: Vec<u8> = parts
            .iter()
            .flat_map(|(gap, piece)| [&b"N".repeat(*gap)[..], &vector[piece.clone()]].concat())
            .chain([b'N'; 100])
            .collect();
        screen(&index.tree(), &query)
            .unwrap()
            .iter()
            .map(|finding| format!("{} {}-{}", finding.category.name(), finding.start, finding.end))
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(found(&[(0, 0..24)]), "strong 1-24");
    assert_eq!(found(&[(24, 0..16)]), "suspect 1-24, weak 25-40");
    assert_eq!(found(&[(25, 0..22)]), "");
    assert_eq!(
        found(&[(50, 0..24), (60, 50..75), (49, 100..130)]),
        "weak 51-74, moderate 135-159, suspect 160-208, strong 209-238"
    );
    assert_eq!(found(&[(0, 0..16), (24, 100..119)]), "weak 1-16, suspect 17-40, moderate 41-59");
}
