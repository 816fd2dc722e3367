//! Adds datasets to a store, and looks after it.

use bustree::sequence::Sequences;
use bustree::{Algorithm, Indexer};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cli::arguments::WithEach;
use crate::errors::{Failure, Outcome};
use crate::keywords::Keywords;
use crate::{queries, worker};

/// The records of a mapping from headers to letters.
pub fn sequences(records: &[(Vec<u8>, Vec<u8>)], given: &Keywords) -> Outcome<Sequences> {
    Ok(Sequences::of_records(records.iter().map(|(header, letters)| (header, letters)), &given.reading()?)?)
}

/// Indexes or imports the keyword `files`. Returns the name of the dataset, if there is just one and it is in the store.
#[pyfunction]
pub fn index(py: Python<'_>, keywords: &Bound<'_, PyDict>, imports: bool) -> PyResult<Option<String>> {
    let given = Keywords::new(keywords)?;
    worker::run(py, given.threads()?, move |link| {
        given.excludes("output", &["name", "collection", "each"])?;
        given.excludes("each", &["name"])?;
        [("each", "collection"), ("manifest", "each"), ("shard", "each"), ("column", "manifest")]
            .iter()
            .try_for_each(|(name, needed)| given.requires(name, needed))?;
        let algorithms = [("sorting", Algorithm::Sorting), ("ukkonen", Algorithm::Ukkonen)];
        let indexer = Indexer::new(&given.store()?)
            .progress(link)
            .compressed(given.flag("compressed")?)
            .lean(given.flag("lean")?)
            .force(given.flag("force")?)
            .memory(given.size("memory")?)
            .reading(given.reading()?)
            .with_each(given.string("name")?, Indexer::name)
            .with_each(given.string("collection")?, Indexer::collection)
            .with_each(given.choice("algorithm", &algorithms)?, Indexer::algorithm)
            .with_each(given.parsed("shard")?, Indexer::shard)
            .with_each(given.path("manifest")?, Indexer::manifest)
            .with_each(given.strings("column")?, Indexer::column);
        let files = given.paths("files")?;
        Ok(match (given.named("files"), given.path("output")?) {
            _ if imports => indexer
                .import(files)
                .map(|added| if let [one] = &added[..] { Some(one.listing.name.clone()) } else { None }),
            (Some(_), _) if given.flag("each")? => {
                return Err(Failure::Value("each takes files, and not records".to_owned()));
            }
            (Some(records), Some(output)) => {
                indexer.index_sequences_to_file(sequences(records, &given)?, output).map(|()| None)
            }
            (Some(records), None) => {
                let name = given
                    .string("name")?
                    .ok_or_else(|| Failure::Value("records need a name to be kept in the store".to_owned()))?;
                indexer.index_sequences(&name, sequences(records, &given)?).map(|_| Some(name))
            }
            (None, Some(output)) => indexer.index_to_file(files, output).map(|()| None),
            (None, None) if given.flag("each")? => indexer.index_each(files).map(|()| None),
            (None, None) => indexer.index(files).map(|added| Some(added.listing.name)),
        }?)
    })
}

/// Runs `remove`, `gc` or `repair`. Returns a count and some names, whose meanings the package's functions give.
#[pyfunction]
pub fn maintain(py: Python<'_>, name: String, keywords: &Bound<'_, PyDict>) -> PyResult<(u64, Vec<String>)> {
    let given = Keywords::new(keywords)?;
    worker::run(py, given.threads()?, move |link| {
        let store = given.store()?;
        Ok(match &*name {
            "remove" => (0, store.remove_datasets(&given.strings("datasets")?)?),
            "gc" => (store.collect_garbage()?.bytes, Vec::new()),
            "repair" => (0, store.repair(&*link)?.lost),
            _ => return Err(queries::unknown(&name)),
        })
    })
}
