//! What the parsers of all formats share: lines of numbers, and the checks that make them a matrix.

use crate::matrices::KnownMatrix;
use crate::sequence::Alphabet;

/// The most columns that a matrix may have.
const MAX_COLUMNS: usize = 100;

/// The sites that probabilities are taken to come from if the file does not say, as in the MEME Suite.
const DEFAULT_SITES: f64 = 20.0;

/// A failure has the number of the line at fault, and the problem.
pub(super) type Parsed<T> = Result<T, (u64, String)>;

/// A line that is neither blank nor a comment, without its outer blanks.
pub(super) struct Line {
    pub number: u64,
    pub text: String,
}

impl Line {
    pub fn first_word(&self) -> &str {
        self.text.split_whitespace().next().unwrap_or_default()
    }

    pub fn fail<T>(&self, problem: impl Into<String>) -> Parsed<T> {
        Err((self.number, problem.into()))
    }
}

/// All the words of `text` as numbers, unless one is not.
pub(super) fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split_whitespace().map(|word| word.parse().ok().filter(|number: &f64| number.is_finite())).collect()
}

/// A matrix that has not been checked.
pub(super) struct Draft {
    pub line: u64,
    pub identifier: String,
    pub name: String,
    /// Counts or probabilities.
    pub columns: Vec<Vec<f64>>,
    /// The number of sites, where the format has probabilities and states it.
    pub sites: Option<f64>,
}

impl Draft {
    pub fn new(line: &Line, identifier: &str, name: &str) -> Self {
        Self {
            line: line.number,
            identifier: identifier.to_owned(),
            name: name.to_owned(),
            columns: Vec::new(),
            sites: None,
        }
    }

    pub fn fail<T>(&self, problem: &str) -> Parsed<T> {
        Err((self.line, format!("the matrix '{:.60}' {problem}", self.identifier)))
    }

    pub fn has_probabilities(&self) -> bool {
        self.columns.iter().all(|column| (column.iter().sum::<f64>() - 1.0).abs() <= 0.05)
    }

    pub fn finish(mut self) -> Parsed<KnownMatrix> {
        let Some(letters) = self.columns.first().map(Vec::len) else {
            return self.fail("has no counts or probabilities; the file may be cut short");
        };
        if ![4, 20].contains(&letters) || self.columns.iter().any(|column| column.len() != letters) {
            return self.fail("needs 4 numbers at each position for DNA, or 20 for protein");
        }
        if self.columns.len() > MAX_COLUMNS {
            return self.fail(&format!("has {} positions, and at most {MAX_COLUMNS} are allowed", self.columns.len()));
        }
        if self.columns.iter().flatten().any(|&count| count < 0.0) {
            return self.fail("has negative numbers, so it holds scores; give its counts or probabilities");
        }
        if self.columns.iter().flatten().chain(&self.sites).any(|&count| count > 1e15) {
            return self.fail("has a count above 1e15");
        }
        if self.has_probabilities() {
            let sites = self.sites.filter(|&sites| sites > 0.0).unwrap_or(DEFAULT_SITES);
            for column in &mut self.columns {
                let scale = sites / column.iter().sum::<f64>();
                column.iter_mut().for_each(|share| *share *= scale);
            }
        }
        let alphabet = if letters == 4 { Alphabet::Dna } else { Alphabet::Protein };
        Ok(KnownMatrix { identifier: self.identifier, name: self.name, alphabet, counts: self.columns })
    }
}

/// The place in a column of each of `labels`, if they are the four bases or the twenty amino acids in some order.
pub(super) fn places_of(labels: &[&str]) -> Option<Vec<usize>> {
    let letters = if labels.len() == 4 { "ACGT" } else { "ACDEFGHIKLMNPQRSTVWY" };
    let place = |label: &&str| {
        let letter = label.to_ascii_uppercase();
        letters.find(if letter == "U" && labels.len() == 4 { "T" } else { &letter }).filter(|_| label.len() == 1)
    };
    let places: Vec<_> = labels.iter().map(place).collect::<Option<_>>()?;
    (places.len() == letters.len() && (0..letters.len()).all(|wanted| places.contains(&wanted))).then_some(places)
}
