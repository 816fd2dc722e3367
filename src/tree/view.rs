//! The borrowed view of a whole tree, and the lookup of words in it.

use std::fmt;
use std::ops::Range;

use smallvec::SmallVec;

use super::arena::{self, Arena};
use super::jump::{self, JumpTable};
use super::{Node, NodeId, links};
use crate::column::{Column, Columns};
use crate::sequence::{Alphabet, PackedWords, Text, Word};
use crate::transform::Transform;

pub(super) const LEAVES: &str = "leaves";

/// Figures that the build records, because finding them later would take a walk of the whole tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub distinct_substrings: u128,
    pub longest_repeat: usize,
    pub internal_nodes: usize,
}

impl Totals {
    /// `shared_letters` is the sum of the common prefixes of all neighbouring leaves.
    pub(super) fn new(text: &Text<'_>, shared_letters: u128, longest_repeat: usize, internal_nodes: usize) -> Self {
        let substrings: u128 = text.segments().map(|segment| segment.len() as u128).map(|n| n * (n + 1) / 2).sum();
        Self { distinct_substrings: substrings.saturating_sub(shared_letters), longest_repeat, internal_nodes }
    }
}

/// The generalized suffix tree of a [`Text`], read where it lies.
///
/// It has a leaf for every known letter. Each suffix stops at the end of its segment, so no word
/// spans two records or an unknown letter.
#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub(super) text: Text<'a>,
    pub(super) arena: Arena<'a>,
    /// Where each suffix starts, in the order of the leaves.
    pub(super) leaves: Column<'a>,
    pub(super) jump: JumpTable<'a>,
    pub(super) links: Column<'a>,
    /// In a tree that is read in place from a compressed file, it stands in for all the columns above but the text.
    pub(super) transform: Option<Transform<'a>>,
    leaf_count: usize,
    /// Whether the nodes are the arena's, and have the letter masks of DNA.
    pub(super) has_letter_masks: bool,
    totals: Totals,
}

impl<'a> Tree<'a> {
    /// The column of the arena's four-byte nodes.
    pub(crate) const NODES: &'static str = arena::NODES;

    /// The column of the positions of the leaves.
    pub(crate) const LEAVES: &'static str = LEAVES;

    /// The columns that a tree adds to its text.
    pub(crate) const COLUMNS: [&'static str; 8] =
        [LEAVES, arena::NODES, arena::EDGES, arena::DEEP, arena::LARGE, arena::DIRECTORY, jump::JUMP, links::LINKS];

    /// Those of them that are slow to recover, and small once they are compressed.
    pub(crate) const NODE_COLUMNS: [&'static str; 6] =
        [arena::NODES, arena::EDGES, arena::DEEP, arena::LARGE, arena::DIRECTORY, links::LINKS];

    pub(crate) fn new(alphabet: Alphabet, columns: &'a impl Columns, totals: Totals) -> Self {
        Self::of_text(Text::new(alphabet, columns), columns, totals)
    }

    /// The tree whose own columns lie apart from those of its text. It is whole if they include the nodes.
    pub(crate) fn of_text(text: Text<'a>, columns: &'a impl Columns, totals: Totals) -> Self {
        let (arena, leaves) = (Arena::new(columns), columns.column(LEAVES));
        let transform = (arena.len() == 0).then(|| Transform::new(&text, columns, totals.longest_repeat)).flatten();
        let internal_nodes = transform.as_ref().map_or(arena.len(), |transform| transform.internal_nodes);
        Self {
            text,
            arena,
            leaves,
            jump: JumpTable::new(text.alphabet(), columns.column(jump::JUMP)),
            links: columns.column(links::LINKS),
            leaf_count: transform.as_ref().map_or(leaves.len(), Transform::leaf_count),
            has_letter_masks: text.alphabet() == Alphabet::Dna && transform.is_none(),
            transform,
            totals: Totals { internal_nodes, ..totals },
        }
    }

    /// Whether the columns have shapes that fit each other. It reads none of their values.
    pub(crate) fn is_well_formed(&self) -> bool {
        self.text.is_well_formed()
            && self.leaf_count <= self.text.length()
            && self.totals.longest_repeat <= self.leaf_count
            && self.totals.internal_nodes > 0
    }

    /// The transform, if the tree is read in place from a compressed file.
    #[inline(always)]
    pub(crate) fn transform(&self) -> Option<&Transform<'a>> {
        self.transform.as_ref()
    }

    /// The text that the tree indexes.
    pub fn text(&self) -> &Text<'a> {
        &self.text
    }

