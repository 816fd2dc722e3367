//! A regular expression as a table over letter codes, with its mismatches built in.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};

use super::syntax::expand_codes;
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, Strand};

const MAX_STATES: usize = 100_000;
const MAX_BYTES: usize = 32 << 20;

/// A deterministic automaton for one strand. State 0 is the start.
#[derive(Clone, Debug)]
pub(super) struct Automaton {
    pub strand: Strand,
    /// The number of codes that have transitions. If a hit may span unknown letters, the last code stands for them.
    letters: usize,
    unknown: Option<u8>,
    /// The next state, for each state and code. Transitions to states that cannot reach a match are left out.
    steps: Vec<Option<u32>>,
    /// For each state, the number of mismatches of a match that ends there, if one does.
    distances: Vec<Option<u32>>,
    /// The longest that a match can be, if there is a limit.
    pub reach: Option<usize>,
}

impl Automaton {
    /// Compiles one automaton for each strand that must be searched. All of them read the forward strand from left to
    /// right.
    pub fn compile(
        alphabet: Alphabet,
        written: &[u8],
        mismatches: usize,
        span_unknown: bool,
        both_strands: bool,
    ) -> Result<Vec<Self>> {
        let invalid = |problem: String| Error::invalid("regex", written, problem);
        let too_large = || {
            invalid(format!(
                "needs over {MAX_STATES} states or {MAX_BYTES} bytes; shorten its gaps, or allow fewer mismatches"
            ))
        };
        let pattern = expand_codes(
            alphabet,
            str::from_utf8(written).map_err(|_| invalid(r"is not UTF-8; write other bytes as \xNN".to_owned()))?,
        )
        .map_err(invalid)?;
        let mut automata: Vec<Self> = Vec::new();
        for strand in [Strand::Forward, Strand::Reverse].into_iter().take(1 + usize::from(both_strands)) {
            let config = dense::Config::new().start_kind(StartKind::Anchored).match_kind(MatchKind::All);
            let dfa = dense::Builder::new()
                .configure(config.dfa_size_limit(Some(MAX_BYTES)).determinize_size_limit(Some(MAX_BYTES)))
                .syntax(
                    syntax::Config::new()
                        .unicode(false)
                        .utf8(false)
                        .dot_matches_new_line(true)
                        .case_insensitive(alphabet != Alphabet::Text),
                )
                .thompson(
                    thompson::Config::new()
                        .utf8(false)
                        .reverse(strand == Strand::Reverse)
                        .nfa_size_limit(Some(MAX_BYTES)),
                )
                .build(&pattern)
                .map_err(|_| too_large())?;
            let first = dfa
                .start_state(&start::Config::new().anchored(Anchored::Yes))
                .map_err(|error| invalid(error.to_string()))?;
            let letter = |code: u8| alphabet.letter(if strand == Strand::Reverse { !code } else { code });
            let step =
                |&state: &_, code| Some(dfa.next_state(state, letter(code))).filter(|&next| !dfa.is_dead_state(next));
            let distance = |&state: &_| dfa.is_match_state(dfa.next_eoi_state(state)).then_some(0);
            let exact = Self::explore(strand, alphabet.size(), first, step, distance).ok_or_else(too_large)?;
            if exact.reach.is_some_and(|reach| reach <= mismatches) {
                return Err(invalid(format!(
                    "matches nothing longer than {mismatches} letters of {alphabet}; lengthen it"
                )));
            }
            automata.extend(automata.first().is_none_or(|forward| !forward.is_equivalent(&exact)).then_some(exact));
        }
        automata
            .into_iter()
            .map(|exact| {
                exact.with_mismatches(mismatches, span_unknown && alphabet != Alphabet::Text).ok_or_else(too_large)
            })
            .collect()
    }

    #[inline]
    pub fn step(&self, state: u32, code: u8) -> Option<u32> {
        *self.steps[state as usize * self.letters..][..self.letters].get(usize::from(code))?
    }

    /// Like [`step`](Self::step), where `None` is an unknown letter of the text.
    #[inline]
    pub fn read(&self, state: u32, code: Option<u8>) -> Option<u32> {
        self.step(state, code.or(self.unknown)?)
    }

    #[inline]
    pub fn distance(&self, state: u32) -> Option<u32> {
        self.distances[state as usize]
    }

    pub fn states(&self) -> usize {
        self.distances.len()
    }

    fn codes(&self) -> impl Iterator<Item = u8> + use<> {
        (0..self.letters).map(|code| code as u8)
    }

