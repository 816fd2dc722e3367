//! Ranks a dataset's words with the help of what the store keeps: annotations, bundles, and the
//! tree of both strands.

use super::Dataset;
use super::bundles::Bundles;
use super::cache::Cache;
use super::folder::Folder;
use super::layers::Layers;
use crate::error::{Error, Result};
use crate::file::{AnnotationLayer, Form, Index};
use crate::memory;
use crate::progress::Progress;
use crate::scratch::Scratch;
use crate::stats::{Lengths, RankOptions, Ranking, ScoreOptions, Scorer, StoredStructures};

/// Ranks and annotates words, using the layers and cached indexes that the store has.
pub(super) struct WordStatistics<'a> {
    pub folder: &'a Folder,
    pub cache: &'a Cache,
    pub layers: Layers<'a>,
    pub bundles: Bundles<'a>,
}

impl WordStatistics<'_> {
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
        self.layers.obtain_layer((dataset.index.digest(), &name), true, progress, find, |keep| {
            dataset.index.check()?;
            let scratch = Scratch::new(self.folder.path(), u64::MAX);
            let layer = AnnotationLayer::build_within(&scorer, memory::available() as usize / 2, &scratch, progress)?;
            keep(&layer.part, Form::Mapped).map(|bytes| (layer, bytes))
        })
    }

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
        let found = self.layers.find_layers(dataset, name, progress)?.into_iter().next();
        found.map(|found| Ok((AnnotationLayer::of_container(found.container, name)?, found.bytes))).transpose()
    }

    pub fn rank(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        options: &RankOptions,
        progress: &dyn Progress,
    ) -> Result<Ranking> {
        dataset.index.check()?;
        if !dataset.index.is_whole() {
            return rank_in_place(&dataset.index, scoring, options, progress);
        }
        let tree = dataset.index.tree();
        let scorer = Scorer::new(&tree, scoring)?;
        let lengths = scorer.lengths(options, progress)?;
        self.with_dataset_to_walk(dataset, scoring, progress, |walked| {
            let walked_tree = walked.index.tree();
            let bundle = scoring
                .relation
                .map(|relation| self.bundles.bundle(walked, relation, lengths.longest, progress))
                .transpose()?;
            let annotation = self.find_annotation(dataset, &scorer, progress)?;
            if let Some(layer) = &annotation {
                layer.check_ranking()?;
            }
            let bundle = bundle.as_ref().map(|layer| layer.view(&walked_tree));
            let annotation = annotation.as_ref().map(|layer| layer.view(&scorer)).transpose()?;
            let stored = StoredStructures {
                both_strands: Some(&walked_tree),
                bundle: bundle.as_ref(),
                annotation: annotation.as_ref(),
            };
            scorer.rank_with(lengths, options, stored, progress)
        })
    }

    pub fn absent<E: From<Error>>(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        lengths: Option<Lengths>,
        progress: &dyn Progress,
        take: impl FnMut(Ranking) -> Result<(), E>,
    ) -> Result<(), E> {
        dataset.index.check()?;
        let tree = dataset.index.tree();
        let scorer = Scorer::new(&tree, scoring)?;
        self.with_dataset_to_walk(dataset, scoring, progress, |walked| {
            Ok(scorer.absent_with(lengths, &walked.index.tree(), progress, take))
        })?
    }

    fn with_dataset_to_walk<T>(
        &self,
        dataset: &Dataset,
        scoring: &ScoreOptions<'_>,
        progress: &dyn Progress,
        work: impl FnOnce(&Dataset) -> Result<T>,
    ) -> Result<T> {
        if scoring.both_strands { work(&self.cache.both_strands(dataset, progress)?) } else { work(dataset) }
    }
}

/// Ranks the short words of a compressed file, and writes nothing. If they are many, recovering the tree in memory is
/// faster than walking the nodes that the transform implies.
fn rank_in_place(
    index: &Index,
    scoring: &ScoreOptions<'_>,
    options: &RankOptions,
    progress: &dyn Progress,
) -> Result<Ranking> {
    /// So many letters are recovered in the time of one implied node, and take so many bytes each.
    const LETTERS_PER_NODE: usize = 200;
    const BYTES_PER_LETTER: usize = 16;
    let tree = index.tree();
    let lengths = options.lengths.unwrap_or(Lengths::default_for(tree.text().alphabet()));
    let words =
        tree.transform().zip(lengths.longest).map_or(usize::MAX, |(transform, length)| transform.max_words(length));
    // On both strands another tree is walked, which the ranking builds in memory.
    let recovers = !scoring.both_strands
        && words > tree.leaf_count() / LETTERS_PER_NODE
        && BYTES_PER_LETTER * tree.leaf_count() < memory::available() as usize;
    let whole = index
        .part
        .container()
        .filter(|_| recovers)
        .map(|container| Index::in_place(container.clone(), progress)?.into_whole(progress));
    Scorer::new(&whole.transpose()?.as_ref().unwrap_or(index).tree(), scoring)?.rank(options, progress)
}
