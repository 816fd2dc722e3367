//! Builds a bundle: estimates it, counts its nodes, and stores its labels if they fit.

mod counting;
mod estimate;
mod inverse_links;
mod labels;
mod plan;
mod related;

use super::{Totals, Variants, view};
use crate::column::{ColumnBuffer, ColumnSet, bits_for};
use crate::error::{Error, Result};
use crate::progress::{Progress, check_cancelled};
use crate::setters::setters;
use counting::Counted;
pub(crate) use plan::Plan;

/// Whether a bundle's labels are kept. The answers are the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Stored if they fit the budget.
    #[default]
    Auto,
    /// Stored, or else the bundle is refused.
    Stored,
    /// Derived on demand.
    Derived,
}

/// How stored labels are found. The labels are the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// Each suffix's labels from those of the next, by inverse suffix links: linear in the labels.
    #[default]
    InverseLinks,
    /// Each suffix walks its related paths from the root.
    Naive,
}

/// How a bundle is built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BundleOptions {
    /// The length of the longest words, called the cap. If none is given, a cap is chosen when one is needed.
    pub max_length: Option<usize>,
    /// Whether labels are stored.
    pub labels: Labels,
    /// The most bytes that stored labels may take: 256 MiB by default.
    pub label_budget: u64,
    /// How stored labels are found.
    pub construction: Construction,
}

impl Default for BundleOptions {
    fn default() -> Self {
        Self {
            max_length: None,
            labels: Labels::Auto,
            label_budget: 256 << 20,
            construction: Construction::InverseLinks,
        }
    }
}

impl BundleOptions {
    setters! {
        /// Sets the length of the longest words in the bundle.
        max_length: impl Into<Option<usize>>,
        /// Sets whether labels are stored or derived on demand.
        labels: Labels,
        /// Sets how many bytes stored labels may take.
        label_budget: u64,
        /// Sets the algorithm that finds the labels to store.
        construction: Construction,
    }
}

impl Plan {
    pub fn build(&self, variants: Variants<'_>, progress: &dyn Progress) -> Result<(ColumnSet, Totals)> {
        let cap = self.max_length.unwrap_or(usize::MAX);
        progress.begin("counting variants", Some(variants.tree.leaf_count() as u64));
        let nodes = counting::count(variants, cap, progress)?;
        let labels: usize = nodes.iter().map(|node| node.labels as usize).sum();
        let totals = Totals {
            max_length: self.max_length,
            cap: self.cap,
            red_nodes: nodes.iter().filter(|node| node.labels > 0).count(),
            labels,
            labels_stored: self.stores_labels(labels, progress)?,
        };

        let mut columns = ColumnSet::default();
        let mut pack = |name, field: fn(&Counted) -> u32| {
            check_cancelled(progress)?;

            let width = bits_for(nodes.iter().map(field).max().unwrap_or(0) as usize);
            columns.insert(name, ColumnBuffer::from_fn(width, nodes.len(), |index| field(&nodes[index]) as usize));
            Ok::<_, Error>(())
        };
        pack(view::FIRST_LEAVES, |node| node.first_leaf)?;
        pack(view::BLOCKS, |node| node.blocks)?;
        pack(view::PARENT_BLOCKS, |node| node.parent_blocks)?;
        pack(view::COUNTS, |node| node.count)?;
        pack(view::FLAGS, |node| {
            (u8::from(node.labels > 0) * view::RED + u8::from(node.count_goes_on) * view::COUNT_GOES_ON).into()
        })?;
        let [ends, starts] = if totals.labels_stored {
            progress.begin("placing labels", Some(labels as u64));
            labels::place(variants, &nodes, cap, self.construction, progress)?
        } else {
            [(); 2].map(|()| ColumnBuffer::fitting(&[]))
        };
        columns.insert(view::LABEL_ENDS, ends);
        columns.insert(view::LABELS, starts);
        Ok((columns, totals))
    }
}
