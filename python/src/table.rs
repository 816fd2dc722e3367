//! The rows of a query. A few are held, and many are made as they are read, anew for each reader.

use std::fs::File;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use bustree::rows::{Cells, Column, Row, Value, Values};
use bustree::{Error, Format};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList, PyTuple};

use crate::arrow;
use crate::errors::{Failure, Outcome};
use crate::worker::{self, Link, Worker};

/// The rows that are handed over at a time. A result of no more is held.
const CHUNK: usize = 1 << 16;

/// Some consecutive rows, by column.
pub type Chunk = Vec<Cells>;

/// The library's rows, whatever their type.
pub trait AnyRows {
    fn columns(&self) -> &'static [Column];
    fn by_column(self: Box<Self>, take: &mut dyn FnMut(&[Cells]) -> bool) -> bustree::Result<()>;
    fn write(self: Box<Self>, format: Format, file: &File) -> bustree::Result<()>;
}

impl<R: Row> AnyRows for bustree::Rows<R> {
    fn columns(&self) -> &'static [Column] {
        self.columns()
    }

    fn by_column(self: Box<Self>, take: &mut dyn FnMut(&[Cells]) -> bool) -> bustree::Result<()> {
        self.for_each_by_column(take)
    }

    fn write(self: Box<Self>, format: Format, file: &File) -> bustree::Result<()> {
        bustree::Rows::write(*self, format, file)
    }
}

/// Makes the query, as often as its rows are needed.
pub type Query = Arc<dyn Fn(Arc<Link>) -> Outcome<Box<dyn AnyRows>> + Send + Sync>;

