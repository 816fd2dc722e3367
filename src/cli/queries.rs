//! The patterns or words that a command is asked for: its arguments, then those of a file.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bustree::Index;
use bustree::sequence::{Alphabet, Queries, Query, QueryBatch};
use tempfile::NamedTempFile;

use super::context::Context;
use super::datasets::DatasetArgument;
use super::failure::{Failure, Outcome};

#[derive(Clone, Copy)]
enum QueryKind {
    Patterns,
    Verbatim,
    Sequences,
}

pub struct QuerySource<'a> {
    arguments: &'a [OsString],
    file: Option<&'a PathBuf>,
    /// A copy of a stream, which each member of a collection reads anew.
    copy: Option<NamedTempFile>,
    kind: QueryKind,
}

impl<'a> QuerySource<'a> {
    pub fn new(arguments: &'a [OsString], file: Option<&'a PathBuf>, dataset: &DatasetArgument) -> Outcome<Self> {
        let is_standard_input = file.is_some_and(|path| path == Path::new("-"));
        if is_standard_input && dataset.dataset == "-" {
            return Err(Failure::Usage("standard input can hold the dataset or the queries, not both".to_owned()));
        }
        let copy_of = |path: &PathBuf| {
            let mut stream: Box<dyn Read> =
                if is_standard_input { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
            NamedTempFile::new().and_then(|mut copy| io::copy(&mut stream, &mut copy).map(|_| copy))
        };
        let stream = file.filter(|path| dataset.collection().is_some() && (is_standard_input || !path.is_file()));
        let copy = stream.map(|path| {
            copy_of(path).map_err(|error| Failure::Other(format!("cannot read {}: {error}", path.display())))
        });
        Ok(Self { arguments, file, copy: copy.transpose()?, kind: QueryKind::Patterns })
    }

    pub fn of_sequences(file: &'a PathBuf, dataset: &DatasetArgument) -> Outcome<Self> {
        Ok(Self { kind: QueryKind::Sequences, ..Self::new(&[], Some(file), dataset)? })
    }

    /// Takes lines as they are if `verbatim`, as regular expressions need.
    pub fn verbatim(self, verbatim: bool) -> Self {
        if verbatim { Self { kind: QueryKind::Verbatim, ..self } } else { self }
    }

    /// Hands the queries to `answer` a batch at a time, and reads the next batch meanwhile.
    pub fn for_each_batch(
        &self,
        index: &Index,
        context: &Context,
        mut answer: impl FnMut(&QueryBatch) -> Outcome + Send,
    ) -> Outcome {
        let progress = context.terminal.beside_rows();
        let mut batch: QueryBatch = self.arguments.iter().map(|letters| letters.as_bytes()).collect();
        let Some(path) = self.copy.as_ref().map(NamedTempFile::path).or(self.file.map(PathBuf::as_path)) else {
            return answer(&batch);
        };
        let (text, size) = (*index.tree().text(), path.metadata().map_or(0, |file| file.len()));
        // So many queries touch most pages of the index, which may then as well be checked.
        if size >= text.length() as u64 / 8 {
            index.check()?;
        }
        progress.begin("answering", Some(size).filter(|&size| size > 0));
        let mut queries = match self.kind {
            QueryKind::Patterns => Queries::open(path, text.alphabet(), progress),
            QueryKind::Verbatim => Queries::open(path, Alphabet::Text, progress),
            QueryKind::Sequences => Queries::open_sequences(path, text.alphabet(), progress),
        }?;
        let mut next = QueryBatch::default();
        loop {
            let (answered, read) =
                rayon::join(|| if batch.is_empty() { Ok(()) } else { answer(&batch) }, || queries.read(&mut next));
            answered?;
            read?;
            if next.is_empty() {
                return Ok(());
            }
            std::mem::swap(&mut batch, &mut next);
        }
    }

    /// Says where a query that was refused came from.
    pub fn blame(&self, query: Query<'_>, error: bustree::Error) -> Failure {
        match self.file.map(PathBuf::as_path).map(Path::display).zip(query.line) {
            Some((path, line)) => Failure::Other(format!("{path}, line {line}: {error}")),
            None => error.into(),
        }
    }
}
