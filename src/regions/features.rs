//! The features of a file, before they are looked for in any dataset.

use std::collections::{BTreeMap, HashMap};

use crate::sequence::Strand;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Feature {
    /// An index into [`Features::records`].
    pub record: usize,
    /// The letters before it. Shifting a file by hand often leaves a start below 0.
    pub start: i64,
    /// The letters up to its end.
    pub end: i64,
    /// A feature with no strand counts as forward.
    pub strand: Option<Strand>,
    /// The letters before the summit of a peak.
    pub summit: Option<i64>,
    /// Whether it continues a spliced feature, so that what lies before it is an intron.
    pub is_later_part: bool,
}

impl Feature {
    pub fn new(record: usize, start: i64, end: i64, strand: Option<Strand>) -> Self {
        Self { record, start, end, strand, summit: None, is_later_part: false }
    }
}

#[derive(Debug, Default)]
pub(super) struct Features {
    /// The names that each record goes by, best first. A GenBank entry has several.
    pub records: Vec<Vec<Vec<u8>>>,
    /// The features that are wanted, in the order of the file.
    pub list: Vec<Feature>,
    /// How many features of each type the file has, wanted or not.
    pub types: BTreeMap<String, usize>,
    wanted_types: Vec<String>,
    by_name: HashMap<Vec<u8>, usize>,
}

impl Features {
    /// With no `wanted_types`, all are wanted.
    pub fn new(wanted_types: &[String]) -> Self {
        Self { wanted_types: wanted_types.to_vec(), ..Self::default() }
    }

    /// The index of the record of this name, which is added if it is new.
    pub fn record(&mut self, name: &[u8]) -> usize {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            self.by_name.insert(name.to_vec(), self.records.len());
            self.records.push(vec![name.to_vec()]);
            self.records.len() - 1
        })
    }

    /// Counts a feature of this type, and says whether it is wanted.
    pub fn wants(&mut self, kind: &[u8]) -> bool {
        let kind = String::from_utf8_lossy(kind);
        match self.types.get_mut(&*kind) {
            Some(count) => *count += 1,
            None => _ = self.types.insert(kind.to_string(), 1),
        }
        self.wanted_types.is_empty() || self.wanted_types.iter().any(|wanted| wanted.eq_ignore_ascii_case(&kind))
    }
}
