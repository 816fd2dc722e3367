//! The distances that need no table, and longest common subsequences.

use super::{Alignment, Costs, Operation, align};
use crate::error::{Error, Result};

/// The most cells in the table of three strings or more. Each takes two bytes.
const MAX_CELLS: usize = 1 << 28;

/// Aligns two strings with substitutions only, in linear time. Fails unless they have the same length.
///
/// ```
/// use bustree::strings::hamming;
///
/// assert_eq!(hamming(b"GATTACA", b"GACTATA")?.distance, 2);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn hamming(first: &[u8], second: &[u8]) -> Result<Alignment> {
    if first.len() != second.len() {
        return Err(Error::invalid(
            "lengths",
            format!("{} and {}", first.len(), second.len()),
            "differ, so there is no Hamming distance; use levenshtein",
        ));
    }
    let operations: Vec<_> = first
        .iter()
        .zip(second)
        .map(|(one, other)| if one == other { Operation::Match } else { Operation::Substitution })
        .collect();
    Ok(Alignment {
        distance: operations.iter().filter(|&&operation| operation != Operation::Match).count(),
        operations,
    })
}

/// Aligns two strings with insertions only, in linear time. Returns `None` unless `first` is a subsequence of
/// `second`.
///
/// ```
/// use bustree::strings::episode;
///
/// assert_eq!(episode(b"GTC", b"GATTACA").map(|alignment| alignment.distance), Some(4));
/// ```
pub fn episode(first: &[u8], second: &[u8]) -> Option<Alignment> {
    let mut wanted = first.iter().peekable();
    let operations = second
        .iter()
        .map(|letter| wanted.next_if_eq(&letter).map_or(Operation::Insertion, |_| Operation::Match))
        .collect();
    wanted.peek().is_none().then(|| Alignment { distance: second.len() - first.len(), operations })
}

/// Finds a longest common subsequence of the strings, and returns its 0-based offsets in the first string.
///
/// Two strings cost what [`align`] does at unit costs. More strings need a table whose size is the product of their
/// lengths, and the call fails at once if that is over 2^28 cells.
///
/// ```
/// use bustree::strings::common_subsequence;
///
/// assert_eq!(common_subsequence(&[b"ACGT", b"AGGT", b"CAGT"])?, [0, 2, 3]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn common_subsequence(strings: &[&[u8]]) -> Result<Vec<usize>> {
    if let [first, second] = strings {
        let of_first = align(first, second, Costs::SUBSEQUENCE)?
            .operations
            .into_iter()
            .filter(|&operation| operation != Operation::Insertion);
        return Ok(of_first
            .enumerate()
            .filter(|&(_, operation)| operation == Operation::Match)
            .map(|(offset, _)| offset)
            .collect());
    }
    if strings.len() < 2 || strings.iter().any(|string| string.is_empty()) {
        return Ok(Vec::from_iter(0..strings.iter().map(|string| string.len()).min().unwrap_or(0)));
    }
    let cells: f64 = strings.iter().map(|string| string.len() as f64 + 1.0).product();
    if cells > MAX_CELLS as f64 {
        return Err(Error::too_large(format!(
            "the table would have {:.2e} cells, and the most is {MAX_CELLS}; compare fewer or shorter strings",
            cells.min(f64::MAX)
        )));
    }
    let strides: Vec<usize> = strings
        .iter()
        .scan(1, |stride, string| Some(std::mem::replace(stride, *stride * (string.len() + 1))))
        .collect();
    let diagonal: usize = strides.iter().sum();
    // Whether the prefixes of a cell, none of them empty, all end in one letter.
    let agree = |lengths: &[usize]| {
        strings.iter().zip(lengths).all(|(string, &length)| string[length - 1] == strings[0][lengths[0] - 1])
    };

    let (mut table, mut lengths) = (vec![0u16; cells as usize], vec![0; strings.len()]);
    for cell in 0..table.len() {
        if !lengths.contains(&0) {
            table[cell] = if agree(&lengths) {
                table[cell - diagonal] + 1
            } else {
                strides.iter().map(|stride| table[cell - stride]).max().unwrap_or(0)
            };
        }
        for (length, string) in lengths.iter_mut().zip(strings) {
            *length = if *length == string.len() { 0 } else { *length + 1 };
            if *length > 0 {
                break;
            }
        }
    }
    let (mut cell, mut offsets) = (table.len() - 1, Vec::new());
    while table[cell] > 0 {
        lengths = strings.iter().zip(&strides).map(|(string, stride)| cell / stride % (string.len() + 1)).collect();
        let step = strides.iter().copied().find(|stride| table[cell - stride] == table[cell]);
        offsets.extend(step.is_none().then(|| lengths[0] - 1));
        cell -= step.unwrap_or(diagonal);
    }
    offsets.reverse();
    Ok(offsets)
}
