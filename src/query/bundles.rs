//! The query `bundle`, which builds a Bundled Suffix Tree and keeps it in the store.

use std::ffi::OsString;

use super::relation::RelationSource;
use super::scope::Scope;
use crate::bundle::{BundleOptions, Construction, Labels};
use crate::file::Form;
use crate::output::Rows;
use crate::rows::{BundleSummary, BundleSummaryFields};
use crate::setters::setters;

/// The building of a bundle, from [`Datasets::bundle`](crate::Datasets::bundle).
#[derive(Clone, Debug)]
pub struct Bundling {
    scope: Scope,
    relation: RelationSource,
    max_length: Option<usize>,
    labels: Labels,
    label_budget: u64,
    algorithm: Construction,
    compressed: bool,
}

impl Bundling {
    pub(crate) fn new(scope: Scope, relation: impl Into<OsString>) -> Self {
        let BundleOptions { max_length, labels, label_budget, construction: algorithm } = BundleOptions::default();
        Self {
            scope,
            relation: RelationSource::new(relation),
            max_length,
            labels,
            label_budget,
            algorithm,
            compressed: false,
        }
    }

    setters! {
        /// The length of the longest words. By default a limit is chosen only if one is needed.
        max_length: impl Into<Option<usize>>,
        /// Whether the labels of red nodes are stored or found on demand.
        labels: Labels,
        /// The most bytes that stored labels may take.
        label_budget: u64,
        /// How stored labels are found. The file is the same either way.
        algorithm: Construction,
        /// Keeps the compressed form.
        compressed: bool,
    }

    /// Builds the bundle of each dataset that lacks it, and gives a row for each.
    pub fn rows(self) -> Rows<BundleSummary> {
        let Self { scope, mut relation, max_length, labels, label_budget, algorithm, compressed } = self;
        let options = BundleOptions { max_length, labels, label_budget, construction: algorithm };
        let form = if compressed { Form::Compressed } else { Form::Mapped };
        scope.rows_of_each(move |scope, dataset, progress, sink| {
            let Some(relation) = relation.for_dataset(dataset, progress)? else { return Ok(()) };
            let (bundle, bytes) = scope.store.add_bundle(dataset, &relation, &options, form, progress)?;
            let (red_nodes, labels) = (bundle.red_node_count(), bundle.label_count());
            sink.push(BundleSummaryFields {
                dataset: dataset.name(),
                relation: &relation.to_string(),
                red_nodes,
                labels,
                bytes,
            })
        })
    }
}
