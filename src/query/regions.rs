//! Limits a query to regions. Statistics are then taken from an index of the regions alone, which is built in memory,
//! and its coordinates are turned back into the dataset's.

use std::path::Path;

use super::scope::Scope;
use crate::error::Result;
use crate::file::Index;
use crate::progress::Progress;
use crate::regions::{Coverage, Regions, Selection, StrandedRegion, sequences_of};
use crate::sequence::{Region, Strand, Strands, Text};
use crate::store::Dataset;
use crate::tree::Tree;

/// Reads the file of `regions`, if there are any. The query's `other_inputs` must not be standard input as well.
pub(super) fn read_regions<'a>(
    scope: &'a Scope,
    regions: Option<&'a Regions>,
    other_inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<Option<Selection>> {
    let read = |regions: &'a Regions| {
        scope.check_standard_input(other_inputs.into_iter().chain([regions.path()]))?;
        regions.read(&*scope.progress)
    };
    regions.map(read).transpose()
}

pub(super) fn coverage_in(
    dataset: &Dataset,
    selection: Option<&Selection>,
    strands: Strands,
    progress: &dyn Progress,
) -> Result<Option<Coverage>> {
    let locate = |selection: &Selection| selection.locate(dataset.index().tree().text(), dataset.name(), progress);
    Ok(selection.map(locate).transpose()?.map(|regions| Coverage::new(regions, strands)))
}

/// What a query counts in: a whole dataset, or its regions as records of their own.
pub(super) struct Subject<'a> {
    pub dataset: &'a Dataset,
    excerpt: Option<Excerpt>,
}

struct Excerpt {
    coverage: Coverage,
    /// Where each record of `index` lies in the dataset.
    regions: Vec<StrandedRegion>,
    index: Index,
}

impl<'a> Subject<'a> {
    pub fn whole(dataset: &'a Dataset) -> Self {
        Self { dataset, excerpt: None }
    }

    pub fn new(
        dataset: &'a Dataset,
        selection: Option<&Selection>,
        strands: Strands,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let Some(coverage) = coverage_in(dataset, selection, strands, progress)? else {
            return Ok(Self::whole(dataset));
        };
        dataset.index().protect_text()?;
        let regions = coverage.regions();
        let index = Index::build(sequences_of(dataset.index().tree().text(), &regions), progress)?;
        dataset.index().check_reads()?;
        progress.end();
        Ok(Self { dataset, excerpt: Some(Excerpt { coverage, regions, index }) })
    }

    /// The regions, unless the whole dataset is taken.
    pub fn coverage(&self) -> Option<&Coverage> {
        self.excerpt.as_ref().map(|excerpt| &excerpt.coverage)
    }

    pub fn index(&self) -> &Index {
        self.excerpt.as_ref().map_or(self.dataset.index(), |excerpt| &excerpt.index)
    }

    pub fn tree(&self) -> Tree<'_> {
        self.index().tree()
    }

    pub fn places(&self) -> Places<'_> {
        let regions = self.excerpt.as_ref().map_or(&[][..], |excerpt| &excerpt.regions);
        Places { searched: *self.tree().text(), dataset: *self.dataset.index().tree().text(), regions }
    }
}

/// Leads from the text that was searched back to that of the dataset.
pub(super) struct Places<'a> {
    pub searched: Text<'a>,
    pub dataset: Text<'a>,
    regions: &'a [StrandedRegion],
}

impl Places<'_> {
    #[inline]
    pub fn in_dataset(&self, found: Region, strand: Strand) -> (Region, Strand) {
        self.regions.get(found.record.index()).map_or((found, strand), |region| region.place(found, strand))
    }
}