    /// Tabulates the states that can be reached from `first`, unless they are too many.
    fn explore<S: Clone + Eq + Hash>(
        strand: Strand,
        letters: usize,
        first: S,
        step: impl Fn(&S, u8) -> Option<S>,
        distance: impl Fn(&S) -> Option<u32>,
    ) -> Option<Self> {
        let mut automaton =
            Self { strand, letters, unknown: None, steps: Vec::new(), distances: Vec::new(), reach: None };
        let (mut numbers, mut states) = (HashMap::from([(first.clone(), 0)]), vec![first]);
        while let Some(state) = states.get(automaton.states()).cloned() {
            automaton.distances.push(distance(&state));
            for code in automaton.codes() {
                let number = |next: S| {
                    *numbers.entry(next).or_insert_with_key(|next| {
                        states.push(next.clone());
                        states.len() as u32 - 1
                    })
                };
                automaton.steps.push(step(&state, code).map(number));
            }
            if states.len() > MAX_STATES || size_of_val(&automaton.steps[..]) > MAX_BYTES {
                return None;
            }
        }
        automaton.prune();
        Some(automaton)
    }

    /// Removes the transitions that cannot lead to a match, and finds the length of the longest match.
    fn prune(&mut self) {
        let mut sources = vec![Vec::new(); self.states()];
        for (step, target) in self.steps.iter().enumerate() {
            target.iter().for_each(|&target| sources[target as usize].push(step / self.letters));
        }
        let mut is_useful: Vec<bool> = self.distances.iter().map(Option::is_some).collect();
        let mut pending: Vec<usize> = (0..self.states()).filter(|&state| is_useful[state]).collect();
        while let Some(state) = pending.pop() {
            pending.extend(sources[state].iter().filter(|&&source| !std::mem::replace(&mut is_useful[source], true)));
        }
        self.steps.iter_mut().for_each(|step| *step = step.filter(|&target| is_useful[target as usize]));

        // The longest path from a state is known once it is known for all the states that follow. On a cycle it never
        // is.
        let mut open: Vec<usize> =
            self.steps.chunks(self.letters).map(|steps| steps.iter().flatten().count()).collect();
        let mut longest = vec![0; self.states()];
        pending.extend((0..self.states()).filter(|&state| is_useful[state] && open[state] == 0));
        while let Some(state) = pending.pop() {
            for &source in &sources[state] {
                (longest[source], open[source]) = (longest[source].max(longest[state] + 1), open[source] - 1);
                pending.extend((open[source] == 0).then_some(source));
            }
        }
        self.reach = (open[0] == 0).then_some(longest[0]);
    }

    fn is_equivalent(&self, other: &Self) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![(Some(0), Some(0))]);
        while let Some(pair) = pending.pop() {
            match pair {
                (Some(one), Some(two)) if self.distance(one) == other.distance(two) => {
                    pending.extend(
                        self.codes()
                            .map(|code| (self.step(one, code), other.step(two, code)))
                            .filter(|&pair| seen.insert(pair)),
                    );
                }
                (None, None) => {}
                _ => return false,
            }
        }
        true
    }

    /// Builds the automaton that allows mismatches. Each of its states is a set of states of the exact automaton, each
    /// with the fewest mismatches that reach it.
    fn with_mismatches(self, max_mismatches: usize, span_unknown: bool) -> Option<Self> {
        if max_mismatches == 0 {
            return Some(self);
        }
        let effort = std::cell::Cell::new(0);
        let step = |set: &Vec<(u32, u32)>, read: u8| {
            effort.set(effort.get() + set.len() * self.letters);
            let mut next = BTreeMap::new();
            for (&(state, spent), code) in set
                .iter()
                .flat_map(|member| self.codes().map(move |code| (member, code)))
                .filter(|_| effort.get() < 8 * MAX_BYTES)
            {
                let spent = spent + u32::from(code != read);
                if let Some(target) = self.step(state, code).filter(|_| spent as usize <= max_mismatches) {
                    next.entry(target).and_modify(|fewest: &mut u32| *fewest = spent.min(*fewest)).or_insert(spent);
                }
            }
            (!next.is_empty()).then(|| next.into_iter().collect())
        };
        let distance = |set: &Vec<(u32, u32)>| {
            set.iter().filter(|&&(state, _)| self.distance(state).is_some()).map(|&(_, spent)| spent).min()
        };
        // An unknown letter gets an extra code. It equals no other code, so it is always a mismatch.
        let explored =
            Self::explore(self.strand, self.letters + usize::from(span_unknown), vec![(0, 0)], step, distance);
        let explored = explored.filter(|_| effort.get() < 8 * MAX_BYTES)?;
        Some(Self { unknown: span_unknown.then_some(self.letters as u8), ..explored })
    }
}
