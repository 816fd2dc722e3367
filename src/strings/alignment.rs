//! Optimal alignments of two strings in linear memory, by Hirschberg's halving.

use std::fmt::Write;
use std::str::FromStr;

use super::myers::MatchMasks;
use crate::error::{Error, Result};

/// Tables of up to this many cells are filled whole.
const DIRECT_CELLS: usize = 1 << 12;

/// The largest table that an alignment may need. At unit costs it can be larger, because 64 cells are computed at once.
const MAX_UNIT_CELLS: u128 = 1 << 40;
const MAX_CELLS: u128 = 1 << 34;

/// What each operation costs. They are written `INSERTION,DELETION,SUBSTITUTION`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Costs {
    insertion: usize,
    deletion: usize,
    substitution: usize,
    transposing: bool,
}

impl Costs {
    /// Levenshtein's: each costs 1.
    pub const UNIT: Self = Self { insertion: 1, deletion: 1, substitution: 1, transposing: false };
    /// Swapping two neighbours costs 1 too, and no letter is edited twice.
    pub const TRANSPOSING: Self = Self { transposing: true, ..Self::UNIT };
    /// A substitution costs more than a deletion and an insertion, so the matches form a longest common subsequence.
    pub(super) const SUBSEQUENCE: Self = Self { substitution: 3, ..Self::UNIT };

    /// The costs of inserting a letter of the second string, deleting a letter of the first, and substituting one.
    pub fn new(insertion: u16, deletion: u16, substitution: u16) -> Self {
        Self {
            insertion: insertion.into(),
            deletion: deletion.into(),
            substitution: substitution.into(),
            transposing: false,
        }
    }

    fn is_bit_parallel(self) -> bool {
        self.insertion == 1 && self.deletion == 1 && self.substitution >= 1
    }
}

impl FromStr for Costs {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        match written.split(',').map(|cost| cost.trim().parse()).collect::<Result<Vec<_>, _>>().as_deref() {
            Ok(&[insertion, deletion, substitution]) => Ok(Self::new(insertion, deletion, substitution)),
            _ => Err(Error::invalid(
                "costs",
                written,
                "are not INSERTION,DELETION,SUBSTITUTION in whole numbers up to 65535",
            )),
        }
    }
}

/// One step from the first string to the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// A letter stays.
    Match,
    /// A letter becomes another.
    Substitution,
    /// The second string has a letter more.
    Insertion,
    /// The first string has a letter more.
    Deletion,
    /// Two neighbouring letters change places.
    Transposition,
}

impl Operation {
    /// The number of letters that the operation uses from the first string and from the second.
    pub fn letters(self) -> [usize; 2] {
        match self {
            Self::Match | Self::Substitution => [1, 1],
            Self::Insertion => [0, 1],
            Self::Deletion => [1, 0],
            Self::Transposition => [2, 2],
        }
    }
}

/// A cheapest way to turn one string into another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alignment {
    /// What it costs.
    pub distance: usize,
    /// Its steps.
    pub operations: Vec<Operation>,
}

impl Alignment {
    /// The two rows of the alignment, with `-` in the gaps. Any two strings of the aligned lengths may be given.
    pub fn rows(&self, first: &[u8], second: &[u8]) -> [Vec<u8>; 2] {
        [(0, first), (1, second)].map(|(side, mut letters)| {
            let mut take =
                |count: usize| if count == 0 { &b"-"[..] } else { letters.split_off(..count).unwrap_or_default() };
            self.operations.iter().flat_map(|operation| take(operation.letters()[side])).copied().collect()
        })
    }

    /// The CIGAR string, as in SAM, with the first string as the reference.
    pub fn cigar(&self) -> String {
        let symbol = |operation: &Operation| match operation {
            Operation::Insertion => 'I',
            Operation::Deletion => 'D',
            _ => 'M',
        };
        self.operations.chunk_by(|one, other| symbol(one) == symbol(other)).fold(String::new(), |mut cigar, run| {
            let swaps = run.iter().filter(|&&operation| operation == Operation::Transposition).count();
            let _ = write!(cigar, "{}{}", run.len() + swaps, symbol(&run[0]));
            cigar
        })
    }
}

/// Finds a cheapest alignment of two strings. The time is proportional to the product of their lengths, and the
/// memory to their sum.
///
/// Fails at once if that product is over 2^40 at unit costs, or over 2^34 at other costs.
///
/// ```
/// use bustree::strings::{Costs, align};
///
/// assert_eq!(align(b"kitten", b"sitting", Costs::UNIT)?.distance, 3);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn align(first: &[u8], second: &[u8], costs: Costs) -> Result<Alignment> {
    let (cells, max_cells) =
        (first.len() as u128 * second.len() as u128, if costs.is_bit_parallel() { MAX_UNIT_CELLS } else { MAX_CELLS });
    if cells > max_cells {
        return Err(Error::too_large(format!(
            "the table would have {cells} cells, and the most at these costs is {max_cells}; compare shorter pieces"
        )));
    }
    let operations = halve(first, second, costs);
    let cost = |operation: &Operation| match operation {
        Operation::Match => 0,
        Operation::Substitution => costs.substitution,
        Operation::Insertion => costs.insertion,
        Operation::Deletion => costs.deletion,
        Operation::Transposition => 1,
    };
    Ok(Alignment { distance: operations.iter().map(cost).sum(), operations })
}

