//! The redb catalog. It is open only for the length of one short transaction.

use std::io::{self, ErrorKind};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::{fs, thread, time};

use redb::backends::InMemoryBackend;
use redb::{Builder, Database, DatabaseError, ReadTransaction, ReadableDatabase, StorageBackend};

use super::catalog_file::CatalogFile;
use super::folder::{CATALOG, Folder, create_folder};
use super::journal;
use super::lock::Lock;
use super::rows::VersionRow;
use super::tables::{self, Tables, Transaction};
use crate::error::{Error, IoContext, Result};
use crate::file::PendingFile;
use crate::progress::{Progress, Silent};

const VERSION: u32 = 1;
const LOCK: &str = "catalog.lock";

/// Runs transactions on the catalog of one store.
pub(super) struct Catalog<'a> {
    folder: &'a Folder,
    path: PathBuf,
    /// It can cancel the wait for the catalog's lock. A transaction that has begun always runs to its end.
    progress: &'a dyn Progress,
}

type Reading<'a> = Box<dyn FnOnce(&Tables<'_>) -> Result<()> + 'a>;
type Editing<'a> = Box<dyn FnOnce(&mut Tables<'_>) -> Result<()> + 'a>;

impl<'a> Catalog<'a> {
    pub fn new(folder: &'a Folder, progress: &'a dyn Progress) -> Self {
        Self { folder, path: folder.path().join(CATALOG), progress }
    }

