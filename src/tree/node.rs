//! A cursor on a node. It carries the rank of the node's first leaf, which is added up on the way down and not stored.

use std::fmt;
use std::ops::Range;

use super::arena::{DIRECT, Fields};
use super::{Children, Tree};
use crate::column::Ascending;
use crate::sequence::{Position, Region, Word};

/// Identifies an internal node of a tree by its rank in preorder. [`Tree::node`] leads back to the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) usize);

impl NodeId {
    /// From 0 for the root to one less than [`Tree::internal_node_count`].
    pub fn index(self) -> usize {
        self.0
    }
}

const LEAF: usize = usize::MAX;

/// A cursor on an internal node or a leaf of a [`Tree`]. It is cheap to copy.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    /// The rank in preorder, or [`LEAF`].
    pub(super) index: usize,
    pub(super) first_leaf: usize,
    pub(super) fields: Fields,
}

impl<'t> Node<'t> {
    pub(super) fn root(tree: &'t Tree<'t>) -> Self {
        let (leaves, descendants) = (tree.leaf_count(), tree.internal_node_count().saturating_sub(1));
        Self { tree, index: 0, first_leaf: 0, fields: Fields { depth: 0, leaves, descendants, ..tree.arena.get(0) } }
    }

    /// The internal node `index`, unless a damaged file puts it outside the tree.
    #[inline(always)]
    pub(super) fn internal(tree: &'t Tree<'t>, index: usize, first_leaf: usize) -> Option<Self> {
        let fields = tree.arena.get(index);
        let inside = fields.depth <= tree.text.length()
            && index + fields.descendants < tree.internal_node_count()
            && first_leaf + fields.leaves <= tree.leaf_count();
        inside.then_some(Self { tree, index, first_leaf, fields })
    }

    #[inline(always)]
    pub(super) fn leaf(tree: &'t Tree<'t>, rank: usize) -> Self {
        Self { tree, index: LEAF, first_leaf: rank, fields: Fields { leaves: 1, ..Fields::default() } }
    }

    /// The node's identity, or `None` for a leaf, which its one position identifies.
    pub fn id(self) -> Option<NodeId> {
        (!self.is_leaf()).then_some(NodeId(self.index))
    }

