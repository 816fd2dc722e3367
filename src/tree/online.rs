//! Ukkonen's online construction, for several strings.
//!
//! Each segment ends in a symbol of its own, so no suffix is shared beyond it, and a leaf's edge
//! can be left open for good.

use crate::error::Result;
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{Alphabet, Position, Sequences};

/// The symbol that ends a segment. It is treated as different from every symbol, even from another end.
const END: u16 = 256;
const ROOT: usize = 0;
/// The root is never a child or a sibling, so its number can stand for no vertex.
const NONE: usize = ROOT;
const OPEN: usize = usize::MAX;

#[derive(Clone, Copy, Debug, Default)]
struct Vertex {
    /// Where one occurrence of its label starts, and its length, which for a leaf is open.
    start: usize,
    depth: usize,
    link: usize,
    /// The head of the list of children, in descending order of their symbols. Children whose edge is only the end of a
    /// segment are never looked up, so they have their own list, `first_ending`, with the newest first.
    first_child: usize,
    first_ending: usize,
    sibling: usize,
}

/// A suffix tree that grows a letter at a time, in amortized constant time for a fixed alphabet,
/// and can be queried between letters. It takes about 90 bytes a letter.
///
/// [`Index::freeze`](crate::Index::freeze) turns it into the very index that
/// [`Index::build`](crate::Index::build) gives.
///
/// ```
/// use bustree::sequence::Alphabet;
/// use bustree::tree::OnlineTree;
///
/// let mut tree = OnlineTree::new(Alphabet::Dna);
/// tree.begin_record("read")?;
/// tree.extend("GATTA");
/// assert!(!tree.contains("TAC"));
/// tree.push(b'C');
/// assert!(tree.contains("TAC"));
/// # Ok::<(), bustree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct OnlineTree {
    sequences: Sequences,
    symbols: Vec<u16>,
    /// For each segment, where it starts among the symbols and in the text.
    segments: Vec<(usize, usize)>,
    vertices: Vec<Vertex>,
    /// The longest suffix that has no leaf yet: where it starts, and a vertex on its path.
    unplaced: usize,
    active: usize,
}

impl OnlineTree {
    /// A tree of no letters.
    pub fn new(alphabet: Alphabet) -> Self {
        let sequences = Sequences::new(alphabet);
        Self {
            sequences,
            symbols: Vec::new(),
            segments: Vec::new(),
            vertices: vec![Vertex::default()],
            unplaced: 0,
            active: ROOT,
        }
    }

    pub(crate) fn of(sequences: &Sequences, progress: &dyn Progress) -> Result<Self> {
        let mut tree = Self::new(sequences.alphabet());
        tree.sequences.masked = sequences.masked;
        for (header, letters) in sequences.records() {
            tree.begin_record(header)?;
            for piece in letters.chunks(1 << 14) {
                check_cancelled(progress)?;
                tree.extend(piece);
            }
        }
        Ok(tree)
    }

    /// Ends the present record, and starts one with this header. Fails as [`Sequences::push`] does.
    pub fn begin_record(&mut self, header: impl AsRef<[u8]>) -> Result<()> {
        self.sequences.push(header, b"")?;
        self.end_segment();
        Ok(())
    }

    /// Appends a letter to the present record. If none was begun, one called `sequence` is.
    pub fn push(&mut self, letter: u8) {
        let position = self.sequences.length();
        self.sequences.push_letter(letter);
        let Some(code) = self.sequences.code(letter) else { return self.end_segment() };
        if self.symbols.last().is_none_or(|&last| last == END) {
            self.segments.push((self.symbols.len(), position));
        }
        self.add(code.into());
    }

    /// Appends letters to the present record.
    pub fn extend(&mut self, letters: impl AsRef<[u8]>) {
        letters.as_ref().iter().for_each(|&letter| self.push(letter));
    }

    fn end_segment(&mut self) {
        if self.symbols.last().is_some_and(|&last| last != END) {
            self.add(END);
        }
    }

