//! A bundle, built in memory or opened from a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::part::Part;
use super::{Container, Index, SaveOptions, write_layers};
use crate::bundle::{Bundle, BundleOptions, Cap, Plan, Relation, Totals, Variants};
use crate::error::{Error, Result};
use crate::progress::{Progress, Silent};
use crate::sequence::Digest;
use crate::tree::Tree;

/// A Bundled Suffix Tree that belongs to one index. [`view_of`](Self::view_of) reads it.
pub struct BundleLayer {
    pub(crate) part: Part,
    digest: Digest,
    relation: Relation,
    pub(crate) totals: Totals,
}

impl BundleLayer {
    /// The name of a relation's bundle among the parts of a container.
    pub(crate) fn part_name(relation: &Relation) -> String {
        format!("bundle {}", relation.identity())
    }

    /// Builds a bundle in memory. Its size is first estimated from a sample, and one that cannot
    /// fit is an [`Error::TooLarge`] that says what would.
    pub fn build(index: &Index, relation: &Relation, options: &BundleOptions, progress: &dyn Progress) -> Result<Self> {
        Self::build_for(index, relation, options, false, progress)
    }

    pub(crate) fn build_for(
        index: &Index,
        relation: &Relation,
        options: &BundleOptions,
        one_query: bool,
        progress: &dyn Progress,
    ) -> Result<Self> {
        index.check()?;
        let variants = Variants { tree: &index.tree(), relation };
        let mut plan = Plan::new(variants, options, progress)?;
        if one_query && plan.cap == Cap::Asked {
            plan.cap = Cap::OfQuery;
        }
        let (columns, totals) = plan.build(variants, progress)?;
        let part = Part::built(Self::part_name(relation), &totals, columns);
        Ok(Self { part, digest: index.digest(), relation: relation.clone(), totals })
    }

    /// Writes the bundle to a file of its own, which names its index's digest.
    pub fn save(&self, path: impl AsRef<Path>, options: &SaveOptions, progress: &dyn Progress) -> Result<()> {
        write_layers(&[&self.part], self.digest, options.claim(path.as_ref(), progress)?, options.form, progress)
    }

    /// Opens the bundle of `index` under `relation` from a file that holds it.
    pub fn open(path: impl AsRef<Path>, index: &Index, relation: &Relation) -> Result<Self> {
        let container = Arc::new(Container::open(path.as_ref())?);
        if container.digest() != index.digest() || !container.parts().contains(&Self::part_name(relation).as_str()) {
            let problem = format!("holds no bundle {relation} of this index");
            return Err(Error::invalid("file", path.as_ref().as_os_str().as_encoded_bytes(), problem));
        }
        Self::of_container(container, relation)
    }

    pub(crate) fn of_container(container: Arc<Container>, relation: &Relation) -> Result<Self> {
        let (name, digest) = (Self::part_name(relation), container.digest());
        let totals = Part::summary(&container, &name)?;
        Ok(Self {
            part: Part::open(container, &name, Bundle::COLUMNS, &Silent)?,
            digest,
            relation: relation.clone(),
            totals,
        })
    }

    /// The bundle over `tree`, which `index.tree()` returned. It takes constant time.
    ///
    /// Fails if the bundle was built for other content than `index` holds, or if `tree` is another index's tree.
    pub fn view_of<'a>(&'a self, index: &Index, tree: &'a Tree<'a>) -> Result<Bundle<'a>> {
        let problem = if index.digest() != self.digest {
            "was built for another index; build one for this index"
        } else if !tree.is_same_view(&index.tree()) {
            "was given the tree of another index; give it the tree of its own"
        } else {
            return Ok(self.view(tree));
        };
        Err(Error::invalid("bundle", self.relation.to_string(), problem))
    }

    /// Like [`view_of`](Self::view_of), but nothing checks that `tree` is the tree of the bundle's index. With any other
    /// tree the answers are wrong.
    pub fn view<'a>(&'a self, tree: &'a Tree<'a>) -> Bundle<'a> {
        Bundle::new(tree, &self.relation, self.totals, &self.part)
    }

    /// Checks the bundle against its checksums, as [`Index::check`] does.
    pub fn check(&self) -> Result<()> {
        self.part.check(|_| true)
    }

    /// Fails if a read of the bundle has met damage, as [`Index::check_reads`] does.
    pub fn check_reads(&self) -> Result<()> {
        self.part.damage().check()
    }

    /// The length of its longest words, if it was capped.
    pub fn max_length(&self) -> Option<usize> {
        self.totals.max_length
    }

    /// The number of words that have a label.
    pub fn red_node_count(&self) -> usize {
        self.totals.red_nodes
    }

    /// The number of labels, whether stored or not.
    pub fn label_count(&self) -> usize {
        self.totals.labels
    }

    /// Whether its labels are stored, rather than derived on demand.
    pub fn stores_labels(&self) -> bool {
        self.totals.labels_stored
    }
}

impl fmt::Debug for BundleLayer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("BundleLayer")
            .field("digest", &self.digest)
            .field("totals", &self.totals)
            .finish_non_exhaustive()
    }
}
