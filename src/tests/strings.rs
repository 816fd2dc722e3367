use super::statistics::all_words;
use crate::strings::{self, Census, Costs, Operation, Periodicity, RandomDistance};

fn draw(random: &mut fastrand::Rng, longest: usize) -> Vec<u8> {
    let letters = random.u8(1..5);
    (0..random.usize(..=longest)).map(|_| b'a' + random.u8(..letters)).collect()
}

fn distance(one: &[u8], other: &[u8], [insertion, deletion, substitution]: [usize; 3], transposing: bool) -> usize {
    let mut table: Vec<Vec<usize>> = (0..=one.len())
        .map(|row| (0..=other.len()).map(|column| row * deletion + column * insertion).collect())
        .collect();
    for (row, column) in (1..=one.len()).flat_map(|row| (1..=other.len()).map(move |column| (row, column))) {
        let changed = table[row - 1][column - 1] + if one[row - 1] == other[column - 1] { 0 } else { substitution };
        table[row][column] = changed.min(table[row - 1][column] + deletion).min(table[row][column - 1] + insertion);
        if transposing && row > 1 && column > 1 && [one[row - 1], one[row - 2]] == other[column - 2..column] {
            table[row][column] = table[row][column].min(table[row - 2][column - 2] + 1);
        }
    }
    table[one.len()][other.len()]
}

fn is_subsequence(part: &[u8], whole: &[u8]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|letter| rest.any(|other| other == letter))
}

#[test]
fn alignments_are_valid_and_as_cheap_as_the_whole_table_says() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..400 {
        let one = draw(&mut random, 400);
        let mut other = if round % 8 < 4 { draw(&mut random, 400) } else { one.clone() };
        (1..other.len())
            .filter(|_| random.u8(..6) == 0)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|place| other.swap(place - 1, place));
        let given = [[1, 1, 1], [1, 1, 1], [1, 1, 2], [random.u16(..4), random.u16(..4), random.u16(..6)]][round % 4];
        let costs = if round % 4 == 1 { Costs::TRANSPOSING } else { Costs::new(given[0], given[1], given[2]) };
        let alignment = strings::align(&one, &other, costs).unwrap();
        assert_eq!(alignment.distance, distance(&one, &other, given.map(usize::from), round % 4 == 1), "round {round}");
        let (mut one, mut other) = (&one[..], &other[..]);
        for operation in alignment.operations {
            let (from, to) =
                (one.split_off(..operation.letters()[0]).unwrap(), other.split_off(..operation.letters()[1]).unwrap());
            assert!(
                !matches!(operation, Operation::Match | Operation::Transposition) || from.iter().rev().eq(to),
                "round {round}"
            );
        }
        assert!(one.is_empty() && other.is_empty());
    }
}

#[test]
fn common_subsequences_are_the_longest_of_all_subsets() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..300 {
        let all: Vec<_> = (0..2 + round % 3).map(|_| draw(&mut random, 9)).collect();
        let subsets = (0..1u32 << all[0].len()).map(|bits| {
            (0..all[0].len()).filter(|place| bits >> place & 1 == 1).map(|place| all[0][place]).collect::<Vec<_>>()
        });
        let is_common = |part: &[u8]| all.iter().all(|whole| is_subsequence(part, whole));
        let found: Vec<_> = strings::common_subsequence(&all.iter().map(Vec::as_slice).collect::<Vec<_>>())
            .unwrap()
            .into_iter()
            .map(|offset| all[0][offset])
            .collect();
        assert!(
            is_common(&found)
                && Some(found.len()) == subsets.filter(|part| is_common(part)).map(|part| part.len()).max(),
            "{all:?}"
        );
        assert_eq!(strings::episode(&all[0], &all[1]).is_some(), is_subsequence(&all[0], &all[1]));
    }
}

#[test]
fn rotations_and_periods_equal_their_definitions() {
    for word in (1..=7).flat_map(|length| all_words(b"abc", length)) {
        let length = word.len();
        assert_eq!(
            Some(strings::smallest_rotation(&word)),
            (0..length).min_by_key(|&start| [&word[start..], &word[..start]].concat())
        );
        let found = Periodicity::of(&word);
        assert_eq!(found.periods, (1..=length).filter(|&shift| word.starts_with(&word[shift..])).collect::<Vec<_>>());
        assert_eq!(found.is_primitive, (1..length).all(|unit| word[..unit].repeat(length / unit) != word));
        assert_eq!(
            Some(found.overlap),
            (0..length).rev().find(|&prefix| (1..=length).any(|start| word[start..].starts_with(&word[..prefix])))
        );
    }
}

#[test]
fn the_census_gives_the_tables_of_the_thesis() {
    assert_eq!(Census::of(8, 2).unwrap().by_growth, [2, 4, 12, 30, 70, 98, 38, 2]);
    let twenty = [
        2, 4, 12, 30, 78, 180, 432, 978, 2220, 4926, 10888, 23596, 50110, 102_608, 191_896, 294_700, 272_672, 84844,
        8398, 2,
    ];
    assert_eq!(Census::of(20, 2).unwrap().by_growth, twenty);
    for (length, letters, sum) in
        [(6, 2, 82), (24, 2, 27_523_128), (15, 3, 9_836_580), (12, 4, 7_076_108), (10, 5, 2_947_585)]
    {
        assert_eq!(Census::of(length, letters).unwrap().autocorrelation_sum, sum);
    }
    assert!(strings::aperiodic(10, 2).unwrap().iter().map(|row| row.phi).eq(twenty.into_iter().take(10)));
    let rows = strings::aperiodic(9, 3).unwrap();
    assert_eq!([rows[6].count, rows[8].count, rows[2].phi], [3u128.pow(7) - 3, 3u128.pow(9) - 27, 54]);
    assert!(Census::of(60, 2).is_err() && strings::aperiodic(200, 4).is_err());
}

#[test]
fn the_distance_of_random_strings_equals_enumeration() {
    let words = all_words(b"abc", 4);
    let all: Vec<_> =
        words.iter().flat_map(|one| words.iter().map(|other| distance(one, other, [1; 3], false))).collect();
    let found = RandomDistance::of(4, 3, 1).unwrap();
    let mean = |values: &mut dyn Iterator<Item = usize>| values.sum::<usize>() as f64 / all.len() as f64;
    assert_eq!(
        (found.mean, found.match_probability.unwrap()),
        (mean(&mut all.iter().copied()), mean(&mut all.iter().map(|&distance| usize::from(distance <= 1))))
    );
    // Two strings of two letters over 200 are sampled. They differ in each place with probability 199/200.
    assert!((RandomDistance::of(2, 200, 0).unwrap().mean - 1.99).abs() < 0.002);
}
