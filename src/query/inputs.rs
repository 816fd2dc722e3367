//! The patterns, words or sequences that a query is asked about: those given directly, then those of files.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::scope::Scope;
use super::stream::StreamCopy;
use crate::error::{Error, Result};
use crate::file::Index;
use crate::output::{Destination, Row, Sink, map_chunks};
use crate::progress::Progress;
use crate::sequence::{Alphabet, PatternOptions, Queries, Query, QueryBatch};

#[derive(Clone, Debug, Default)]
pub(super) struct Inputs {
    /// Names and letters. A pattern that has no name is called by its letters.
    pub given: Vec<(Vec<u8>, Vec<u8>)>,
    pub files: Vec<PathBuf>,
    pub patterns: PatternOptions,
    /// Whether they are whole sequences, and not patterns.
    pub are_sequences: bool,
}

impl Inputs {
    pub fn of_patterns(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let given = patterns.into_iter().map(|pattern| (Vec::new(), pattern.as_ref().to_vec())).collect();
        Self { given, ..Self::default() }
    }

    pub fn of_sequence_files(files: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { files: files.into_iter().map(Into::into).collect(), are_sequences: true, ..Self::default() }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// Makes the inputs ready to be read once for each dataset of `scope`.
    pub fn open(&self, scope: &Scope) -> Result<OpenInputs<'_>> {
        scope.check_standard_input(self.paths())?;
        if self.files.is_empty() && !self.patterns.columns.is_empty() {
            return Err(Error::conflict("columns can be chosen only in a file").settled_by(&["file"]));
        }
        let open = |path| {
            if scope.collection().is_some() { StreamCopy::unless_regular(path) } else { Ok(StreamCopy::none(path)) }
        };
        Ok(OpenInputs { inputs: self, copies: self.paths().map(open).collect::<Result<_>>()? })
    }
}

pub(super) struct OpenInputs<'a> {
    inputs: &'a Inputs,
    copies: Vec<StreamCopy>,
}

/// Some consecutive queries.
#[derive(Clone, Copy)]
pub(super) struct Portion<'a> {
    pub queries: &'a QueryBatch,
    /// How many queries came before them.
    pub first: usize,
    file: Option<&'a Path>,
}

impl OpenInputs<'_> {
    pub fn can_be_read_again(&self) -> bool {
        self.copies.iter().all(|copy| copy.path() != Path::new("-") && copy.path().is_file())
    }

    fn size(&self) -> u64 {
        self.copies.iter().map(|copy| copy.path().metadata().map_or(0, |file| file.len())).sum()
    }

    /// Checks the whole index if the queries are so many that they would touch a good part of its pages. A tree that is
    /// taken afterwards reads the file unhindered.
    pub fn check_if_many(&self, index: &Index) -> Result<()> {
        if self.size() > index.tree().text().length() as u64 / 128 { index.check() } else { index.check_if_much_read() }
    }

    /// Hands the queries for `index` to `answer` a batch at a time.
    pub fn answer(
        &self,
        index: &Index,
        progress: &dyn Progress,
        answer: &mut dyn FnMut(Portion<'_>) -> Result<()>,
    ) -> Result<()> {
        if !self.copies.is_empty() {
            self.check_if_many(index)?;
            progress.begin("answering", Some(self.size()).filter(|&size| size > 0));
        }
        self.read(index.tree().text().alphabet(), progress, &mut |portion| {
            index.check_if_much_read().and_then(|()| answer(portion))
        })
    }

    /// Hands the queries to `take` a batch at a time, while another thread reads the next batch.
    pub fn read(
        &self,
        alphabet: Alphabet,
        progress: &dyn Progress,
        take: &mut dyn FnMut(Portion<'_>) -> Result<()>,
    ) -> Result<()> {
        let Inputs { given, files, patterns, are_sequences } = self.inputs;
        let takes_oligos = alphabet == Alphabet::Dna && !patterns.regex && !are_sequences;
        let (mut batch, mut next) = (QueryBatch::of_given(given, takes_oligos, progress), QueryBatch::default());
        let (mut first, mut file) = (0, None);
        let mut take_batch = |queries: &QueryBatch, file| {
            first += queries.len();
            if queries.is_empty() { Ok(()) } else { take(Portion { queries, first: first - queries.len(), file }) }
        };
        for (path, copy) in files.iter().zip(&self.copies) {
            let mut queries = if *are_sequences {
                Queries::open_sequences(copy.path(), alphabet, progress)?
            } else {
                Queries::open_patterns(copy.path(), alphabet, patterns, progress)?
            };
            loop {
                let mut read = Ok(());
                rayon::in_place_scope(|scope| {
                    scope.spawn(|_| read = queries.read(&mut next));
                    take_batch(&batch, file)
                })?;
                read?;
                std::mem::swap(&mut batch, &mut next);
                file = Some(path);
                if batch.is_empty() {
                    break;
                }
            }
        }
        take_batch(&batch, file)
    }
}

/// Makes the rows of one sequence, which it is given with its number.
type MakeRows<'a, R> = dyn Fn(usize, Query<'_>, &mut dyn Destination<R>) -> Result<()> + Sync + 'a;

