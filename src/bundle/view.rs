//! The borrowed view of a bundle.
//!
//! A bundle's nodes are stored in preorder. They are the suffix tree cut at depths that are whole blocks, with the red
//! nodes inserted into its edges. All the words along the edge into a node have that node's count.

use std::fmt;

use super::{Relation, Totals, Variants};
use crate::column::{Column, Columns, partition_point};
use crate::error::Result;
use crate::sequence::{PackedWords, Position, Word};
use crate::tree::{Node, Tree};

pub(super) const FIRST_LEAVES: &str = "bundle.first_leaves";
pub(super) const BLOCKS: &str = "bundle.blocks";
pub(super) const PARENT_BLOCKS: &str = "bundle.parent_blocks";
pub(super) const COUNTS: &str = "bundle.counts";
pub(super) const FLAGS: &str = "bundle.flags";
pub(super) const LABEL_ENDS: &str = "bundle.label_ends";
pub(super) const LABELS: &str = "bundle.labels";

/// The node has a label.
pub(super) const RED: u8 = 1;
/// One of the node's extensions by a block has the same count.
pub(super) const COUNT_GOES_ON: u8 = 2;

/// The approximate words of a tree under one relation, read where they lie.
#[derive(Clone, Copy)]
pub struct Bundle<'a> {
    pub(crate) variants: Variants<'a>,
    totals: Totals,
    first_leaves: Column<'a>,
    blocks: Column<'a>,
    parent_blocks: Column<'a>,
    counts: Column<'a>,
    flags: Column<'a>,
    label_ends: Column<'a>,
    labels: Column<'a>,
}

/// A node of a [`Bundle`]: a word of the text, in whole blocks, after which its count or its
/// occurrences change.
#[derive(Clone, Copy, Debug)]
pub struct BundleNode<'a> {
    bundle: &'a Bundle<'a>,
    index: usize,
}

impl<'a> Bundle<'a> {
    pub(crate) const COLUMNS: [&'static str; 7] =
        [FIRST_LEAVES, BLOCKS, PARENT_BLOCKS, COUNTS, FLAGS, LABEL_ENDS, LABELS];

    pub(crate) fn new(tree: &'a Tree<'a>, relation: &'a Relation, totals: Totals, columns: &'a impl Columns) -> Self {
        let [first_leaves, blocks, parent_blocks, counts, flags, label_ends, labels] =
            Self::COLUMNS.map(|name| columns.column(name));
        Self {
            variants: Variants { tree, relation },
            totals,
            first_leaves,
            blocks,
            parent_blocks,
            counts,
            flags,
            label_ends,
            labels,
        }
    }

    /// The relation.
    pub fn relation(&self) -> &'a Relation {
        self.variants.relation
    }

    /// The length of the longest words that it holds, if it was capped.
    pub fn max_length(&self) -> Option<usize> {
        self.totals.max_length
    }

    pub(crate) fn len(&self) -> usize {
        self.first_leaves.len()
    }

    #[inline]
    pub(crate) fn node(&self, index: usize) -> BundleNode<'_> {
        BundleNode { bundle: self, index }
    }

    /// Lists the red nodes in the alphabetical order of their words. It takes time linear in the nodes of the bundle.
    ///
    /// ```
    /// use bustree::bundle::{BundleOptions, Relation};
    /// use bustree::{BundleLayer, Silent};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACAG")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACAG.
    /// let relation = Relation::differences(tree.text().alphabet(), 2, 1)?;
    /// let layer = BundleLayer::build(&index, &relation, &BundleOptions::default(), &Silent)?;
    /// let bundle = layer.view_of(&index, &tree)?;
    /// // The suffix AG is a variant of the word AC, and so labels it.
    /// assert!(bundle.red_nodes().any(|node| node.word(usize::MAX) == b"AC"));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn red_nodes(&self) -> impl Iterator<Item = BundleNode<'_>> {
        (0..self.len()).map(|index| self.node(index)).filter(|node| node.is_red())
    }

    /// The number of positions where a variant of `word` starts.
    ///
    /// If the word occurs and is within the cap, this takes a lookup and a binary search. Otherwise it walks every
    /// path of the tree that is related to the word.
    ///
    /// Fails unless the word is a whole number of blocks of known letters.
    ///
    /// ```
    /// use bustree::bundle::{BundleOptions, Relation};
    /// use bustree::{BundleLayer, Silent};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACAG")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACAG.
    /// let relation = Relation::differences(tree.text().alphabet(), 2, 1)?;
    /// let layer = BundleLayer::build(&index, &relation, &BundleOptions::default(), &Silent)?;
    /// let bundle = layer.view_of(&index, &tree)?;
    /// // AC and AG are within one letter of AC, and CA is not.
    /// assert_eq!(bundle.count("AC")?, 2);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn count(&self, word: impl AsRef<[u8]>) -> Result<usize> {
        let letters = word.as_ref();
        self.relation().check_length("word", letters, letters.len())?;
        let packed = PackedWords::of_word(self.relation().alphabet, letters)?;
        Ok(self.stored_count(packed.whole()).unwrap_or_else(|| self.variants.count(packed.whole()).0))
    }

    pub(crate) fn stored_count(&self, word: Word<'_>) -> Option<usize> {
        let locus = self.variants.tree.locus(word).filter(|_| self.max_length().is_none_or(|cap| word.len() <= cap))?;
        Some(self.node(self.first_from(locus.ranks().start, word.len())).count())
    }

    /// The first node that is not before the word of `length` letters with this first leaf.
    pub(crate) fn first_from(&self, first_leaf: usize, length: usize) -> usize {
        partition_point(0..self.len(), |index| {
            (self.node(index).first_leaf(), self.node(index).length()) < (first_leaf, length)
        })
    }

    /// Lists the red nodes on the edge into `node` of the suffix tree, from the top down. `above` is the depth of its
    /// parent. If `node` is itself red, it comes last.
    ///
    /// It takes a binary search, and then constant time for each node of the bundle on that edge.
    ///
    /// ```
    /// use bustree::bundle::{BundleOptions, Relation};
    /// use bustree::{BundleLayer, Silent};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACAG")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACAG.
    /// let relation = Relation::differences(tree.text().alphabet(), 2, 1)?;
    /// let layer = BundleLayer::build(&index, &relation, &BundleOptions::default(), &Silent)?;
    /// let bundle = layer.view_of(&index, &tree)?;
    /// let leaf = tree.find("AC").expect("AC occurs");
    /// assert_eq!(bundle.red_nodes_above(leaf, 1).next().map(|node| node.length()), Some(2));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn red_nodes_above(&self, node: Node<'_>, above: usize) -> impl Iterator<Item = BundleNode<'_>> {
        let (first_leaf, depth) = (node.ranks().start, node.depth());
        let nodes = (self.first_from(first_leaf, above + 1)..self.len()).map(|index| self.node(index));
        nodes
            .take_while(move |node| node.first_leaf() == first_leaf && node.length() <= depth)
            .filter(|node| node.is_red())
    }
}

