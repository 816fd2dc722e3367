//! A parallel sort that can be cancelled. Sorting the words of a whole genome takes seconds.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::error::Result;
use crate::progress::{Progress, check_cancelled};

/// A piece of this many values is sorted in a small fraction of a second.
const MAX_PIECE: usize = 1 << 20;

/// The pivot is the median of about this many values.
const SAMPLE: usize = 255;

/// Sorts `values`, with equal ones in any order. After a cancellation they are left unsorted.
pub(super) fn sort_until_cancelled<T: Copy + Send>(
    values: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
    progress: &dyn Progress,
) -> Result<()> {
    sort_in_pieces(values, MAX_PIECE, &compare, progress)
}

/// Takes the first steps of a quicksort itself, so that it can check for cancellation between them.
fn sort_in_pieces<T: Copy + Send>(
    values: &mut [T],
    max_piece: usize,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    progress: &dyn Progress,
) -> Result<()> {
    check_cancelled(progress)?;
    let smaller = if values.len() > max_piece { partition(values, compare) } else { 0 };
    // Many equal values can make the split so uneven that splitting again would be slow.
    if smaller <= values.len() / 16 || smaller >= values.len() - values.len() / 16 {
        values.par_sort_unstable_by(compare);
        return Ok(());
    }
    let (left, right) = values.split_at_mut(smaller);
    let (left, right) = rayon::join(
        || sort_in_pieces(left, max_piece, compare, progress),
        || sort_in_pieces(right, max_piece, compare, progress),
    );
    left.and(right)
}

/// Moves the values that are smaller than a pivot to the front, and returns their number.
fn partition<T: Copy>(values: &mut [T], compare: &impl Fn(&T, &T) -> Ordering) -> usize {
    let mut sample: Vec<T> = values.iter().copied().step_by(values.len().div_ceil(SAMPLE)).collect();
    sample.sort_unstable_by(compare);
    let (pivot, mut smaller) = (sample[sample.len() / 2], 0);
    // Swapping every value avoids a branch that the processor could not predict.
    for index in 0..values.len() {
        let is_smaller = compare(&values[index], &pivot).is_lt();
        values.swap(index, smaller);
        smaller += usize::from(is_smaller);
    }
    smaller
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::progress::Silent;

    #[test]
    fn pieces_give_the_order_of_a_plain_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for (length, distinct) in [(0, 1), (1, 1), (5000, 1), (5000, 3), (5000, u64::MAX)] {
            let mut values: Vec<_> = (0..length).map(|_| random.u64(..distinct)).collect();
            let mut expected = values.clone();
            expected.sort();
            sort_in_pieces(&mut values, 10, &u64::cmp, &Silent).unwrap();
            assert_eq!(values, expected);
        }
    }
}
