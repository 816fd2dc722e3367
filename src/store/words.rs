//! Ranks a dataset's words with the help of what the store keeps: annotations, bundles, and the
//! tree of both strands.

use super::{Dataset, Store};
use crate::error::{Error, Result};
use crate::file::{AnnotationLayer, Form};
use crate::memory;
use crate::progress::Progress;
use crate::scratch::Scratch;
use crate::stats::{Aids, Lengths, RankOptions, Ranking, ScoreOptions, Scorer};

impl Store {
    /// Annotates a dataset under `options` and keeps the layer, unless that has been done. Returns
    /// it with the bytes that it takes.
    pub fn annotate(
        &self,
        dataset: &Dataset,
        options: &ScoreOptions<'_>,
        progress: &dyn Progress,
    ) -> Result<(AnnotationLayer, u64)> {
        let tree = dataset.index.tree();
        let scorer = Scorer::new(&tree, options)?;
        let name = scorer.annotation_name()?;
        let find = || Ok(self.annotation_named(dataset, &name, progress)?.filter(|(layer, _)| layer.check().is_ok()));
        self.obtain_layer((dataset.index.digest(), &name), true, progress, find, |keep| {
            dataset.index.check()?;
            let scratch = Scratch::new(self.folder(), u64::MAX);
            let layer = AnnotationLayer::build_within(&scorer, memory::available() as usize / 2, &scratch, progress)?;
            keep(&layer.part, Form::Mapped).map(|bytes| (layer, bytes))
        })
    }

    /// The annotation that the dataset has for a scorer of its tree, in constant time.
    pub fn find_annotation(
        &self,
        dataset: &Dataset,
        scorer: &Scorer<'_>,
        progress: &dyn Progress,
    ) -> Result<Option<AnnotationLayer>> {
        let Ok(name) = scorer.annotation_name() else { return Ok(None) };
        Ok(self.annotation_named(dataset, &name, progress)?.map(|(layer, _)| layer))
    }

    fn annotation_named(
        &self,
        dataset: &Dataset,
        name: &str,
        progress: &dyn Progress,
    ) -> Result<Option<(AnnotationLayer, u64)>> {
        let found = self.find_layers(dataset, name, progress)?.into_iter().next();
        found.map(|found| Ok((AnnotationLayer::of_container(found.container, name)?, found.bytes))).transpose()
    }

    /// [`Scorer::rank`] on a dataset, after a check of its checksums. It uses an annotation that
    /// fits, and builds a bundle or a tree of both strands only once.
    pub fn rank(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        options: &RankOptions,
        progress: &dyn Progress,
    ) -> Result<Ranking> {
        let tree = dataset.index.tree();
        let scorer = Scorer::new(&tree, scoring)?;
        let lengths = scorer.lengths(options, progress)?;
        self.with_walked(dataset, scoring, progress, |walked| {
            let walked_tree = walked.index.tree();
            let bundle = scoring
                .relation
                .map(|relation| self.bundle(walked, relation, lengths.longest, progress))
                .transpose()?;
            let annotation = self.find_annotation(dataset, &scorer, progress)?;
            if let Some(layer) = &annotation {
                layer.check_ranking()?;
            }
            let bundle = bundle.as_ref().map(|layer| layer.view(&walked_tree));
            let annotation = annotation.as_ref().map(|layer| layer.view(&scorer)).transpose()?;
            let aids =
                Aids { both_strands: Some(&walked_tree), bundle: bundle.as_ref(), annotation: annotation.as_ref() };
            scorer.rank_with(lengths, options, aids, progress)
        })
    }

    /// [`Scorer::absent`] on a dataset, after a check of its checksums.
    pub fn absent<E: From<Error>>(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        lengths: Option<Lengths>,
        progress: &dyn Progress,
        take: impl FnMut(Ranking) -> Result<(), E>,
    ) -> Result<(), E> {
        let tree = dataset.index.tree();
        let scorer = Scorer::new(&tree, scoring)?;
        self.with_walked(dataset, scoring, progress, |walked| {
            Ok(scorer.absent_with(lengths, &walked.index.tree(), progress, take))
        })?
    }

    fn with_walked<T>(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        progress: &dyn Progress,
        work: impl FnOnce(&Dataset) -> Result<T>,
    ) -> Result<T> {
        dataset.index.check()?;
        if scoring.both_strands { work(&self.both_strands_as_dataset(dataset, progress)?) } else { work(dataset) }
    }
}
