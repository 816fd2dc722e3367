//! The index of both strands of a DNA text.

use super::Index;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::sequence::{Alphabet, Sequences};
use crate::tree::BothStrands;

/// The index of a DNA text and its reverse complement, which queries on both strands need. It is twice the size of the
/// text's own index. [`Store::both_strands`](crate::Store::both_strands) builds it only once.
#[derive(Debug)]
pub struct BothStrandsIndex(pub(crate) Index);

impl BothStrandsIndex {
    /// Builds it in memory. Fails unless `index` is of DNA.
    pub fn build(index: &Index, progress: &dyn Progress) -> Result<Self> {
        Index::build(Self::sequences(index)?, progress).map(Self)
    }

    pub(crate) fn sequences(index: &Index) -> Result<Sequences> {
        let text = *index.tree().text();
        if text.alphabet() != Alphabet::Dna {
            return Err(Error::invalid("strand", "both", format!("has no meaning for {}", text.alphabet())));
        }
        index.check_text()?;
        Ok(text.both_strands())
    }

    /// Its tree, in constant time.
    pub fn tree(&self) -> BothStrands<'_> {
        BothStrands { tree: self.0.tree() }
    }
}