    /// The number of leaves, which is the number of known letters.
    pub fn leaf_count(&self) -> usize {
        self.leaf_count
    }

    /// The number of internal nodes, the root included.
    pub fn internal_node_count(&self) -> usize {
        self.totals.internal_nodes
    }

    /// The number of different non-empty words in the text: the size of the uncompacted tree.
    pub fn distinct_substrings(&self) -> u128 {
        self.totals.distinct_substrings
    }

    /// The length of the longest word that occurs twice.
    pub fn longest_repeat(&self) -> usize {
        self.totals.longest_repeat
    }

    /// The node of the empty word.
    pub fn root(&self) -> Node<'_> {
        Node::root(self)
    }

    /// The internal node that has this [`id`](Node::id), or `None` if the tree has fewer nodes. An id has a meaning
    /// only in the tree that it came from, or in another tree of the same content.
    ///
    /// It walks down from the root, so the time is proportional to the number of the node's ancestors.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// let node = tree.find("GATT").expect("GATT occurs");
    /// assert_eq!(node.id().and_then(|id| tree.node(id)), Some(node));
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        self.internal_node(id.0)
    }

    /// Whether both are views of the same index in memory.
    pub(crate) fn is_same_view(&self, other: &Tree<'_>) -> bool {
        self.leaves.is_same_view(other.leaves)
    }

    /// Looks up a word. Returns the highest node whose label starts with it, or `None` if it does not occur. The
    /// node's [`count`](Node::count) and [`leaves`](Node::leaves) are those of the word.
    ///
    /// It takes time linear in the length of the word.
    ///
    /// ```
    /// # use bustree::sequence::{Alphabet, Sequences};
    /// # let mut sequences = Sequences::new(Alphabet::Dna);
    /// # sequences.push("a", "GATTACAGATTC")?;
    /// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
    /// # let tree = index.tree();
    /// // The tree holds GATTACAGATTC.
    /// assert_eq!(tree.find("ATT").map(|node| node.count()), Some(2));
    /// assert!(tree.find("GG").is_none());
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn find(&self, word: impl AsRef<[u8]>) -> Option<Node<'_>> {
        match word.as_ref() {
            [] => Some(self.root()),
            letters => self.locus(PackedWords::of_word(self.text.alphabet(), letters).ok()?.whole()),
        }
    }

    /// [`find`](Self::find) for a packed word.
    pub(crate) fn locus(&self, word: Word<'_>) -> Option<Node<'_>> {
        if let Some(transform) = &self.transform {
            return if word.len() == 0 {
                Some(self.root())
            } else {
                Node::implied(self, transform, transform.find(word), word.len())
            };
        }
        let node = self.jump.enter(self, self.jump.slot(word))?.descend(word)?;
        self.starts_with(node.start(), word).then_some(node)
    }

    /// The leaves of a word, if it occurs.
    #[inline]
    pub(crate) fn leaves_of(&self, word: Word<'_>) -> Option<Range<usize>> {
        match &self.transform {
            Some(transform) => Some(transform.find(word)).filter(|ranks| !ranks.is_empty()),
            None => self.locus(word).map(Node::ranks),
        }
    }

    /// How often a word occurs.
    #[inline]
    pub(crate) fn count(&self, word: Word<'_>) -> usize {
        self.leaves_of(word).map_or(0, |ranks| ranks.len())
    }

    /// Uses the jump table to find a node at or above the locus of a word that starts with `codes`. Also returns how
    /// many letters that skipped. Returns `None` if those letters do not occur.
    #[inline]
    pub(crate) fn enter(&self, codes: impl Iterator<Item = u8>) -> Option<(Node<'_>, usize)> {
        let (slot, letters) = self.jump.slot_of_codes(codes).unzip();
        Some((self.jump.enter(self, slot)?, letters.unwrap_or(0)))
    }

    /// Starts the loads of [`enter`](Self::enter) for many words in step, so that their cache misses overlap.
    pub(crate) fn prefetch_entrances(&self, words: impl Iterator<Item = impl Iterator<Item = u8>>) {
        let slots = words.map(|codes| self.jump.slot_of_codes(codes).map(|(slot, _)| slot));
        let slots: SmallVec<[_; 64]> = slots.inspect(|&slot| self.jump.prefetch_entry(slot)).collect();
        slots.into_iter().for_each(|slot| self.jump.prefetch_nodes(self, slot));
    }

    /// Starts loading the positions of a few leaves.
    #[inline]
    pub(crate) fn prefetch_leaves(&self, ranks: Range<usize>) {
        self.leaves.prefetch(ranks.start);
        self.leaves.prefetch(ranks.start + ranks.len().min(32) / 2);
        self.leaves.prefetch(ranks.end);
    }

    /// The length from which a random word is expected to occur less than once.
    pub(crate) fn rare_length(&self) -> usize {
        let letters = if self.text.alphabet() == Alphabet::Dna { 4 } else { 16 };
        self.leaf_count().max(1).ilog(letters) as usize + 1
    }

    /// Looks up many words, and calls `found` with the index and the leaves of each word that occurs. A batch of words
    /// takes each step together, so that their cache misses overlap.
    pub(crate) fn find_all(&self, words: &[Word<'_>], mut found: impl FnMut(usize, Range<usize>)) {
        const IN_STEP: usize = 32;
        if let Some(transform) = &self.transform {
            return transform.find_all(words, &mut found);
        }
        let mut slots = [None; IN_STEP];
        let mut ranks: [Range<usize>; IN_STEP] = Default::default();
        let mut starts = [0; IN_STEP];
        for (first, words) in (0..).step_by(IN_STEP).zip(words.chunks(IN_STEP)) {
            let lanes = 0..words.len();
            for lane in lanes.clone() {
                slots[lane] = self.jump.slot(words[lane]);
                self.jump.prefetch_entry(slots[lane]);
            }
            lanes.clone().for_each(|lane| self.jump.prefetch_nodes(self, slots[lane]));
            for lane in lanes.clone() {
                let candidate = self.jump.enter(self, slots[lane]).and_then(|node| node.descend(words[lane]));
                ranks[lane] = candidate.map_or(0..0, Node::ranks);
                self.leaves.prefetch(ranks[lane].start);
            }
            for lane in lanes.clone() {
                starts[lane] = self.leaves.get(ranks[lane].start);
                self.text.prefetch(starts[lane]);
            }
            for lane in lanes.filter(|&lane| !ranks[lane].is_empty() && self.starts_with(starts[lane], words[lane])) {
                found(first + lane, ranks[lane].clone());
            }
        }
    }

    #[inline(always)]
    fn starts_with(&self, start: usize, word: Word<'_>) -> bool {
        self.text.word(start, word.len()).common_prefix(word) == word.len()
            && start + word.len() <= self.text.segment_end(start)
    }

    /// The internal node of this rank in preorder, found by walking down to it.
    pub(crate) fn internal_node(&self, index: usize) -> Option<Node<'_>> {
        let below = |node: &Node<'_>| node.subtree().contains(&index);
        std::iter::successors(Some(self.root()), |node| node.internal_children().find(below))
            .find(|node| node.index == index)
    }

    /// The first of the internal nodes `among` that may be at least `depth` deep, or else their end.
    #[inline]
    pub(crate) fn next_deep_node(&self, among: Range<usize>, depth: usize) -> usize {
        self.arena.next_deep(among, depth)
    }

    /// The depth and the count of the internal node with this rank in preorder, in constant time.
    #[inline]
    pub(crate) fn depth_and_count(&self, index: usize) -> (usize, usize) {
        let fields = self.arena.get(index);
        (fields.depth, fields.leaves)
    }

    /// Where the suffix of the leaf with this rank starts.
    #[inline]
    pub(crate) fn leaf_start(&self, rank: usize) -> usize {
        match &self.transform {
            None => self.leaves.get(rank),
            Some(transform) => transform.leaf_start(rank),
        }
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Tree")
            .field("text", &self.text)
            .field("leaves", &self.leaf_count())
            .field("internal_nodes", &self.internal_node_count())
            .finish()
    }
}
