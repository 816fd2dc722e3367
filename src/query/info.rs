//! The queries `list` and `info`, which describe datasets.

use std::sync::Arc;

use super::scope::Scope;
use crate::file::Form;
use crate::output::{Rows, Value};
use crate::progress::Silent;
use crate::rows::{Property, PropertyFields, StoredDataset, StoredDatasetFields};
use crate::store::{IndexFile, Store};

/// The datasets of a store, or those of one `collection`, in the order of their names. No index file is opened.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let store = bustree::Store::at(folder.path());
/// bustree::Indexer::new(&store).index(["fixtures/lambda.fa"])?;
/// let listed = bustree::query::list(&store, None).to_vec()?;
/// assert_eq!((listed[0].dataset.as_str(), listed[0].length), ("lambda", 48_502));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn list(store: &Store, collection: Option<&str>) -> Rows<StoredDataset> {
    let (store, collection) = (store.clone(), collection.map(|name| name.strip_prefix('@').unwrap_or(name).to_owned()));
    Rows::new(Arc::new(Silent), move |sink| {
        collection.map_or_else(|| store.list(), |name| store.members(&name))?.iter().try_for_each(|listing| {
            sink.push(StoredDatasetFields {
                dataset: &listing.name,
                alphabet: listing.alphabet.name(),
                records: listing.records,
                length: listing.length,
                bytes: listing.bytes,
                digest: &listing.digest.to_string(),
                collections: &listing.collections.join(","),
            })
        })
    })
}

pub(crate) fn info(scope: Scope) -> Rows<Property> {
    scope.rows_of_each(|scope, dataset, _, sink| {
        let (index, tree) = (dataset.index(), dataset.index().tree());
        let properties = [
            ("dataset", Value::text(dataset.name())),
            ("alphabet", Value::text(tree.text().alphabet().name())),
            ("records", Value::count(tree.text().records().len())),
            ("length", Value::count(tree.text().length())),
            ("leaves", Value::count(tree.leaf_count())),
            ("internal_nodes", Value::count(tree.internal_node_count())),
            ("distinct_substrings", Value::Integer(tree.distinct_substrings())),
            ("longest_repeat", Value::count(tree.longest_repeat())),
            ("bytes", dataset.bytes().map_or(Value::Missing, |bytes| Value::Integer(bytes.into()))),
            ("digest", Value::text(index.digest().to_string())),
            (
                "format_version",
                Value::Integer(dataset.file().map_or(index.format_version(), |file| file.version).into()),
            ),
            ("path", dataset.path().map_or(Value::Missing, |path| Value::text(path.as_os_str().as_encoded_bytes()))),
            ("layers", Value::text(scope.store.layer_names(dataset)?.join(","))),
            ("form", dataset.file().map_or(Value::Missing, |file| Value::text(describe_form(file)))),
        ];
        properties.into_iter().try_for_each(|(key, value)| sink.push(PropertyFields { key, value }))
    })
}

fn describe_form(file: &IndexFile) -> String {
    let form = match file.form {
        Form::Mapped => "mapped",
        Form::Compressed => "compressed",
        Form::Lean => "lean",
    };
    format!("{form}{}", if file.is_by_runs { " by runs" } else { "" })
}
