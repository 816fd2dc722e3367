//! Finds the shortest unique word at each position. It is one letter longer than the label of the parent of that
//! position's leaf.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::progress::{Progress, Silent, check_cancelled};
use crate::sequence::{Position, Region, Text};
use crate::tree::{BothStrands, Node, Share, Tree};

/// The shortest unique word from each position of a text. It takes four bytes a letter.
#[derive(Debug)]
pub struct UniqueWords<'t> {
    text: &'t Text<'t>,
    /// The length of the word at each position, or zero where there is none.
    lengths: Vec<u32>,
}

impl<'t> UniqueWords<'t> {
    /// Finds the words that occur once on the forward strand, in time linear in the text.
    ///
    /// ```
    /// use bustree::repeats::UniqueWords;
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// // GATT occurs twice, so the shortest unique word at the start is GATTA.
    /// assert_eq!(UniqueWords::new(&tree).at(0).map(|word| word.length()), Some(5));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn new(tree: &'t Tree<'t>) -> Self {
        Self::find_until_cancelled(tree, None, &Silent)
            .expect("only a cancellation can fail, and `Silent` never cancels")
    }

    /// Finds the words that have one site on the two strands together, in time linear in the text.
    ///
    /// ```
    /// use bustree::repeats::UniqueWords;
    /// use bustree::{BothStrandsIndex, Silent};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTCCAATC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTCCAATC.
    /// let both = BothStrandsIndex::build(&index, &Silent)?;
    /// // GATT is also on the reverse strand, opposite AATC.
    /// assert_eq!(UniqueWords::on_both_strands(&both.tree()).at(0).map(|word| word.length()), Some(5));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn on_both_strands(both: &'t BothStrands<'t>) -> Self {
        Self::find_until_cancelled(&both.tree, Some(both), &Silent)
            .expect("only a cancellation can fail, and `Silent` never cancels")
    }

    /// Finds the unique words of both strands if `both` is given, and otherwise those of `tree`. `progress` can cancel it.
    pub(crate) fn find_until_cancelled(
        tree: &'t Tree<'t>,
        both: Option<&'t BothStrands<'t>>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        // In the tree of both strands, the positions from `length` on are the reverse complement of those before.
        let (tree, length) = both.map_or((tree, tree.text().length()), |both| (&both.tree, both.length()));
        let lengths: Vec<_> = (0..length).map(|_| AtomicU32::new(0)).collect();
        let note = |start: usize, letters: usize| {
            lengths.get(start).map(|slot| slot.store(u32::try_from(letters).unwrap_or(0), Relaxed))
        };
        // A palindrome with one site has two leaves, one on each strand, but still counts as unique.
        let lone_palindrome = |node: Node<'_>, above: usize| {
            let [one, other] = [0, 1].map(|leaf| tree.leaf_start(node.ranks().start + leaf));
            let letters = (2 * length)
                .checked_sub(one + other)
                .filter(|&letters| one.max(other) >= length && above < letters && letters <= node.depth())?;
            note(one.min(other), letters)
        };
        let is_mirrored = length < tree.text().length();
        tree.shares(usize::MAX).into_par_iter().try_for_each(|Share { node, parent_depth, with_subtree }| {
            let (mut pending, mut done) = (vec![(node, parent_depth)], 0usize);
            while let Some((node, above)) = pending.pop() {
                if done.is_multiple_of(1 << 16) {
                    check_cancelled(progress)?;
                }
                done += 1;
                if node.is_leaf() {
                    note(node.start(), above + 1);
                } else if with_subtree && !(is_mirrored && node.count() == 2 && lone_palindrome(node, above).is_some())
                {
                    pending.extend(node.branches().map(|(_, child)| (child, node.depth())));
                }
            }
            Ok::<_, Error>(())
        })?;
        Ok(Self { text: tree.text(), lengths: lengths.into_iter().map(AtomicU32::into_inner).collect() })
    }

    /// The number of positions, unknown letters included.
    pub fn positions(&self) -> usize {
        self.lengths.len()
    }

    /// The shortest unique word at the 0-based `offset`, in constant time. Returns `None` if even the rest of the
    /// segment occurs again.
    #[inline]
    pub fn at(&self, offset: usize) -> Option<Region> {
        self.lengths
            .get(offset)
            .filter(|&&length| length > 0)
            .map(|&length| self.text.locate(Position(offset)).spanning(length as usize))
    }

    /// Lists the shortest of all the unique words, in the order of their positions. It takes time linear in the text.
    ///
    /// ```
    /// use bustree::repeats::UniqueWords;
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "AACAA")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds AACAA.
    /// assert_eq!(UniqueWords::new(&tree).shortest().map(|word| word.start).collect::<Vec<_>>(), [3]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn shortest(&self) -> impl Iterator<Item = Region> {
        let min_length = self.lengths.iter().copied().filter(|&length| length > 0).min();
        (0..self.lengths.len())
            .filter(move |&offset| Some(self.lengths[offset]) == min_length)
            .filter_map(|offset| self.at(offset))
    }
}
