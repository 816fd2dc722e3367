//! The relation that a query names for approximate words.

use std::ffi::OsString;
use std::path::Path;

use crate::bundle::Relation;
use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::Alphabet;
use crate::store::Dataset;

/// A relation as the user wrote it, if any. It is read once for each alphabet, since its file may be a pipe.
#[derive(Clone, Debug, Default)]
pub(crate) struct RelationSource {
    written: Option<OsString>,
    read: Vec<(Alphabet, Relation)>,
}

impl RelationSource {
    pub fn new(written: impl Into<OsString>) -> Self {
        Self { written: Some(written.into()), read: Vec::new() }
    }

    pub fn is_given(&self) -> bool {
        self.written.is_some()
    }

    /// The file that it may be.
    pub fn path(&self) -> Option<&Path> {
        self.written.as_ref().map(Path::new)
    }

    pub fn for_dataset(&mut self, dataset: &Dataset, progress: &dyn Progress) -> Result<Option<Relation>> {
        let (Some(written), alphabet) = (&self.written, dataset.index().tree().text().alphabet()) else {
            return Ok(None);
        };
        if self.read.iter().all(|(known, _)| *known != alphabet) {
            self.read.push((alphabet, Relation::read(alphabet, written, progress)?));
        }
        Ok(self.read.iter().find(|(known, _)| *known == alphabet).map(|(_, relation)| relation.clone()))
    }
}

/// Writes the builder method by which a query takes a relation.
macro_rules! bundle_setter {
    () => {
        /// Lets every variant of a word count as that word. The relation is `T:D` (blocks of T letters, of which D may
        /// differ), `blosum62`, or the path of a file of related pairs.
        #[must_use]
        pub fn bundle(mut self, relation: impl Into<std::ffi::OsString>) -> Self {
            self.relation = RelationSource::new(relation);
            self
        }
    };
}

pub(crate) use bundle_setter;
