//! A matrix as a file gives it.

use crate::sequence::Alphabet;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KnownMatrix {
    /// What results call it, such as `MA0139.1`.
    pub identifier: String,
    /// A second name, such as `CTCF`. It may be empty.
    pub name: String,
    pub alphabet: Alphabet,
    /// For each column, the count of each of the four bases or the twenty standard amino acids, in alphabetical order.
    pub counts: Vec<Vec<f64>>,
}

impl KnownMatrix {
    /// Whether either of its names is `wanted`, whatever the case. An identifier may be given without its version.
    pub fn is_called(&self, wanted: &str) -> bool {
        let unversioned = self.identifier.rsplit_once('.').filter(|(_, version)| version.parse::<u16>().is_ok());
        [&self.identifier[..], &self.name, unversioned.map_or("", |(stem, _)| stem)]
            .iter()
            .any(|name| !name.is_empty() && name.eq_ignore_ascii_case(wanted))
    }

    /// For each column, the share of each letter. A column with no counts has equal shares.
    pub fn probabilities(&self) -> Vec<Vec<f64>> {
        let shares = |column: &Vec<f64>| {
            let total: f64 = column.iter().sum();
            column.iter().map(|count| if total > 0.0 { count / total } else { 1.0 / column.len() as f64 }).collect()
        };
        self.counts.iter().map(shares).collect()
    }
}

/// The other strand of a matrix of DNA, whose letters are in the reverse order of their complements.
pub(super) fn reverse_complement<T: Copy>(columns: &[Vec<T>]) -> Vec<Vec<T>> {
    columns.iter().rev().map(|column| column.iter().rev().copied().collect()).collect()
}