impl Portion<'_> {
    /// Adds to the error of a query that was refused where that query came from.
    pub fn blame(&self, query: Query<'_>, mut error: Error) -> Error {
        if let Some((path, line)) = self.file.zip(query.line) {
            return Error::input(path, Some(line), error.to_string()).settled_by(error.options());
        }
        if let Error::Invalid { problem, options, .. } = &mut error
            && Path::new(OsStr::from_bytes(query.letters)).is_file()
        {
            problem.push_str("; to read the file of that name, give it as a file of patterns");
            *options = &["file"];
        }
        error
    }

    /// Appends the rows that `make` gives for each sequence, in order.
    pub fn append_sequences<R: Row + Sync>(&self, sink: &mut Sink<'_, R>, make: &MakeRows<'_, R>) -> Result<()> {
        /// The work on a sequence of more letters uses all threads by itself, and its rows are streamed.
        const LONG: usize = 1 << 15;
        /// Shorter ones are shared among the threads, this many letters at a time.
        const WAVE: usize = 1 << 20;
        let (queries, blank, mut next) = (self.queries, sink.blank(), 0);
        while next < queries.len() {
            let lengths = (next..queries.len()).map(|index| queries.query(index).letters.len());
            let fits = |total: &mut usize, length: usize| {
                *total += length;
                (length <= LONG && *total <= WAVE).then_some(())
            };
            let short = lengths.scan(0, fits).count();
            if short == 0 {
                make(self.first + next, queries.query(next), sink)?;
                next += 1;
                continue;
            }
            let make_chunk = |mut chunk: std::ops::Range<usize>| {
                let mut batch = blank.blank();
                chunk.try_for_each(|index| make(self.first + index, queries.query(index), &mut batch)).map(|()| batch)
            };
            for batch in sink.while_writing(|| map_chunks(next..next + short, short.div_ceil(64), &make_chunk))? {
                sink.append(batch?);
            }
            next += short;
        }
        Ok(())
    }
}

/// The letters of a query sequence that may match: all of them, or under masking those in upper case.
pub(super) fn unmasked<'a>(scope: &Scope, alphabet: Alphabet, letters: &'a [u8]) -> std::borrow::Cow<'a, [u8]> {
    if scope.reading.skip_masked { alphabet.mask(letters).into() } else { letters.into() }
}

/// Writes the builder methods by which a query takes patterns or words from a file.
macro_rules! pattern_file_setters {
    () => {
        /// Also takes those of a file: FASTA, FASTQ, one a line, or a table with names. `-` is standard input.
        #[must_use]
        pub fn file(mut self, path: impl Into<std::path::PathBuf>) -> Self {
            self.inputs.files.push(path.into());
            self
        }

        /// Takes them from this column of the file's table, by its title or its number from 1. It may be called
        /// again for more columns. By default the columns' content and titles decide.
        #[must_use]
        pub fn column(mut self, title_or_number: impl Into<String>) -> Self {
            self.inputs.patterns.columns.push(crate::sequence::ColumnChoice::new(title_or_number));
            self
        }
    };
}

pub(super) use pattern_file_setters;
