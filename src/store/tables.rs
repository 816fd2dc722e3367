//! Typed access to the catalog's tables inside one transaction.

use std::io;
use std::path::Path;

use redb::{ReadTransaction, ReadableTable, TableDefinition, TableError, TableHandle, WriteTransaction};

use super::journal::{self, Names};
use super::rows::{DatasetRow, FileRow, Row, TABLES};
use crate::error::{Error, Result};

pub(super) enum Transaction<'a> {
    /// Of a store that has no catalog yet.
    Empty,
    Read(&'a ReadTransaction),
    Write(&'a WriteTransaction),
}

pub(super) struct Tables<'a> {
    path: &'a Path,
    transaction: Transaction<'a>,
    /// The journal's lines for the names changed so far.
    pub journal: String,
}

fn definition<R: Row>() -> TableDefinition<'static, &'static [u8], &'static [u8]> {
    TableDefinition::new(R::TABLE)
}

impl<'a> Tables<'a> {
    pub fn new(path: &'a Path, transaction: Transaction<'a>) -> Self {
        Self { path, transaction, journal: String::new() }
    }

    /// Fails if a table has an unknown name. Otherwise a table whose name is damaged would be mistaken for an empty
    /// one.
    pub fn check_names(&self) -> Result<()> {
        let is_ours = |table: redb::UntypedTableHandle| TABLES.contains(&table.name());
        let all_ours = match self.transaction {
            Transaction::Empty => Ok(true),
            Transaction::Read(transaction) => transaction.list_tables().map(|mut tables| tables.all(is_ours)),
            Transaction::Write(transaction) => transaction.list_tables().map(|mut tables| tables.all(is_ours)),
        };
        if all_ours.map_err(|error| failure(self.path, error))? {
            Ok(())
        } else {
            Err(self.damaged("a table has a strange name"))
        }
    }

    pub fn get<R: Row>(&self, key: &[u8]) -> Result<Option<R>> {
        Ok(self.rows(key, 1)?.pop().filter(|(found, _)| found == key).map(|(_, row)| row))
    }

    /// The rows whose keys start with `prefix`, in the order of their keys.
    pub fn scan<R: Row>(&self, prefix: &[u8]) -> Result<Vec<(Vec<u8>, R)>> {
        self.rows(prefix, usize::MAX)
    }

    fn rows<R: Row>(&self, prefix: &[u8], max_rows: usize) -> Result<Vec<(Vec<u8>, R)>> {
        match self.transaction {
            Transaction::Empty => Ok(Vec::new()),
            Transaction::Read(transaction) => self.rows_of(transaction.open_table(definition::<R>()), prefix, max_rows),
            Transaction::Write(transaction) => {
                self.rows_of(transaction.open_table(definition::<R>()), prefix, max_rows)
            }
        }
    }

    fn rows_of<R: Row>(
        &self,
        table: Result<impl ReadableTable<&'static [u8], &'static [u8]>, TableError>,
        prefix: &[u8],
        max_rows: usize,
    ) -> Result<Vec<(Vec<u8>, R)>> {
        let table = match table {
            Err(TableError::TableDoesNotExist(_)) => return Ok(Vec::new()),
            opened => opened.map_err(|error| failure(self.path, error))?,
        };
        let mut rows = Vec::new();
        for entry in table.range(prefix..).map_err(|error| failure(self.path, error))?.take(max_rows) {
            let (key, value) = entry.map_err(|error| failure(self.path, error))?;
            let row = R::unseal(key.value(), value.value());
            let row = row.ok_or_else(|| self.damaged(format!("a row of its {} fails its checksum", R::TABLE)))?;
            if !key.value().starts_with(prefix) {
                break;
            }
            rows.push((key.value().to_vec(), row));
        }
        Ok(rows)
    }

    pub fn put<R: Row>(&mut self, key: &[u8], row: &R) -> Result<()> {
        self.set(key, Some(row))
    }

    /// Puts a row, or deletes it.
    pub fn set<R: Row>(&mut self, key: &[u8], row: Option<&R>) -> Result<()> {
        let Transaction::Write(transaction) = self.transaction else {
            unreachable!("only a write transaction lends its tables mutably");
        };
        let mut table = transaction.open_table(definition::<R>()).map_err(|error| failure(self.path, error))?;
        match row {
            Some(row) => table.insert(key, row.seal(key).as_slice()).map(drop),
            None => table.remove(key).map(drop),
        }
        .map_err(|error| failure(self.path, error))
    }

    pub fn names(&self) -> Result<Names> {
        Ok(self.scan(b"")?.into_iter().map(|(name, row)| (String::from_utf8_lossy(&name).into_owned(), row)).collect())
    }

    /// A dataset with its file.
    pub fn dataset(&self, name: &str) -> Result<Option<(DatasetRow, FileRow)>> {
        self.get::<DatasetRow>(name.as_bytes())?.map(|row| Ok((row.clone(), self.file_of(&row)?))).transpose()
    }

    pub fn file_of(&self, dataset: &DatasetRow) -> Result<FileRow> {
        self.get(&dataset.digest)?.ok_or_else(|| self.damaged("a dataset has no file"))
    }

    /// Adds or removes a dataset. Names change only here, so the journal records every change.
    pub fn set_dataset(&mut self, name: &str, row: Option<&DatasetRow>) -> Result<()> {
        self.journal += &journal::line(name, row);
        self.set(name.as_bytes(), row)
    }

    pub fn damaged(&self, cause: impl ToString) -> Error {
        damaged(self.path, cause)
    }
}

pub(super) fn damaged(path: &Path, cause: impl ToString) -> Error {
    Error::Catalog { path: path.to_owned(), cause: cause.to_string() }
}

pub(super) fn failure(path: &Path, error: impl Into<redb::Error>) -> Error {
    let source = match error.into() {
        redb::Error::Io(source) if source.raw_os_error().is_some() => source,
        redb::Error::DatabaseAlreadyOpen => io::Error::other("another program keeps it open"),
        other => return damaged(path, other),
    };
    Error::Io { action: "use the catalog", path: path.to_owned(), source }
}
