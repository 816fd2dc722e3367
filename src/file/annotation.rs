//! An annotation, built in memory or opened from a file.

use std::fmt;
use std::sync::Arc;

use super::Container;
use super::part::Part;
use crate::error::{Error, Result};
use crate::progress::{Progress, Silent};
use crate::scratch::Scratch;
use crate::stats::{Annotation, Scorer};

/// The statistics of every internal node of one index, under one [`Scorer`]'s options.
/// [`view`](Self::view) reads them.
pub struct AnnotationLayer {
    pub(crate) part: Part,
}

impl AnnotationLayer {
    /// Annotates the scorer's tree in memory, in time near linear in its nodes.
    ///
    /// Fails unless the scorer is for exact words on one strand under independent letters.
    pub fn build(scorer: &Scorer<'_>, progress: &dyn Progress) -> Result<Self> {
        Self::build_within(scorer, usize::MAX, &Scratch::unused(), progress)
    }

    /// Holds about `memory` bytes, and puts the rest in scratch files.
    pub(crate) fn build_within(
        scorer: &Scorer<'_>,
        memory: usize,
        scratch: &Scratch,
        progress: &dyn Progress,
    ) -> Result<Self> {
        const BYTES_PER_NODE: usize = 24;
        let columns = scorer.annotate((memory / BYTES_PER_NODE).max(1), scratch, progress)?;
        Ok(Self { part: Part::built(scorer.annotation_name()?, &(), columns) })
    }

    pub(crate) fn of_container(container: Arc<Container>, name: &str) -> Result<Self> {
        Ok(Self { part: Part::open(container, name, Annotation::COLUMNS, &Silent)? })
    }

    /// The annotation, in constant time. `scorer` must be of the tree that was annotated. Fails if it has other
    /// options.
    pub fn view<'a>(&'a self, scorer: &'a Scorer<'a>) -> Result<Annotation<'a>> {
        if scorer.annotation_name()? != self.part.name() {
            return Err(Error::invalid("layer", self.part.name(), "was made with other options"));
        }
        Ok(Annotation::new(scorer, &self.part))
    }

    /// Checks all that a ranking reads.
    pub(crate) fn check_ranking(&self) -> Result<()> {
        self.part.check(|name| name == Annotation::COLUMNS[1])
    }

    /// Checks the annotation against its checksums, as [`Index::check`](crate::Index::check) does.
    pub fn check(&self) -> Result<()> {
        self.part.check(|_| true)
    }

    /// Fails if a read of the annotation has met damage, as [`Index::check_reads`](crate::Index::check_reads) does.
    pub fn check_reads(&self) -> Result<()> {
        self.part.damage().check()
    }
}

impl fmt::Debug for AnnotationLayer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("AnnotationLayer").field("name", &self.part.name()).finish_non_exhaustive()
    }
}
