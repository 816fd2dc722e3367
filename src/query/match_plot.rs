//! Keeps the longest matches of a run, on any thread, for a dot plot.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::matching::Match;
use crate::sequence::Alphabet;
use crate::store::Dataset;

use crate::pictures::{DotPlot, Ruler, Stroke};

pub struct MatchPlot {
    reference: Ruler,
    alphabet: Alphabet,
    gathered: Mutex<Gathered>,
}

/// A query is known by its number.
#[derive(Default)]
struct Gathered {
    query_lengths: BTreeMap<usize, usize>,
    longest: BinaryHeap<Reverse<(Stroke, usize)>>,
    matches: usize,
}

impl MatchPlot {
    pub fn new(dataset: &Dataset) -> Self {
        let text = *dataset.index().tree().text();
        Self { reference: Ruler::of_text(dataset.name(), &text), alphabet: text.alphabet(), gathered: Mutex::default() }
    }

    fn gathered(&self) -> MutexGuard<'_, Gathered> {
        self.gathered.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add_query(&self, query: usize, length: usize) {
        self.gathered().query_lengths.insert(query, length);
    }

    pub fn add(&self, query: usize, found: Match) {
        let starts = [self.reference.offset(found.region), found.query_start - 1];
        let mut gathered = self.gathered();
        gathered.matches += 1;
        gathered.longest.push(Reverse((Stroke { length: found.length(), starts, strand: found.strand }, query)));
        if gathered.longest.len() > DotPlot::MAX_STROKES {
            gathered.longest.pop();
        }
    }

    pub fn draw(&self, query_name: &str) -> String {
        let Gathered { query_lengths, longest, matches } = &*self.gathered();
        let queries = Ruler::new(query_name, self.alphabet, query_lengths.values().copied());
        let placed = |&Reverse((mut stroke, query)): &Reverse<(Stroke, usize)>| {
            stroke.starts[1] += queries.record_start(query);
            stroke
        };
        let title = if longest.len() < *matches {
            format!("The longest {} of {matches} matches", longest.len())
        } else {
            format!("{matches} matches")
        };
        let strands = (self.alphabet == Alphabet::Dna).then_some(["forward strand", "reverse strand"]);
        DotPlot { title: &title, rulers: [&self.reference, &queries], strands }
            .draw(&Vec::from_iter(longest.iter().map(placed)))
    }
}
