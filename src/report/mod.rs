//! The report: one self-contained HTML page about a dataset or a collection.
//!
//! `dataset` and `collection` lay out the two kinds of page. They get their motifs through `motifs`, rank their words
//! through `words`, draw through `figures`, and write their HTML through `page`.

mod collection;
mod dataset;
mod figures;
mod motifs;
mod page;
mod words;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::query::{Failures, Library, Motifs, RelationSource, Scope, Scoring, bundle_setter};
use crate::setters::setters;
use words::WordRanker;

/// A page of motifs, unusual words and repeats, from [`Datasets::report`](crate::Datasets::report).
#[derive(Clone, Debug)]
pub struct Report {
    scope: Scope,
    scoring: Scoring,
    relation: RelationSource,
    length: Option<usize>,
    top: usize,
    force: bool,
    command_line: Option<String>,
    known: Option<PathBuf>,
}

impl Report {
    pub(crate) fn new(scope: Scope) -> Self {
        let (scoring, relation) = Default::default();
        Self { scope, scoring, relation, length: None, top: 50, force: false, command_line: None, known: None }
    }

    bundle_setter!();
    setters! {
        /// The model and the score.
        scoring: Scoring,
        /// The length of the words. By default it is the greatest at which a word is expected about ten times.
        length: impl Into<Option<usize>>,
        /// The rows of each table: 50 by default.
        top: usize,
        /// Allows the page to replace an existing file.
        force: bool,
        /// The command that the page names as its origin.
        command_line: String,
    }

    /// Shows beneath each motif its closest match among the matrices of this file.
    #[must_use]
    pub fn known(self, path: impl Into<PathBuf>) -> Self {
        Self { known: Some(path.into()), ..self }
    }

    /// The page. In a collection, a member that fails is an error.
    pub fn html(mut self) -> Result<String> {
        let (page, outcome) = self.make()?;
        outcome.map(|()| page)
    }

    /// Writes the page to a file. In a collection, a member that fails is left out, and the call then returns
    /// [`Error::Incomplete`].
    pub fn write(mut self, path: impl AsRef<Path>) -> Result<()> {
        let inputs =
            self.scoring.background_path().into_iter().chain(self.relation.path()).chain(self.known.as_deref());
        let mut file = self.scope.create_file(path.as_ref(), inputs, self.force)?;
        let (page, outcome) = self.make()?;
        file.write_all(page.as_bytes())?;
        file.publish(&*self.scope.progress).and(outcome)
    }

    /// The page, and whether all the members are on it.
    fn make(&mut self) -> Result<(String, Result<()>)> {
        self.scope.check_standard_input(self.known.as_deref())?;
        let known = self.known.as_ref().map(|path| Library::read(path, &*self.scope.progress)).transpose()?;
        let (scope, scoring) = self.scoring.open(&self.scope)?;
        let progress = &*scope.progress;
        let mut ranker = WordRanker { store: &scope.store, progress, scoring, length: self.length };
        let mut failures = Failures::new(progress);
        let page = match (scope.single()?, scope.collection()) {
            (Some(dataset), _) => {
                let relation = self.relation.for_dataset(&dataset, progress)?;
                dataset::page(&mut ranker, &Motifs::new(scope.clone()), known.as_ref(), &dataset, relation, self.top)?
            }
            (None, _) if self.relation.is_given() => {
                return Err(Error::conflict("the page of a collection shows exact words, and takes no bundle")
                    .settled_by(&["bundle"]));
            }
            (None, _) if known.is_some() => {
                return Err(Error::conflict("the page of a collection shows no motifs").settled_by(&["known"]));
            }
            (None, name) => collection::page(&mut ranker, name.unwrap_or_default(), scope.listings(), &mut failures)?,
        };
        Ok((page.finish(self.command_line.as_deref()), failures.finish("datasets")))
    }
}