impl<'a> BundleNode<'a> {
    /// The number of letters in its word.
    #[inline]
    pub fn length(self) -> usize {
        self.letters_of(self.bundle.blocks)
    }

    #[inline]
    pub(crate) fn parent_length(self) -> usize {
        self.letters_of(self.bundle.parent_blocks)
    }

    #[inline]
    fn letters_of(self, blocks: Column<'_>) -> usize {
        (blocks.get(self.index) * self.bundle.relation().block_length()).min(self.bundle.variants.tree.leaf_count())
    }

    /// The number of positions where a variant of its word starts.
    #[inline]
    pub fn count(self) -> usize {
        self.bundle.counts.get(self.index).min(self.bundle.variants.tree.leaf_count())
    }

    /// Its word, cut to at most `letters`.
    pub fn word(self, letters: usize) -> Vec<u8> {
        self.packed().take(letters).letters(self.bundle.relation().alphabet)
    }

    /// Where the suffixes that label this node start, in ascending order.
    ///
    /// If the bundle stores its labels, the time is linear in their number. Otherwise they are derived by visiting
    /// every occurrence of every variant of the word.
    ///
    /// ```
    /// use bustree::bundle::{BundleOptions, Relation};
    /// use bustree::{BundleLayer, Silent};
    ///
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "ACAG")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds ACAG.
    /// let relation = Relation::differences(tree.text().alphabet(), 2, 1)?;
    /// let layer = BundleLayer::build(&index, &relation, &BundleOptions::default(), &Silent)?;
    /// let bundle = layer.view_of(&index, &tree)?;
    /// let node = bundle.red_nodes().find(|node| node.word(usize::MAX) == b"AC").expect("AC is red");
    /// assert_eq!(node.labels().iter().map(|start| start.offset()).collect::<Vec<_>>(), [2]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn labels(self) -> Vec<Position> {
        let Bundle { variants, totals, label_ends, labels, .. } = self.bundle;
        if totals.labels_stored {
            return label_ends.span(self.index).take(labels.len()).map(|label| Position(labels.get(label))).collect();
        }
        variants.labels(self.packed(), totals.max_length == Some(self.length())).into_iter().map(Position).collect()
    }

    #[inline]
    pub(crate) fn first_leaf(self) -> usize {
        self.bundle.first_leaves.get(self.index)
    }

    #[inline]
    pub(crate) fn packed(self) -> Word<'a> {
        let tree = self.bundle.variants.tree;
        tree.text().word(tree.leaf_start(self.first_leaf()), self.length())
    }

    fn is_red(self) -> bool {
        self.bundle.flags.get(self.index) as u8 & RED != 0
    }

    #[inline]
    pub(crate) fn count_goes_on(self) -> bool {
        self.bundle.flags.get(self.index) as u8 & COUNT_GOES_ON != 0
    }
}

impl fmt::Debug for Bundle<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Bundle")
            .field("relation", self.relation())
            .field("totals", &self.totals)
            .finish_non_exhaustive()
    }
}
