//! An open dataset or collection.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use bustree::{Datasets, ExportOptions, Index, OpenOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Failure, Outcome, without_panic};
use crate::keeping::sequences;
use crate::keywords::{Keywords, bytes_of};
use crate::motif::Motif;
use crate::table::{AnyRows, Rows};
use crate::{queries, worker};

/// With no more wildcards than this, an exact pattern is counted too quickly to need Ctrl-C.
const FEW_WILDCARDS: usize = 6;

#[pyclass(frozen, module = "bustree._native")]
pub struct Handle {
    datasets: Datasets,
    threads: usize,
    /// The folder of the store.
    #[pyo3(get)]
    store: PathBuf,
}

impl Handle {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Datasets) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let datasets = self.datasets.clone();
        worker::run(py, self.threads, move |link| work(datasets.with_progress(link)))
    }
}

#[pymethods]
impl Handle {
    /// Opens the keyword `dataset`, or indexes the mapping `records`, or reads `index_file` into memory.
    #[new]
    fn new(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let given = Keywords::new(keywords)?;
        let threads = given.threads()?;
        worker::run(py, threads, move |link| {
            let store = given.store()?;
            let options = OpenOptions::new()
                .store(&store)
                .reading(given.reading()?)
                .shard(given.parsed("shard")?.unwrap_or_default());
            let name = given.string("name")?.unwrap_or_else(|| "sequences".to_owned());
            let datasets = match (given.named("records"), given.path("index_file")?) {
                // Masking is done once the records are indexed, and must not be asked of the index again.
                (Some(records), _) => options
                    .reading(Default::default())
                    .open_index(&name, Index::build(sequences(records, &given)?, &*link)?),
                (_, Some(path)) => options.open_index(&name, Index::open(path)?),
                _ => options.open(given.required("dataset", Keywords::path)?),
            };
            Ok(Self { datasets: datasets?, threads, store: store.folder().to_owned() })
        })
    }

    #[getter]
    fn source(&self) -> Option<OsString> {
        self.datasets.source()
    }

    fn count(&self, py: Python<'_>, pattern: &Bound<'_, PyAny>) -> PyResult<usize> {
        let pattern = bytes_of(pattern)?.ok_or_else(|| Failure::Type("the pattern must be a string".to_owned()))?;
        if self.datasets.is_open() && pattern.iter().filter(|letter| b"NXnx".contains(letter)).count() <= FEW_WILDCARDS
        {
            return Ok(py.detach(|| without_panic(|| Ok(self.datasets.count(pattern)?)))?);
        }
        self.run(py, |datasets| Ok(datasets.count(pattern)?))
    }

    fn query(&self, py: Python<'_>, name: String, keywords: &Bound<'_, PyDict>) -> PyResult<Rows> {
        let (given, datasets) = (Keywords::new(keywords)?, self.datasets.clone());
        let holds_all = queries::runs_only_once(&name, &given);
        Rows::new(
            py,
            Arc::new(move |link| queries::on_datasets(&datasets.with_progress(link), &name, &given)),
            self.threads,
            holds_all,
        )
    }

    fn motifs(&self, py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<(Rows, Vec<Motif>)> {
        let given = Keywords::new(keywords)?;
        let (given, motifs) = self.run(py, move |datasets| {
            let found = queries::motifs(&datasets, &given)?.to_vec()?;
            Ok((given, found))
        })?;
        let (datasets, found) = (self.datasets.clone(), motifs.clone());
        let summarize = move |link: Arc<worker::Link>| {
            let rows = queries::motifs(&datasets.with_progress(link), &given)?.rows_of(found.clone());
            Ok(Box::new(rows) as Box<dyn AnyRows>)
        };
        Ok((Rows::new(py, Arc::new(summarize), self.threads, true)?, motifs.into_iter().map(Motif).collect()))
    }

    /// Makes a call that has no rows. A report that is not written to a file is returned.
    fn act(&self, py: Python<'_>, name: String, keywords: &Bound<'_, PyDict>) -> PyResult<Option<String>> {
        let given = Keywords::new(keywords)?;
        self.run(py, move |datasets| {
            let (lean, force) = (given.flag("lean")?, given.flag("force")?);
            match &*name {
                "report" => match (queries::report(&datasets, &given)?, given.path("output")?) {
                    (report, Some(output)) => report.write(output),
                    (report, None) => return Ok(Some(report.html()?)),
                },
                "annotate" => datasets.annotate(&given.scoring()?),
                "export" => datasets.export(
                    given.required("output", Keywords::path)?,
                    ExportOptions::default().lean(lean).force(force),
                ),
                "verify" => datasets.verify(),
                "compress" if lean => datasets.compress_lean(),
                "compress" => datasets.compress(),
                _ => return Err(queries::unknown(&name)),
            }?;
            Ok(None)
        })
    }
}