    fn list(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), |&vertex| Some(self.vertices[vertex].sibling))
            .take_while(|&vertex| vertex != NONE)
    }

    fn symbol_into(&self, child: usize, parent: usize) -> u16 {
        self.symbols[self.vertices[child].start + self.vertices[parent].depth]
    }

    fn child(&self, parent: usize, symbol: u16) -> Option<usize> {
        self.list(self.vertices[parent].first_child).find(|&child| self.symbol_into(child, parent) == symbol)
    }

    /// Puts `child` among the children of `parent`, in place of one with the same symbol.
    fn attach(&mut self, parent: usize, child: usize) {
        let symbol = self.symbol_into(child, parent);
        if symbol == END {
            self.vertices[child].sibling = std::mem::replace(&mut self.vertices[parent].first_ending, child);
            return;
        }
        let siblings = || self.list(self.vertices[parent].first_child);
        let before = siblings().take_while(|&other| self.symbol_into(other, parent) > symbol).last();
        let after = siblings().find(|&other| self.symbol_into(other, parent) < symbol);
        self.vertices[child].sibling = after.unwrap_or(NONE);
        match before {
            Some(before) => self.vertices[before].sibling = child,
            None => self.vertices[parent].first_child = child,
        }
    }

    fn create(&mut self, parent: usize, depth: usize) -> usize {
        self.vertices.push(Vertex { start: self.unplaced, depth, ..Vertex::default() });
        self.attach(parent, self.vertices.len() - 1);
        self.vertices.len() - 1
    }

    /// One phase of Ukkonen's algorithm: adds a leaf for each suffix that has not occurred before, longest first.
    fn add(&mut self, symbol: u16) {
        let end = self.symbols.len();
        self.symbols.push(symbol);
        let mut unlinked: Option<usize> = None;
        while self.unplaced < end || (self.unplaced == end && symbol != END) {
            // Skip and count: the suffix is in the tree, so whole edges are passed unread.
            let (length, mut edge) = (end - self.unplaced, None);
            while edge.is_none() && self.vertices[self.active].depth < length {
                let child = self.child(self.active, self.symbols[self.unplaced + self.vertices[self.active].depth]);
                let child = child.expect("a suffix without a leaf is already in the tree");
                if self.vertices[child].depth <= length { self.active = child } else { edge = Some(child) }
            }
            let goes_on = edge.map_or_else(
                || self.child(self.active, symbol).is_some(),
                |child| self.symbols[self.vertices[child].start + length] == symbol,
            );
            let is_present = goes_on && symbol != END;
            let mut parent = self.active;
            if let Some(child) = edge.filter(|_| !is_present) {
                parent = self.create(self.active, length);
                self.attach(parent, child);
            }
            if let Some(vertex) = unlinked.take() {
                self.vertices[vertex].link = parent;
            }
            if is_present {
                return;
            }
            unlinked = edge.map(|_| parent);
            self.create(parent, OPEN);
            self.unplaced += 1;
            self.active = self.vertices[self.active].link;
        }
        self.unplaced = end + 1;
    }

    fn locus(&self, symbols: &[u16]) -> Option<usize> {
        let mut vertex = ROOT;
        while let Some(&symbol) = symbols.get(self.vertices[vertex].depth) {
            vertex = self.child(vertex, symbol)?;
        }
        self.symbols[self.vertices[vertex].start..].starts_with(symbols).then_some(vertex)
    }

    fn encode(&self, word: &[u8]) -> Option<Vec<u16>> {
        word.iter().map(|&letter| self.sequences.alphabet().code(letter).map(u16::from)).collect()
    }

    /// Whether `word` occurs in the letters so far. It takes time linear in the length of the word.
    ///
    /// ```
    /// use bustree::sequence::Alphabet;
    /// use bustree::tree::OnlineTree;
    ///
    /// let mut tree = OnlineTree::new(Alphabet::Dna);
    /// tree.extend("GATTACAGAT");
    /// assert!(tree.contains("TACA") && !tree.contains("GG"));
    /// ```
    pub fn contains(&self, word: impl AsRef<[u8]>) -> bool {
        self.encode(word.as_ref()).and_then(|symbols| self.locus(&symbols)).is_some()
    }

    /// The positions where `word` occurs in the letters so far, in ascending order.
    ///
    /// It takes the time to sort them, and to scan the longest repeated suffix of the current record, whose own
    /// suffixes have no leaves yet.
    ///
    /// ```
    /// use bustree::sequence::Alphabet;
    /// use bustree::tree::OnlineTree;
    ///
    /// let mut tree = OnlineTree::new(Alphabet::Dna);
    /// tree.extend("GATTACAGAT");
    /// assert_eq!(tree.occurrences("GAT").iter().map(|start| start.offset()).collect::<Vec<_>>(), [0, 7]);
    /// ```
    pub fn occurrences(&self, word: impl AsRef<[u8]>) -> Vec<Position> {
        let Some((symbols, locus)) =
            self.encode(word.as_ref()).and_then(|symbols| self.locus(&symbols).map(|locus| (symbols, locus)))
        else {
            return Vec::new();
        };
        let unplaced = (self.unplaced..self.symbols.len())
            .filter(|&start| self.symbols[start..].starts_with(&symbols))
            .map(|start| self.position(start));
        let mut starts: Vec<_> =
            self.leaves_from_the_right(locus).map(|(start, _)| start).chain(unplaced).map(Position).collect();
        starts.sort_unstable();
        starts
    }

    fn position(&self, symbol: usize) -> usize {
        let (first_symbol, position) = self.segments[self.segments.partition_point(|&(first, _)| first <= symbol) - 1];
        position + symbol - first_symbol
    }

    /// Where each suffix below `top` starts in the text, and the letters that it shares with the one before.
    fn leaves_from_the_right(&self, top: usize) -> impl Iterator<Item = (usize, usize)> {
        let (mut pending, mut shared) = (vec![(top, 0)], usize::MAX);
        std::iter::from_fn(move || {
            loop {
                let (vertex, parent_depth) = pending.pop()?;
                let Vertex { start, depth, first_child, first_ending, .. } = self.vertices[vertex];
                shared = shared.min(parent_depth);
                if depth == OPEN {
                    return Some((self.position(start), std::mem::replace(&mut shared, usize::MAX)));
                }
                let first = pending.len();
                pending.extend(self.list(first_child).map(|child| (child, depth)));
                pending[first..].reverse();
                pending.extend(self.list(first_ending).map(|child| (child, depth)));
            }
        })
    }

    /// Ends the last record, and returns the records.
    pub(crate) fn finish(&mut self) -> Sequences {
        self.end_segment();
        let alphabet = self.sequences.alphabet();
        std::mem::replace(&mut self.sequences, Sequences::new(alphabet))
    }

    pub(super) fn all_leaves(&self) -> impl Iterator<Item = (usize, usize)> {
        self.leaves_from_the_right(ROOT)
    }
}
