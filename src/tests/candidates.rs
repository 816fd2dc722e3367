//! The candidates of a ranking, by their definitions.

use std::collections::{BTreeMap, BTreeSet};

use super::bundles::Naive;
use super::sample::{Sample, reverse_complement};
use super::statistics::all_words;
use crate::sequence::Alphabet;
use crate::stats::{Model, RankOptions, ScoreOptions};

pub struct Census<'a> {
    /// The text's segments, and on both strands their reverse complements too.
    texts: Vec<Vec<u8>>,
    exact: BTreeMap<Vec<u8>, usize>,
    letters: Vec<u8>,
    naive: Option<&'a Naive>,
    both_strands: bool,
}

impl<'a> Census<'a> {
    pub fn new(sample: &Sample, both_strands: bool, naive: Option<&'a Naive>) -> Self {
        let mut texts: Vec<_> = sample.segments().into_iter().map(|segment| segment.letters).collect();
        if both_strands {
            texts.extend(texts.clone().iter().map(|text| reverse_complement(text)));
        }
        let mut exact = BTreeMap::new();
        for text in &texts {
            (1..=text.len())
                .flat_map(|length| text.windows(length))
                .for_each(|word| *exact.entry(word.to_vec()).or_insert(0) += 1);
        }
        let standard: &[u8] = match sample.alphabet {
            Alphabet::Dna => b"ACGT",
            Alphabet::Protein => b"ACDEFGHIKLMNPQRSTVWY",
            _ if texts.is_empty() => b"\0",
            _ => b"",
        };
        let letters = BTreeSet::from_iter(texts.concat().into_iter().chain(standard.iter().copied()));
        Self { texts, exact, letters: letters.into_iter().collect(), naive, both_strands }
    }

    pub fn letter_count(&self) -> usize {
        self.letters.len()
    }

    /// The occurrences on the strands counted, in which a palindrome has each site twice.
    fn occurrences(&self, word: &[u8]) -> usize {
        match self.naive {
            Some(naive) => self.texts.iter().map(|text| naive.count_in(text, word)).sum(),
            None => self.exact.get(word).copied().unwrap_or(0),
        }
    }

    fn count(&self, word: &[u8]) -> usize {
        self.occurrences(word) / if self.both_strands && word == reverse_complement(word) { 2 } else { 1 }
    }

    fn is_shown(&self, word: &[u8]) -> bool {
        !self.both_strands || word <= &reverse_complement(word)[..]
    }

    pub fn minimal_absent(&self) -> BTreeSet<Vec<u8>> {
        let stems = self.exact.keys().map(Vec::as_slice).chain([&[][..]]);
        let words = stems.flat_map(|stem| self.letters.iter().map(move |&letter| [stem, &[letter]].concat()));
        words
            .filter(|word| {
                !self.exact.contains_key(word)
                    && (word.len() == 1 || self.exact.contains_key(&word[1..]))
                    && self.is_shown(word)
            })
            .collect()
    }

    /// With their counts. `least` is the shortest length that the model takes.
    pub fn candidates(
        &self,
        scoring: &ScoreOptions<'_>,
        options: &RankOptions,
        least: usize,
        is_defined: impl Fn(&[u8]) -> bool,
    ) -> BTreeMap<Vec<u8>, usize> {
        let (lengths, step) = (options.lengths.unwrap(), self.naive.map_or(1, |naive| naive.block));
        let counts: BTreeMap<_, _> = self
            .exact
            .keys()
            .filter(|word| word.len() % step == 0)
            .map(|word| (&word[..], self.occurrences(word)))
            .collect();
        let longest_repeat =
            counts.iter().filter(|(_, count)| **count > 1).map(|(word, _)| word.len()).max().unwrap_or(0);
        let shortest = lengths.shortest.max(least).next_multiple_of(step);
        let longest = lengths.longest.map_or(shortest.max(longest_repeat + step), |longest| longest / step * step);
        let is_range = lengths.longest != Some(lengths.shortest);
        let by_definition = is_range && scoring.model == Model::Maximal;
        let least_count = options.min_count.unwrap_or(if is_range && !by_definition && !options.under { 2 } else { 0 });
        // Rare and absent words can be one letter longer than the longest unique one.
        let furthest = longest
            + usize::from(lengths.longest.is_none() && self.naive.is_none() && (by_definition || options.under));

        let mut adding_nothing = BTreeSet::new();
        for (&word, count) in counts.iter().filter(|(word, _)| word.len() > shortest && word.len() <= furthest) {
            let parts = [&word[..word.len() - step], &word[step..]];
            let keeping =
                parts.into_iter().take(if self.naive.is_some() { 1 } else { 2 }).filter(|part| counts[part] == *count);
            adding_nothing.extend(keeping.map(|part| if options.under { word } else { part }));
        }
        let reach = if options.redundant && !by_definition { longest } else { furthest };
        let mut words: BTreeSet<Vec<u8>> =
            counts.keys().filter(|word| word.len() <= reach).map(|word| word.to_vec()).collect();
        words.retain(|word| options.redundant || by_definition || !adding_nothing.contains(&word[..]));
        if options.under {
            words.extend(all_words(&self.letters, shortest));
            words.extend(
                self.minimal_absent().into_iter().filter(|word| self.naive.is_none() && word.len() <= furthest),
            );
        }
        let is_candidate = |word: &Vec<u8>| {
            word.len() >= shortest
                && self.is_shown(word)
                && self.count(word) >= least_count
                && (!by_definition || is_defined(word))
        };
        words.into_iter().filter(is_candidate).map(|word| (word.clone(), self.count(&word))).collect()
    }
}