    /// Whether this is a leaf.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.index == LEAF
    }

    /// The string depth: the length of the label. Takes constant time.
    #[inline]
    pub fn depth(self) -> usize {
        if self.is_leaf() { self.word().len() } else { self.fields.depth }
    }

    /// The number of leaves below, which is how often the label occurs. Takes constant time.
    #[inline]
    pub fn count(self) -> usize {
        self.fields.leaves
    }

    /// The letters on the path from the root to this node, in upper case unless the alphabet is text. It takes time
    /// linear in their number.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(node.label(), b"GATT");
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn label(self) -> Vec<u8> {
        self.label_range(0..usize::MAX)
    }

    /// The letters of the label at the 0-based `offsets`, or as many of those as it has. It takes time linear in
    /// their number.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(node.label_range(1..9), b"ATT");
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn label_range(self, offsets: Range<usize>) -> Vec<u8> {
        self.word().take(offsets.end).skip(offsets.start).letters(self.tree.text.alphabet())
    }

    /// The positions where the label occurs, in the alphabetical order of the suffixes that start there. Each takes
    /// constant time.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(node.leaves().map(|start| start.offset()).collect::<Vec<_>>(), [0, 7]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn leaves(self) -> impl DoubleEndedIterator<Item = Position> + ExactSizeIterator + use<'t> {
        let tree = self.tree;
        self.ranks().map(move |rank| Position(tree.leaf_start(rank)))
    }

    /// The regions where the label occurs, in the order of the text. It takes the time to sort them, and at most one
    /// bit of memory for each letter of the text.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(node.occurrences().map(|region| region.start).collect::<Vec<_>>(), [1, 8]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn occurrences(self) -> impl Iterator<Item = Region> + use<'t> {
        let (text, length) = (&self.tree.text, self.depth());
        Ascending::new(self.leaves().map(Position::offset), self.count(), text.length())
            .map(move |start| text.locate(Position(start)).spanning(length))
    }

    /// The children in the order of their first letters. After them comes one leaf, as deep as this node, for each
    /// suffix that ends here. Each child takes constant time.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// let labels: Vec<_> = node.children().map(|child| child.label_range(0..5)).collect();
    /// assert_eq!(labels, [b"GATTA", b"GATTC"]);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    #[inline]
    pub fn children(self) -> Children<'t> {
        Children::of(self)
    }

    /// Lists this node and the nodes below it in preorder, each as a pair of its parent and itself. It does not go
    /// below a node whose label has `depth` letters or more.
    ///
    /// Each node takes constant time. No recursion is used, so any depth is safe.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(node.preorder(usize::MAX).filter(|(_, below)| below.is_leaf()).count(), 2);
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn preorder(self, depth: usize) -> impl Iterator<Item = (Option<Self>, Self)> {
        let mut pending = vec![(None, self)];
        std::iter::from_fn(move || {
            let (parent, node) = pending.pop()?;
            if node.fields.depth < depth {
                let first_child = pending.len();
                pending.extend(node.children().map(|child| (Some(node), child)));
                pending[first_child..].reverse();
            }
            Some((parent, node))
        })
    }

    /// The child whose edge starts with `letter`. The time is at most linear in the size of the alphabet.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert!(node.child(b'A').is_some() && node.child(b'G').is_none());
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn child(self, letter: u8) -> Option<Self> {
        self.branch(self.tree.text.alphabet().code(letter)?)
    }

    /// The node whose label is this one's without its first letter, or `None` for the root and for leaves. It takes a
    /// binary search and at most 128 steps down the tree.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(node.suffix_link().map(|link| link.label()), Some(b"ATT".to_vec()));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn suffix_link(self) -> Option<Self> {
        (self.index != 0 && !self.is_leaf()).then(|| self.follow_link()).flatten()
    }

    /// The ranks of the leaves below.
    #[inline]
    pub(crate) fn ranks(self) -> Range<usize> {
        self.first_leaf..self.first_leaf + self.fields.leaves
    }

    /// The preorder ranks of this internal node and of those below it.
    #[inline]
    pub(crate) fn subtree(self) -> Range<usize> {
        self.index..self.index + self.fields.descendants + 1
    }

    /// Where the first leaf's suffix starts.
    #[inline]
    pub(crate) fn start(self) -> usize {
        self.tree.leaf_start(self.first_leaf)
    }

    /// The label, packed.
    #[inline]
    pub(crate) fn word(self) -> Word<'t> {
        let text = &self.tree.text;
        if self.is_leaf() { text.suffix(self.start()) } else { text.word(self.start(), self.fields.depth) }
    }

    /// For a word of `length` letters whose locus is this node: `None` if the tree branches after the word. Otherwise,
    /// the only code that can follow the word, if there is one.
    #[inline]
    pub(crate) fn only_step(self, length: usize) -> Option<Option<u8>> {
        (self.is_leaf() || length < self.fields.depth).then(|| self.word().get(length))
    }

    /// Given that this is the locus of a word of `length` letters, returns the locus of that word followed by `code`.
    #[inline]
    pub(crate) fn step(self, length: usize, code: u8) -> Option<Self> {
        self.only_step(length).map_or_else(|| self.branch(code), |only| (only == Some(code)).then_some(self))
    }

    /// Follows `word` down the tree, comparing only the first letter of each edge. If the word occurs, the result is
    /// its locus. The caller must compare it with the text to know whether it does.
    #[inline(always)]
    pub(crate) fn descend(mut self, word: Word<'_>) -> Option<Self> {
        while !self.is_leaf() && self.fields.depth < word.len() {
            if self.has_letter_masks() && self.fields.leaves < DIRECT {
                return self.descend_small(word);
            }
            self = self.branch(word.code(self.fields.depth))?;
        }
        Some(self)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.index, self.first_leaf) == (other.index, other.first_leaf)
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Node")
            .field("id", &self.id())
            .field("depth", &self.depth())
            .field("count", &self.count())
            .finish()
    }
}
