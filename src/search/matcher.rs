//! Runs any kind of inexact search in either of two ways: by a lookup in the tree, or by a scan of the text.

use itertools::merge;
use smallvec::SmallVec;

use super::automaton::Automaton;
use super::budget::Budget;
use super::probe::Probe;
use super::span::Span;
use super::stretch::Stretch;
use super::{edits, mismatches, regex};

use crate::tree::Tree;

pub(super) type Spans<'a> = Box<dyn Iterator<Item = Span> + 'a>;

/// One pattern, prepared for each strand that is searched.
#[derive(Clone, Debug)]
pub(super) enum Matcher {
    Mismatches(Vec<Probe>, usize),
    Edits(Vec<edits::Searcher>),
    Regex(Vec<Automaton>),
}

/// A scan tries this many start positions at a time.
const SCAN_CHUNK: usize = 1 << 12;

impl Matcher {
    /// Starts loading the nodes at which each of `matchers` will enter the tree.
    pub fn prefetch(matchers: &[Self], tree: &Tree<'_>) {
        let mut entrances: SmallVec<[(&Probe, usize); 64]> = SmallVec::new();
        for matcher in matchers {
            match matcher {
                Self::Mismatches(probes, max_mismatches) => {
                    let starts = mismatches::piece_starts(tree, probes[0].len(), *max_mismatches);
                    probes.iter().for_each(|probe| entrances.extend(starts.iter().map(|&start| (probe, start))));
                }
                Self::Edits(searchers) => {
                    for searcher in searchers {
                        entrances.extend(searcher.piece_starts(tree).into_iter().map(|start| (&searcher.probe, start)));
                    }
                }
                Self::Regex(_) => {}
            }
        }
        tree.prefetch_entrances(
            entrances
                .into_iter()
                .map(|(probe, start)| (start..probe.len()).map_while(|position| probe.sole_code(position))),
        );
    }

    /// Finds all the hits through the tree, in order. Returns `None` if a scan would be faster, or if they are too many
    /// to hold.
    pub fn look_up(&self, tree: &Tree<'_>, span_unknown: bool) -> Option<Vec<Span>> {
        let length = tree.text().length();
        let (mut budget, mut spans) = (Budget::for_text(length), Vec::new());
        match self {
            Self::Mismatches(probes, max_mismatches) => probes.iter().try_for_each(|probe| {
                if span_unknown {
                    mismatches::look_across_unknown(tree.text(), probe, *max_mismatches, &mut budget, &mut spans)?;
                }
                mismatches::look_up(tree, probe, *max_mismatches, &mut budget, &mut spans)
            }),
            Self::Edits(searchers) => {
                searchers.iter().try_for_each(|searcher| searcher.look_up(tree, span_unknown, &mut budget, &mut spans))
            }
            // No suffix in the tree goes on past an unknown letter.
            Self::Regex(_) if span_unknown => None,
            Self::Regex(automata) => {
                automata.iter().try_for_each(|automaton| regex::look_up(tree, automaton, &mut budget, &mut spans))
            }
        }?;
        spans.sort_unstable();
        spans.dedup();
        Some(spans)
    }

    /// The hits in one stretch, in order and in bounded memory.
    pub fn scan<'a>(&'a self, stretch: Stretch<'a>) -> Spans<'a> {
        if let Self::Regex(automata) = self {
            let strands = automata.iter().map(|automaton| Box::new(regex::Scan::new(automaton, stretch)) as Spans<'a>);
            return strands.fold(Box::new(std::iter::empty()), |one, other| Box::new(merge(one, other)));
        }
        Box::new((0..stretch.len()).step_by(SCAN_CHUNK).flat_map(move |first| {
            let (starts, mut spans) = (first..stretch.len().min(first + SCAN_CHUNK), Vec::new());
            match self {
                Self::Mismatches(probes, max_mismatches) => probes
                    .iter()
                    .for_each(|probe| mismatches::scan(stretch, starts.clone(), probe, *max_mismatches, &mut spans)),
                Self::Edits(searchers) => {
                    searchers.iter().for_each(|searcher| searcher.scan(stretch, starts.clone(), &mut spans))
                }
                Self::Regex(_) => {}
            }
            spans.sort_unstable();
            spans
        }))
    }

    /// The longest that a hit can be, if there is a limit.
    pub fn reach(&self) -> Option<usize> {
        match self {
            Self::Mismatches(probes, _) => Some(probes[0].len()),
            Self::Edits(searchers) => Some(searchers[0].reach()),
            Self::Regex(automata) => automata[0].reach,
        }
    }
}