/// Some rows, with their columns and whether more follow.
type Delivery = (&'static [Column], Chunk, bool);

fn start(query: &Query, threads: usize) -> Outcome<Worker<Delivery>> {
    let query = Arc::clone(query);
    Worker::start(threads, move |link, hand_over| {
        let rows = query(link)?;
        let columns = rows.columns();
        let blank = || Vec::from_iter(columns.iter().map(Cells::new));
        let mut chunk = blank();
        let outcome = rows.by_column(&mut |later| {
            chunk.iter_mut().zip(later).for_each(|(cells, later)| cells.append(later));
            chunk[0].len() < CHUNK || hand_over((columns, std::mem::replace(&mut chunk, blank()), true))
        });
        if matches!(outcome, Ok(()) | Err(Error::Incomplete { .. })) {
            hand_over((columns, chunk, outcome.is_err()));
        }
        Ok(outcome?)
    })
}

/// One pass over the rows: first those that are held, and then those that a worker makes.
pub struct Pass {
    held: std::vec::IntoIter<Arc<Chunk>>,
    pub worker: Option<Worker<Delivery>>,
}

impl Pass {
    pub fn next_with(
        &mut self,
        wait: impl FnOnce(&Worker<Delivery>) -> PyResult<Option<Outcome<Delivery>>>,
    ) -> PyResult<Option<Arc<Chunk>>> {
        match (self.held.next(), &self.worker) {
            (None, Some(worker)) => Ok(wait(worker)?.transpose()?.map(|(_, chunk, _)| Arc::new(chunk))),
            (held, _) => Ok(held),
        }
    }
}

#[pyclass(frozen, module = "bustree._native")]
pub struct Rows {
    query: Query,
    threads: usize,
    columns: &'static [Column],
    held: Vec<Arc<Chunk>>,
    /// Whether all the rows are held.
    #[pyo3(get)]
    is_complete: bool,
    /// The worker that made the held rows, until a reader takes the rest from it.
    paused: Mutex<Option<Worker<Delivery>>>,
}

impl Rows {
    /// Runs the query until it has given some rows, so that a mistake is raised by the call that made it. A query that
    /// cannot be run again must have all its rows held.
    pub fn new(py: Python<'_>, query: Query, threads: usize, holds_all: bool) -> PyResult<Self> {
        let (worker, paused) = (start(&query, threads)?, Mutex::default());
        let mut rows = Self { query, threads, columns: &[], held: Vec::new(), is_complete: false, paused };
        while let Some(delivery) = worker.next(py)? {
            match delivery {
                Ok((columns, chunk, has_more)) => {
                    let is_full = chunk[0].len() >= CHUNK;
                    rows.columns = columns;
                    rows.held.push(Arc::new(chunk));
                    if has_more && is_full && !holds_all {
                        return Ok(Self { paused: Mutex::new(Some(worker)), ..rows });
                    }
                }
                Err(failure) if failure.is_incomplete() => {
                    let error = PyErr::from(failure);
                    error.value(py).setattr("_rows", Self { is_complete: true, ..rows })?;
                    return Err(error);
                }
                Err(failure) => return Err(failure.into()),
            }
        }
        Ok(Self { is_complete: true, ..rows })
    }

    fn pass(&self) -> Outcome<Pass> {
        let paused = self.paused.lock().unwrap_or_else(PoisonError::into_inner).take().filter(Worker::is_here);
        Ok(if self.is_complete || paused.is_some() {
            Pass { held: self.held.clone().into_iter(), worker: paused }
        } else {
            Pass { held: Vec::new().into_iter(), worker: Some(start(&self.query, self.threads)?) }
        })
    }
}

#[pymethods]
impl Rows {
    #[getter]
    fn columns(&self) -> Vec<&'static str> {
        self.columns.iter().map(|column| column.name).collect()
    }

    #[getter]
    fn held_count(&self) -> usize {
        self.held.iter().map(|chunk| chunk[0].len()).sum()
    }

    /// The held rows from `start` up to `stop`, as tuples.
    fn held<'py>(&self, py: Python<'py>, start: usize, stop: usize) -> PyResult<Bound<'py, PyList>> {
        let (rows, mut before) = (PyList::empty(py), 0);
        for chunk in &self.held {
            for row in start.saturating_sub(before)..stop.saturating_sub(before).min(chunk[0].len()) {
                rows.append(tuple(py, chunk, row)?)?;
            }
            before += chunk[0].len();
        }
        Ok(rows)
    }

    fn cursor(&self) -> PyResult<Cursor> {
        Ok(Cursor(self.pass()?))
    }

    fn arrow_stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        PyCapsule::new_with_value(py, arrow::stream(self.columns, self.pass()?), c"arrow_array_stream")
    }

    /// Runs the query again, and writes its rows to a file that exists.
    fn write(&self, py: Python<'_>, path: PathBuf, format: String) -> PyResult<()> {
        let query = Arc::clone(&self.query);
        worker::run(py, self.threads, move |link| {
            let file = File::options()
                .write(true)
                .open(&path)
                .map_err(|error| Failure::Value(format!("cannot write {}: {error}", path.display())))?;
            Ok(query(link)?.write(format.parse()?, &file)?)
        })
    }
}

#[pyclass(module = "bustree._native")]
pub struct Cursor(Pass);

#[pymethods]
impl Cursor {
    /// Some more rows as tuples, or `None` at the end.
    fn read<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Vec<Bound<'py, PyTuple>>>> {
        let chunk = self.0.next_with(|worker| worker.next(py))?;
        chunk.map(|chunk| (0..chunk[0].len()).map(|row| tuple(py, &chunk, row)).collect()).transpose()
    }

    /// Passes over some more rows, and returns their number.
    fn skip(&mut self, py: Python<'_>) -> PyResult<Option<usize>> {
        Ok(self.0.next_with(|worker| worker.next(py))?.map(|chunk| chunk[0].len()))
    }
}

fn tuple<'py>(py: Python<'py>, chunk: &Chunk, row: usize) -> PyResult<Bound<'py, PyTuple>> {
    let value = |cells: &Cells| match &cells.values {
        _ if cells.missing.binary_search(&row).is_ok() => Ok(py.None().into_bound(py)),
        Values::Text { bytes, ends } => arrow::text_at(bytes, ends, row).into_bound_py_any(py),
        Values::Integers(values) => values[row].into_bound_py_any(py),
        Values::Numbers(values) => values[row].into_bound_py_any(py),
        Values::Mixed(values) => match &values[row] {
            Value::Integer(integer) => integer.into_bound_py_any(py),
            value => arrow::text_of(value).into_bound_py_any(py),
        },
    };
    PyTuple::new(py, chunk.iter().map(value).collect::<PyResult<Vec<_>>>()?)
}
