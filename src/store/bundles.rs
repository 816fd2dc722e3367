//! Finds, builds and keeps the bundles of datasets.

use std::collections::BTreeSet;

use super::Dataset;
use super::catalog::Catalog;
use super::layers::Layers;
use super::quiet::Quiet;
use super::rows::LayerRow;
use crate::bundle::{BundleOptions, Cap, Labels, Relation};
use crate::column::bits_for;
use crate::error::Result;
use crate::file::{BundleLayer, Form};
use crate::progress::Progress;

/// Finds the bundle that a dataset already has, or builds and stores one.
pub(super) struct Bundles<'a> {
    pub catalog: Catalog<'a>,
    pub layers: Layers<'a>,
}

impl Bundles<'_> {
    pub fn add_bundle(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        options: &BundleOptions,
        form: Form,
        progress: &dyn Progress,
    ) -> Result<(BundleLayer, u64)> {
        let label_bytes = bits_for(dataset.index.tree().text().length()) as f64 / 8.0;
        let is_suitable = |bundle: &BundleLayer| {
            let fits = bundle.label_count() as f64 * label_bytes <= options.label_budget as f64;
            let stored = options.labels == Labels::Stored || (options.labels == Labels::Auto && fits);
            let cap = options.max_length.map_or((Cap::Chosen, bundle.max_length()), |cap| (Cap::Asked, Some(cap)));
            let is_alike = (bundle.totals.cap, bundle.max_length()) == cap && bundle.stores_labels() == stored;
            let is_suitable = form == Form::Mapped && is_alike && bundle.check().is_ok();
            if is_suitable && !stored {
                progress.note(
                    "the bundle is already there; its labels are derived on demand, and their number is no estimate",
                );
            }
            is_suitable
        };
        self.obtain_bundle(dataset, relation, (options, Some(form)), progress, is_suitable)
    }

    pub fn bundle(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        length: Option<usize>,
        progress: &dyn Progress,
    ) -> Result<BundleLayer> {
        let block = relation.block_length();
        let max_length = length.map(|length| (length / block).max(1) * block);
        let options = BundleOptions { max_length, ..BundleOptions::default() };
        let is_suitable = |bundle: &BundleLayer| match (bundle.max_length(), max_length) {
            (Some(cap), Some(needed)) => cap >= needed,
            _ => bundle.totals.cap != Cap::OfQuery,
        };
        let (bundle, _) = self.obtain_bundle(dataset, relation, (&options, None), progress, is_suitable)?;
        bundle.check().map(|()| bundle)
    }

    pub fn find_bundle(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        progress: &dyn Progress,
    ) -> Result<Option<BundleLayer>> {
        Ok(self.find_suitable(dataset, relation, progress, |_| true)?.map(|(bundle, _)| bundle))
    }

    pub fn relations(&self, dataset: &Dataset) -> Result<Vec<Relation>> {
        let (digest, alphabet) = (dataset.index.digest(), dataset.index.tree().text().alphabet());
        let rows = self.catalog.read_or_default(dataset.is_named, |tables| tables.scan::<LayerRow>(&digest.0))?;
        let mut names: BTreeSet<_> =
            rows.iter().map(|(key, _)| String::from_utf8_lossy(&key[digest.0.len()..])).collect();
        names
            .extend(dataset.index.part.container().into_iter().flat_map(|container| container.parts()).map(Into::into));
        let of_numbers = |name: &str| {
            let (block_length, differences) = name.strip_prefix("bundle ")?.split_once(':')?;
            Relation::differences(alphabet, block_length.parse().ok()?, differences.parse().ok()?).ok()
        };
        let blosum = Relation::parse(alphabet, "blosum62")
            .ok()
            .filter(|blosum| names.contains(&*BundleLayer::part_name(blosum)));
        Ok(names.iter().filter_map(|name| of_numbers(name)).chain(blosum).collect())
    }

    fn find_suitable(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        progress: &dyn Progress,
        is_suitable: impl Fn(&BundleLayer) -> bool,
    ) -> Result<Option<(BundleLayer, u64)>> {
        for found in self.layers.find_layers(dataset, &BundleLayer::part_name(relation), progress)? {
            match BundleLayer::of_container(found.container, relation) {
                Ok(bundle) if is_suitable(&bundle) => return Ok(Some((bundle, found.bytes))),
                Ok(_) => {}
                Err(error) => progress.note(&format!("ignoring a stored bundle {relation}: {error}")),
            }
        }
        Ok(None)
    }

    /// Finds or builds a bundle. A `form` is given if the user asked for the bundle itself, and then failing to store
    /// it is an error.
    fn obtain_bundle(
        &self,
        dataset: &Dataset,
        relation: &Relation,
        (options, form): (&BundleOptions, Option<Form>),
        progress: &dyn Progress,
        is_suitable: impl Fn(&BundleLayer) -> bool,
    ) -> Result<(BundleLayer, u64)> {
        let find = || self.find_suitable(dataset, relation, progress, &is_suitable);
        self.layers.obtain_layer(
            (dataset.index.digest(), &BundleLayer::part_name(relation)),
            form.is_some(),
            progress,
            find,
            |keep| {
                let replacing = match self.find_bundle(dataset, relation, &Quiet(progress))?.map(|old| old.max_length())
                {
                    Some(Some(cap)) => format!(", in place of one to {cap} letters"),
                    Some(None) => ", in place of one with no cap".to_owned(),
                    None => String::new(),
                };
                progress.note(&format!("building the bundle {relation} of {}{replacing}", dataset.name));
                let bundle = BundleLayer::build_for(&dataset.index, relation, options, form.is_none(), progress)?;
                let bytes = keep(&bundle.part, form.unwrap_or_default())?;
                Ok((bundle, bytes))
            },
        )
    }
}
