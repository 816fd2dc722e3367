//! Sorts the suffixes of all segments with libsais.
//!
//! In the tree a suffix that ends comes after those that go on, and of two equal suffixes the later
//! comes first. libsais has both the other way round, so it is given the alphabet reversed and its
//! answer is read backwards.

use libsais::{IsValidOutputFor, SmallAlphabet, SuffixArrayConstruction};
use rayon::prelude::*;

use crate::column::{Boundaries, ColumnBuffer, zeroed_on_huge_pages};
use crate::error::{Error, Result};
use crate::sequence::Text;

/// The start of each suffix in the order of the leaves, at `width` bits each.
pub(super) fn sort(text: &Text<'_>, width: usize) -> Result<ColumnBuffer> {
    // Symbol 0 is the separator.
    let mut symbols = [0u16; 256];
    let mut used = 0;
    for (code, _) in text.letter_counts().into_iter().enumerate().rev().filter(|&(_, count)| count > 0) {
        used += 1;
        symbols[code] = used;
    }
    let narrow = width < 32 && text.length() + text.segments().len() < i32::MAX as usize;
    match (used < 256, narrow) {
        (true, true) => sort_as::<u8, i32>(text, symbols.map(|symbol| symbol as u8), width),
        (true, false) => sort_as::<u8, i64>(text, symbols.map(|symbol| symbol as u8), width),
        (false, true) => sort_as::<u16, i32>(text, symbols, width),
        (false, false) => sort_as::<u16, i64>(text, symbols, width),
    }
}

fn sort_as<Symbol, Offset>(text: &Text<'_>, symbols: [Symbol; 256], width: usize) -> Result<ColumnBuffer>
where
    Symbol: SmallAlphabet + Default,
    Offset: IsValidOutputFor<Symbol> + Default + Into<i64>,
{
    // libsais refuses adjacent separators, so a run of unknown letters becomes just one.
    let length = text.segments().map(|segment| segment.len() + 1).sum();
    if length == 0 {
        return Ok(ColumnBuffer::from_fn(width, 0, |_| 0));
    }
    let mut joined: Vec<Symbol> = zeroed_on_huge_pages(length);
    let (mut ends, mut shifts) = (Vec::new(), Vec::new());
    for segment in text.segments() {
        let start = ends.last().copied().unwrap_or(0);
        copy_symbols(text, segment.start, &symbols, &mut joined[start..start + segment.len()]);
        ends.push(start + segment.len() + 1);
        shifts.push(segment.start.wrapping_sub(start));
    }

    let mut order: Vec<Offset> = zeroed_on_huge_pages(length);
    SuffixArrayConstruction::for_text(&joined)
        .in_borrowed_buffer(&mut order)
        .single_threaded()
        .generalized_suffix_array()
        .run()
        .map_err(|error| Error::TooLarge {
            problem: format!("cannot sort {length} suffixes ({error}); free some memory"),
        })?;
    drop(joined);

    let (packed_ends, directory) = (ColumnBuffer::fitting(&ends), Boundaries::directory(&ends, length));
    let segments = Boundaries::new(packed_ends.view(), directory.view());
    // The separators' own suffixes sort first, and so fall off the end.
    Ok(ColumnBuffer::from_fn(width, length - ends.len(), |rank| {
        let offset = order[length - 1 - rank].into() as usize;
        offset.wrapping_add(shifts[segments.interval(offset)])
    }))
}

fn copy_symbols<Symbol: SmallAlphabet>(text: &Text<'_>, start: usize, symbols: &[Symbol; 256], output: &mut [Symbol]) {
    const CHUNK: usize = 1 << 18;
    let copy = |(chunk, output): (usize, &mut [Symbol])| {
        let codes = text.word(start + chunk * CHUNK, output.len()).codes();
        output.iter_mut().zip(codes).for_each(|(symbol, code)| *symbol = symbols[usize::from(code)]);
    };
    if output.len() <= CHUNK { copy((0, output)) } else { output.par_chunks_mut(CHUNK).enumerate().for_each(copy) }
}
