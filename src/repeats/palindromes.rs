//! Maximal palindromes, by Manacher's algorithm.

use crate::sequence::{Alphabet, Position, Region, Text};

/// Calls `take` with the longest palindrome around each centre, if it has at least `min_length` letters, in the order
/// of the centres. A DNA palindrome equals its reverse complement. In other alphabets a palindrome equals its
/// reverse.
///
/// The time is linear in the text.
///
/// ```
/// use bustree::repeats::palindromes;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "CCGAATTCAA")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds CCGAATTCAA.
/// let mut found = Vec::new();
/// palindromes(tree.text(), 6, |region| {
///     found.push((region.start, region.end));
///     Ok::<_, bustree::Error>(())
/// })?;
/// assert_eq!(found, [(3, 8)]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn palindromes<E>(
    text: &Text<'_>,
    min_length: usize,
    mut take: impl FnMut(Region) -> Result<(), E>,
) -> Result<(), E> {
    let is_dna = text.alphabet() == Alphabet::Dna;
    // Centres are counted in half letters. No base is its own complement, so in DNA they lie between letters.
    let (stride, flip) = if is_dna { (2, 3) } else { (1, 0) };
    let mut lengths: Vec<usize> = Vec::new();
    for segment in text.segments().map(|segment| text.word(segment.start, segment.len())) {
        lengths.clear();
        // Inside the palindrome that reaches furthest, a centre starts from the length already found at its mirror
        // position.
        let (mut furthest, mut reach) = (0, 0);
        for centre in (0..2 * segment.len()).step_by(stride) {
            let mut length =
                if centre < reach { lengths[(2 * furthest - centre) / stride].min(reach - centre) } else { centre % 2 };
            while length + 2 <= centre
                && segment.get((centre + length) / 2) == Some(segment.code((centre - length) / 2 - 1) ^ flip)
            {
                length += 2;
            }
            lengths.push(length);
            if centre + length > reach {
                (furthest, reach) = (centre, centre + length);
            }
            if length >= min_length.max(1) {
                take(text.locate(Position(segment.start() + (centre - length) / 2)).spanning(length))?;
            }
        }
    }
    Ok(())
}
