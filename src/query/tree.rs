//! The query `tree`, which walks the suffix tree from one node down.

use super::intervals::shown_word;
use super::relation::{RelationSource, bundle_setter};
use super::scope::Scope;
use super::tree_pictures::{Stop, draw_svg, joined, write_dot};
use crate::bundle::{Bundle, BundleNode};
use crate::error::Result;
use crate::file::BundleLayer;
use crate::output::{Format, Row, Rows, Sink};
use crate::progress::Progress;
use crate::rows::{TreeNode, TreeNodeFields};
use crate::setters::setters;
use crate::stats::{ScoreOptions, Scorer};
use crate::store::Dataset;
use crate::tree::Tree;

/// The columns `expected`, `variance` and `score`.
const ANNOTATION_COLUMNS: usize = 3;

/// A walk of the suffix tree, from [`Datasets::tree`](crate::Datasets::tree).
#[derive(Clone, Debug)]
pub struct TreeWalk {
    scope: Scope,
    root: Option<Vec<u8>>,
    depth: Option<usize>,
    relation: RelationSource,
    full_words: bool,
}

impl TreeWalk {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, root: None, depth: None, relation: RelationSource::default(), full_words: false }
    }

    bundle_setter!();
    setters! {
        /// Leaves out the nodes whose words have more letters than this.
        depth: impl Into<Option<usize>>,
        /// Gives words of over 200 letters whole.
        full_words: bool,
    }

    /// Starts at the node of this word, and not at the root.
    #[must_use]
    pub fn root(self, word: impl AsRef<[u8]>) -> Self {
        Self { root: Some(word.as_ref().to_vec()), ..self }
    }

    /// A row for each internal or red node, parents first. The tree of one dataset can also be written as DOT or SVG.
    ///
    /// This opens the dataset at once, since the table has the columns of the statistics only if it is annotated.
    pub fn rows(mut self) -> Result<Rows<TreeNode>> {
        let is_annotated = self.is_annotated()?;
        let rows = self.scope.clone().rows(move |scope, sink| {
            if sink.is(Format::Dot) || sink.is(Format::Svg) {
                scope.refuse_collection("a picture")?;
            }
            scope.write_each(sink, &mut |dataset, progress, sink| self.write(dataset, is_annotated, progress, sink))
        });
        let columns = TreeNode::COLUMNS.len() - if is_annotated { 0 } else { ANNOTATION_COLUMNS };
        Ok(rows.with_columns(columns).also_as(&[Format::Dot, Format::Svg]))
    }

    fn is_annotated(&self) -> Result<bool> {
        let Some(dataset) = self.scope.single()?.filter(|_| !self.relation.is_given()) else { return Ok(false) };
        let tree = dataset.index().tree();
        let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
        Ok(self.scope.store.find_annotation(&dataset, &scorer, &*self.scope.progress)?.is_some())
    }

    fn write(
        &mut self,
        dataset: &Dataset,
        is_annotated: bool,
        progress: &dyn Progress,
        sink: &mut Sink<'_, TreeNode>,
    ) -> Result<()> {
        let (tree, layer) = (dataset.index().tree(), self.open_bundle(dataset, progress)?);
        let (text, bundle) = (tree.text(), layer.as_ref().map(|layer| layer.view(&tree)));
        let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
        let mut stops = self.stops(&tree, bundle.as_ref());
        if sink.is(Format::Dot) {
            return sink.write_with(|output| write_dot(text, &mut stops, output));
        }
        if sink.is(Format::Svg) {
            let picture = draw_svg(text, &scorer, &mut stops)?;
            return sink.write_with(|output| output.write_all(picture.as_bytes()));
        }
        stops.filter(|stop| stop.red.is_some() || !stop.below.is_leaf()).try_for_each(|stop| {
            let word = |letters| stop.below.label_range(0..letters);
            // Under a relation, words of whole blocks have approximate counts.
            let approximate =
                stop.red.map(BundleNode::count).or_else(|| bundle.as_ref()?.count(word(stop.length)).ok());
            let scored = is_annotated.then(|| scorer.score(word(stop.length)).ok()).flatten();
            sink.push(TreeNodeFields {
                dataset: dataset.name(),
                word: &shown_word(self.full_words, stop.length, word),
                length: stop.length,
                count: approximate.unwrap_or(stop.below.count()),
                red_labels: &joined(text, &stop.red.map(BundleNode::labels).unwrap_or_default()),
                expected: scored.map(|scored| scored.expected()),
                variance: scored.map(|scored| scored.variance()),
                score: scored.and_then(|scored| scored.score()),
            })
        })
    }

    /// Checks what the walk will read, and finds or builds its bundle.
    fn open_bundle(&mut self, dataset: &Dataset, progress: &dyn Progress) -> Result<Option<BundleLayer>> {
        match &self.root {
            Some(root) => dataset.index().tree().text().alphabet().check(root)?,
            None => dataset.index().check()?,
        }
        let relation = self.relation.for_dataset(dataset, progress)?;
        let layer = relation.map(|relation| self.scope.store.bundle(dataset, &relation, None, progress)).transpose()?;
        if let Some(cap) =
            layer.as_ref().and_then(BundleLayer::max_length).filter(|&cap| self.depth.is_none_or(|depth| cap < depth))
        {
            progress.note(&format!(
                "red nodes end at the bundle's cap of {cap} letters; build it with a greater maximum length for more"
            ));
        }
        progress.end();
        Ok(layer)
    }

    /// The black and the red nodes in preorder.
    fn stops<'t>(
        &self,
        tree: &'t Tree<'t>,
        bundle: Option<&'t Bundle<'t>>,
    ) -> impl Iterator<Item = Stop<'t>> + use<'t> {
        let (root, depth) = (self.root.as_deref().unwrap_or_default(), self.depth.unwrap_or(usize::MAX));
        let above_root = root.len().saturating_sub(1);
        tree.find(root).into_iter().flat_map(move |top| top.preorder(depth)).flat_map(move |(parent, below)| {
            let mut above = parent.map(|parent| (parent, parent.depth()));
            let from = above.map_or(above_root, |(_, depth)| depth);
            let reds = bundle.into_iter().flat_map(move |bundle| bundle.red_nodes_above(below, from));
            let mut lengths: Vec<_> = reds.map(|red| (red.length(), Some(red))).collect();
            // A leaf is a stop of its own even where its edge has no letter left.
            if below.is_leaf() || lengths.last().is_none_or(|&(length, _)| length < below.depth()) {
                lengths.push((below.depth(), None));
            }
            let stop = move |(length, red)| Stop { below, length, red, above: above.replace((below, length)) };
            lengths.into_iter().filter(move |&(length, _)| length <= depth).map(stop)
        })
    }
}
