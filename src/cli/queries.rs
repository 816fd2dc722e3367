//! The patterns or words that a command is asked for: its arguments, then those of a file.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bustree::Index;
use bustree::sequence::{ColumnChoice, PatternOptions, Queries, Query, QueryBatch};
use tempfile::NamedTempFile;

use super::context::Context;
use super::datasets::DatasetArgument;
use super::failure::{Failure, Outcome};
use super::stream::copy_if_stream;

#[derive(Clone, Copy)]
enum QueryKind {
    Patterns,
    Sequences,
}

pub struct QuerySource<'a> {
    arguments: &'a [OsString],
    file: Option<&'a PathBuf>,
    /// A copy of a stream, which each member of a collection reads anew.
    copy: Option<NamedTempFile>,
    kind: QueryKind,
    options: PatternOptions,
}

impl<'a> QuerySource<'a> {
    pub fn new(arguments: &'a [OsString], file: Option<&'a PathBuf>, dataset: &DatasetArgument) -> Outcome<Self> {
        let is_standard_input = file.is_some_and(|path| path == Path::new("-"));
        if is_standard_input && dataset.dataset == "-" {
            return Err(Failure::Usage("standard input can hold the dataset or the queries, not both".to_owned()));
        }
        let read_again = file.filter(|_| dataset.collection().is_some());
        let copy = read_again.map_or(Ok(None), |path| copy_if_stream(path))?;
        Ok(Self { arguments, file, copy, kind: QueryKind::Patterns, options: PatternOptions::default() })
    }

    pub fn of_sequences(file: &'a PathBuf, dataset: &DatasetArgument) -> Outcome<Self> {
        Ok(Self { kind: QueryKind::Sequences, ..Self::new(&[], Some(file), dataset)? })
    }

    pub fn with_options(mut self, regex: bool, columns: &[ColumnChoice]) -> Self {
        (self.options.regex, self.options.columns) = (regex, columns.to_vec());
        self
    }

    /// Hands the queries to `answer` a batch at a time, and reads the next batch meanwhile.
    pub fn for_each_batch(
        &self,
        index: &Index,
        context: &Context,
        mut answer: impl FnMut(&QueryBatch) -> Outcome + Send,
    ) -> Outcome {
        let progress = context.terminal.beside_rows();
        let typed: Vec<_> = self.arguments.iter().map(|letters| letters.as_bytes()).collect();
        let mut batch = if self.options.regex {
            typed.into_iter().collect()
        } else {
            QueryBatch::of_patterns(&typed, index.tree().text().alphabet(), progress)
        };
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
            QueryKind::Patterns => Queries::open_patterns(path, text.alphabet(), &self.options, progress),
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
            None if Path::new(OsStr::from_bytes(query.letters)).is_file() => {
                Failure::Other(format!("{error}; to read the file of that name, put -f before it"))
            }
            None => error.into(),
        }
    }
}
