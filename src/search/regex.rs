//! Finds the matches of a regular expression that do not lie inside another match.
//!
//! That set is the same from whichever side the text is read, so the reverse strand needs only the
//! reversed automaton.

use std::collections::VecDeque;

use super::automaton::Automaton;
use super::budget::Budget;
use super::span::Span;
use super::stretch::Stretch;
use crate::tree::Tree;

/// Walks the automaton over the tree.
pub(super) fn look_up(
    tree: &Tree<'_>,
    automaton: &Automaton,
    budget: &mut Budget,
    spans: &mut Vec<Span>,
) -> Option<()> {
    let mut found = Vec::new();
    // A node, the letters read on the way to it, the state, and the longest match so far.
    let mut pending = vec![(tree.root(), 0, Some(0), None)];
    while let Some((node, mut read, mut state, mut longest)) = pending.pop() {
        budget.spend(30 * tree.node_cost(), spans.len() + found.len())?;
        let mut label = None;
        while let Some(alive) = state {
            longest = automaton.distance(alive).filter(|_| read > 0).map(|distance| (read, distance)).or(longest);
            if read >= node.depth() {
                break;
            }
            budget.spend(4, 0)?;
            state = automaton.step(alive, label.get_or_insert_with(|| node.word()).code(read));
            read += 1;
        }
        let mut stopped = node.ranks();
        for (code, child) in node.branches().filter(|_| state.is_some()) {
            pending.push((child, read + 1, state.and_then(|state| automaton.step(state, code)), longest));
            stopped.start = child.ranks().end;
        }
        if let Some((length, distance)) = longest {
            budget.spend(0, spans.len() + found.len() + stopped.len())?;
            tree.visit_leaves([(stopped, ())], |start, ()| {
                found.push(Span { start, strand: automaton.strand, length, distance })
            });
        }
    }
    found.sort_unstable();
    found.dedup_by(|later, kept| later.start + later.length <= kept.start + kept.length);
    spans.append(&mut found);
    Some(())
}

/// Scans a stretch in one pass. When several start positions reach the same state, the matches of the later ones would
/// lie inside that of the first, so only the first is followed.
pub(super) struct Scan<'a> {
    automaton: &'a Automaton,
    stretch: Stretch<'a>,
    read: usize,
    /// Starts in ascending order, with their states.
    threads: Vec<(usize, u32)>,
    /// For each state, the letters read when a thread was last in it.
    visited: Vec<usize>,
    /// Matches that may still turn out to lie inside a longer one.
    waiting: VecDeque<Span>,
}

impl<'a> Scan<'a> {
    pub fn new(automaton: &'a Automaton, stretch: Stretch<'a>) -> Self {
        Self {
            automaton,
            stretch,
            read: 0,
            threads: Vec::new(),
            visited: vec![0; automaton.states()],
            waiting: VecDeque::new(),
        }
    }

    fn advance(&mut self, code: Option<u8>) {
        self.threads.push((self.stretch.word.start() + self.read, 0));
        self.read += 1;
        self.threads.retain_mut(|(_, state)| {
            let next = self.automaton.read(*state, code).inspect(|&next| *state = next);
            next.is_some_and(|next| std::mem::replace(&mut self.visited[next as usize], self.read) != self.read)
        });
        if let Some((start, distance)) =
            self.threads.iter().find_map(|&(start, state)| Some((start, self.automaton.distance(state)?)))
        {
            while self.waiting.pop_back_if(|span| span.start >= start).is_some() {}
            self.waiting.push_back(Span {
                start,
                strand: self.automaton.strand,
                length: self.stretch.word.start() + self.read - start,
                distance,
            });
        }
    }
}

impl Iterator for Scan<'_> {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        while self.read < self.stretch.len() {
            if let Some(span) =
                self.waiting.pop_front_if(|span| self.threads.first().is_none_or(|&(start, _)| span.start < start))
            {
                return Some(span);
            }
            self.advance(self.stretch.code(self.read));
        }
        self.waiting.pop_front()
    }
}