fn halve(first: &[u8], second: &[u8], costs: Costs) -> Vec<Operation> {
    if first.len() < 4 || first.len() * second.len() <= DIRECT_CELLS {
        return align_whole(first.len(), second.len(), costs, |row, column| first[row] == second[column]);
    }
    let reversed = |letters: &[u8]| letters.iter().rev().copied().collect::<Vec<_>>();
    // Finds the cheapest column at which to split the table at `row`. With a `gap` of 2, a transposition spans the
    // split.
    let cheapest = |row: usize, gap: usize| {
        let (before, after) = rayon::join(
            || last_row(&first[..row], second, costs),
            || last_row(&reversed(&first[row + gap..]), &reversed(second), costs),
        );
        let is_swap = |column: usize| gap == 0 || [second[column + 1], second[column]] == first[row..row + 2];
        let columns = (0..(second.len() + 1).saturating_sub(gap)).filter(|&column| is_swap(column));
        columns.map(|column| (before[column] + gap / 2 + after[second.len() - column - gap], gap, row, column)).min()
    };
    let middle = first.len() / 2;
    let swapping = costs.transposing.then(|| cheapest(middle - 1, 2)).flatten();
    let (_, gap, row, column) = cheapest(middle, 0).into_iter().chain(swapping).min().unwrap_or_default();
    let (before, after) = rayon::join(
        || halve(&first[..row], &second[..column], costs),
        || halve(&first[row + gap..], &second[column + gap..], costs),
    );
    [before, vec![Operation::Transposition; gap / 2], after].concat()
}

/// The distance from `first` to each prefix of `second`.
fn last_row(first: &[u8], second: &[u8], costs: Costs) -> Vec<usize> {
    if !costs.is_bit_parallel() {
        let mut row: Vec<usize> = (0..=second.len()).map(|column| column * costs.insertion).collect();
        for letter in first {
            let mut diagonal = row[0];
            row[0] += costs.deletion;
            for (column, other) in second.iter().enumerate() {
                let changed = diagonal + if letter == other { 0 } else { costs.substitution };
                diagonal = row[column + 1];
                row[column + 1] = changed.min(diagonal + costs.deletion).min(row[column] + costs.insertion);
            }
        }
        return row;
    }
    let masks = MatchMasks::new(256, second.iter().map(|&letter| [letter]));
    if costs.substitution > 1 {
        return subsequence_row(first, second.len(), &masks);
    }
    let mut column = masks.column();
    for &letter in first {
        if costs.transposing {
            column.step::<true>(letter, true)
        } else {
            column.step::<false>(letter, true)
        };
    }
    column.distances(first.len())
}

/// [`last_row`] for insertions and deletions only. A clear bit marks where the common subsequence grows.
fn subsequence_row(first: &[u8], length: usize, masks: &MatchMasks) -> Vec<usize> {
    let mut steps = vec![u64::MAX; length.div_ceil(64)];
    for &letter in first {
        let mut carry = false;
        for (bits, matched) in steps.iter_mut().zip(masks.of(letter)) {
            let sum;
            (sum, carry) = bits.carrying_add(*bits & matched, carry);
            *bits = sum | (*bits & !matched);
        }
    }
    let step = |distance: &mut usize, position: usize| {
        *distance = *distance + 2 * (steps[position / 64] >> (position % 64) & 1) as usize - 1;
        Some(*distance)
    };
    [first.len()].into_iter().chain((0..length).scan(first.len(), step)).collect()
}

/// Aligns two strings by filling the whole table. `agree` says whether the letters at a row and a column match.
pub(super) fn align_whole(
    rows: usize,
    columns: usize,
    costs: Costs,
    agree: impl Fn(usize, usize) -> bool,
) -> Vec<Operation> {
    let mut table = vec![(0, Operation::Match); (rows + 1) * (columns + 1)];
    for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))).skip(1) {
        let is_match = row > 0 && column > 0 && agree(row - 1, column - 1);
        let is_swap =
            costs.transposing && row > 1 && column > 1 && agree(row - 1, column - 2) && agree(row - 2, column - 1);
        let diagonal = if is_match { (0, Operation::Match) } else { (costs.substitution, Operation::Substitution) };
        let steps = [
            diagonal,
            (costs.deletion, Operation::Deletion),
            (costs.insertion, Operation::Insertion),
            (1, Operation::Transposition),
        ];
        let through = |&(cost, operation): &(usize, Operation)| {
            let [up, left] = operation.letters();
            Some((table[row.checked_sub(up)? * (columns + 1) + column.checked_sub(left)?].0 + cost, operation))
        };
        table[row * (columns + 1) + column] = steps[..3 + usize::from(is_swap)]
            .iter()
            .filter_map(through)
            .min_by_key(|&(cost, _)| cost)
            .unwrap_or(diagonal);
    }
    let (mut cell, mut operations) = (table.len() - 1, Vec::new());
    while cell > 0 {
        let [up, left] = table[cell].1.letters();
        operations.push(table[cell].1);
        cell -= up * (columns + 1) + left;
    }
    operations.reverse();
    operations
}