    pub fn read<T>(&self, read: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<T> {
        self.read_checking(false, read)
    }

    /// Like [`read`](Self::read), but unless the catalog `is_needed`, a failure gives the default value. A dataset that
    /// is only a file can be queried while the catalog is damaged. A cancellation is always passed on.
    pub fn read_or_default<T: Default>(
        &self,
        is_needed: bool,
        read: impl FnOnce(&Tables<'_>) -> Result<T>,
    ) -> Result<T> {
        match self.read(read) {
            Err(error) if !is_needed && !matches!(error, Error::Cancelled) => Ok(T::default()),
            outcome => outcome,
        }
    }

    /// Like [`read`](Self::read), but it checks every page of the catalog first.
    pub fn read_verified<T>(&self, read: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<T> {
        self.read_checking(true, read)
    }

    fn read_checking<T>(&self, every_page: bool, read: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<T> {
        let mut outcome = None;
        self.in_read_transaction(every_page, Box::new(|tables| read(tables).map(|value| outcome = Some(value))))?;
        Ok(outcome.expect("a transaction that succeeds has run its work"))
    }

    /// It is not generic, so that redb's code is compiled once and not for each caller.
    fn in_read_transaction(&self, every_page: bool, read: Reading<'_>) -> Result<()> {
        let _lock = Lock::shared_if_possible(&self.folder.path().join(LOCK), self.progress)?;
        if !self.exists()? {
            return read(&Tables::new(&self.path, Transaction::Empty));
        }
        self.catching_panics(|| {
            let in_snapshot = |transaction: Result<ReadTransaction, _>| {
                let transaction = transaction.map_err(|error| self.failure(error))?;
                let tables = Tables::new(&self.path, Transaction::Read(&transaction));
                self.check_version(&tables)?;
                read(&tables)
            };
            match (!every_page).then(|| when_free(|| Builder::new().open_read_only_with_backend(self.open(false)?))) {
                None | Some(Err(DatabaseError::RepairAborted)) => in_snapshot(self.recover_in_memory()?.begin_read()),
                Some(opened) => in_snapshot(opened.map_err(|error| self.failure(error))?.begin_read()),
            }
        })
    }

    /// Commits all that `edit` does, or none of it if `edit` fails.
    pub fn write<T>(&self, edit: impl FnOnce(&mut Tables<'_>) -> Result<T>) -> Result<T> {
        let (_lock, mut outcome) = (self.lock()?, None);
        let edit: Editing<'_> = Box::new(|tables| edit(tables).map(|value| outcome = Some(value)));
        if self.exists()? {
            self.edit(edit)?
        } else {
            self.create(edit)?
        }
        Ok(outcome.expect("a transaction that succeeds has run its work"))
    }

    /// Puts a new catalog in place of whatever is there.
    pub fn replace(&self, fill: impl FnOnce(&mut Tables<'_>) -> Result<()>) -> Result<()> {
        let _lock = self.lock()?;
        self.create(Box::new(fill))
    }

    fn lock(&self) -> Result<Lock> {
        create_folder(self.folder.path())?;
        Lock::exclusive(&self.folder.path().join(LOCK), self.progress)
    }

    fn open(&self, writable: bool) -> io::Result<CatalogFile> {
        CatalogFile::published(fs::File::options().read(true).write(writable).open(&self.path)?)
    }

    fn edit(&self, edit: Editing<'_>) -> Result<()> {
        self.catching_panics(|| {
            // redb would take an empty file for a request to make a new database.
            if self.path.metadata().doing("read", &self.path)?.len() == 0 {
                return Err(self.damaged("it is empty"));
            }
            let database = when_free(|| Builder::new().create_with_backend(self.open(true)?));
            let check_edit_and_log = |tables: &mut Tables<'_>| {
                self.check_version(tables)?;
                edit(tables)?;
                self.log(&tables.journal)
            };
            self.commit(database.map_err(|error| self.failure(error))?, check_edit_and_log).map(drop)
        })
    }

    /// A new catalog gets its name only when it is whole.
    fn create(&self, edit: Editing<'_>) -> Result<()> {
        let output = PendingFile::claim(&self.path, &Silent)?;
        let file = CatalogFile::claimed(output.file()).doing("write", &self.path)?;
        let database = Builder::new().create_with_backend(file);
        let journal = self.commit(database.map_err(|error| self.failure(error))?, |tables| {
            tables.put(b"", &VersionRow(VERSION))?;
            edit(tables)
        })?;
        output.publish()?;
        self.log(&journal)
    }

    /// Returns the lines that the edit adds to the journal.
    fn commit(&self, database: Database, edit: impl FnOnce(&mut Tables<'_>) -> Result<()>) -> Result<String> {
        let transaction = database.begin_write().map_err(|error| self.failure(error))?;
        let mut tables = Tables::new(&self.path, Transaction::Write(&transaction));
        edit(&mut tables)?;
        let journal = tables.journal;
        transaction.commit().map_err(|error| self.failure(error))?;
        database.close().map_err(|error| self.failure(error))?;
        Ok(journal)
    }

    fn check_version(&self, tables: &Tables<'_>) -> Result<()> {
        match tables.get(b"")? {
            Some(VersionRow(version)) if version > VERSION => {
                Err(Error::NewerFormat { path: self.path.clone(), version })
            }
            Some(_) => tables.check_names(),
            None => Err(self.damaged("it has no version")),
        }
    }

    fn log(&self, lines: &str) -> Result<()> {
        if lines.is_empty() { Ok(()) } else { journal::append(&self.folder.journal_path(), lines) }
    }

    /// Whether there is a catalog. A log of names without a catalog is an error, so that a lost catalog is not mistaken
    /// for an empty store.
    pub fn exists(&self) -> Result<bool> {
        let exists = || match self.path.metadata() {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(false),
            found => found.map(|_| true).doing("read", &self.path),
        };
        if exists()? {
            return Ok(true);
        }
        // The journal is made after the catalog, so a second look rules out a race with that.
        let has_journal = self.folder.journal_path().exists();
        if has_journal && !exists()? { Err(self.damaged("it is missing")) } else { Ok(has_journal) }
    }

    /// A killed writer leaves a file that only a writer can open. A reader recovers a copy.
    fn recover_in_memory(&self) -> Result<Database> {
        let bytes = fs::read(&self.path).doing("read", &self.path)?;
        let copy = InMemoryBackend::new();
        copy.set_len(bytes.len() as u64).and_then(|()| copy.write(0, &bytes)).map_err(|error| self.damaged(error))?;
        Builder::new().set_check_integrity_on_open(true).create_with_backend(copy).map_err(|error| self.failure(error))
    }

    /// redb can panic on a corrupt file.
    fn catching_panics<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(self.damaged("its pages make no sense")))
    }

    fn damaged(&self, cause: impl ToString) -> Error {
        tables::damaged(&self.path, cause)
    }

    fn failure(&self, error: impl Into<redb::Error>) -> Error {
        tables::failure(&self.path, error)
    }
}

/// redb fails at once if the file is open. Our own lock prevents that, unless it could not be had.
fn when_free<T>(open: impl Fn() -> Result<T, DatabaseError>) -> Result<T, DatabaseError> {
    for _ in 0..3000 {
        match open() {
            Err(DatabaseError::DatabaseAlreadyOpen) => thread::sleep(time::Duration::from_millis(10)),
            outcome => return outcome,
        }
    }
    open()
}
