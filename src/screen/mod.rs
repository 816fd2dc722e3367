//! Screens sequences for vector contamination, with the scores and categories of NCBI's VecScreen.

mod categories;
mod dust;
mod extend;
mod seeds;

use std::ops::Range;

use crate::error::{Error, Result};
use crate::sequence::{Alphabet, RecordId, Strand};
use crate::tree::Tree;
pub use categories::Category;

/// A stretch of a query that looks like vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Its first letter, counted from 1.
    pub start: usize,
    /// Its last letter.
    pub end: usize,
    /// How strong the evidence is.
    pub category: Category,
    /// The alignment behind the finding. A stretch that is only suspect has none.
    pub evidence: Option<Evidence>,
}

/// A local alignment with a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Evidence {
    /// The vector.
    pub record: RecordId,
    /// The strand of the query that aligns.
    pub strand: Strand,
    /// 1 for each match, -5 for each mismatch, and -3 for each gap and for each of its letters.
    pub score: usize,
}

/// Finds the stretches of `query` that look like one of the `vectors`, in the order of their starts. Exact matches of
/// 11 letters outside low-complexity stretches are extended with gaps. An unknown letter counts as a mismatch.
///
/// The time is linear in the length of the query, plus that of extending each exact match. A long query uses all
/// threads.
///
/// Fails unless the vectors are DNA.
///
/// ```
/// use bustree::screen::{Category, screen};
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "ACGGTCATTGCAAGCTTAGGCATCGATCCGTA")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds ACGGTCATTGCAAGCTTAGGCATCGATCCGTA.
/// let findings = screen(&tree, b"ACGGTCATTGCAAGCTTAGGCATCGATCCGTA")?;
/// assert_eq!((findings[0].start, findings[0].end, findings[0].category), (1, 32, Category::Strong));
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn screen(vectors: &Tree<'_>, query: &[u8]) -> Result<Vec<Finding>> {
    let alphabet = vectors.text().alphabet();
    if alphabet != Alphabet::Dna {
        return Err(Error::invalid(
            "alphabet",
            alphabet.name(),
            "has no scores for screening; look for exact matches instead",
        )
        .settled_by(&["exact"]));
    }
    Ok(categories::classify(seeds::alignments(vectors, query), query.len()))
}

/// Cuts the strong and moderate findings out of `query`, and returns the 0-based ranges that are left. A piece that a
/// cut leaves with fewer than 50 known letters is dropped too.
///
/// A cut makes new ends, so each piece is screened again until none has such a finding. Each round costs one
/// [`screen`] of what is left.
///
/// ```
/// use bustree::screen::clean_pieces;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "ACGGTCATTGCAAGCTTAGGCATCGATCCGTA")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds ACGGTCATTGCAAGCTTAGGCATCGATCCGTA.
/// let query = format!("ACGGTCATTGCAAGCTTAGGCATCGATCCGTA{}", "C".repeat(60));
/// assert_eq!(clean_pieces(&tree, query.as_bytes())?, [32..92]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn clean_pieces(vectors: &Tree<'_>, query: &[u8]) -> Result<Vec<Range<usize>>> {
    clean_pieces_masked(vectors, query, query)
}

/// Like [`clean_pieces`], and at the same cost, but it screens `unmasked`: a copy of `query` in which the masked
/// letters have been replaced by unknown ones.
pub(crate) fn clean_pieces_masked(vectors: &Tree<'_>, query: &[u8], unmasked: &[u8]) -> Result<Vec<Range<usize>>> {
    let (mut clean, mut pending) = (Vec::new(), Vec::new());
    pending.push(0..query.len());
    while let Some(piece) = pending.pop() {
        let findings = screen(vectors, &unmasked[piece.clone()])?;
        let cuts = findings.iter().filter(|finding| finding.category >= Category::Moderate);
        let cuts: Vec<_> = cuts.map(|finding| finding.start - 1..finding.end).collect();
        if cuts.is_empty() {
            clean.push(piece);
            continue;
        }
        let left =
            categories::gaps(cuts.into_iter(), piece.len()).map(|gap| piece.start + gap.start..piece.start + gap.end);
        let known = |gap: &Range<usize>| {
            query[gap.clone()].iter().filter(|&&letter| Alphabet::Dna.code(letter).is_some()).count()
        };
        pending.extend(left.filter(|gap| known(gap) >= categories::SUSPECT_BELOW));
    }
    clean.sort_unstable_by_key(|piece| piece.start);
    Ok(clean)
}
