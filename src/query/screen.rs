//! The query `screen`: vector contamination, and the sequences that are left without it.

use std::path::PathBuf;

use super::inputs::{Inputs, Portion, unmasked};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::matching::{MatchOptions, matches};
use crate::output::{Destination, Format, OutputFile, Rows, map_chunks, write_fasta};
use crate::rows::{Contamination, ContaminationFields};
use crate::screen::{Evidence, clean_pieces_masked, screen};
use crate::sequence::Query;
use crate::setters::setters;
use crate::store::Dataset;

/// The highest score that BED allows.
const MAX_BED_SCORE: usize = 1000;

/// A screen of sequences against vectors, from [`Datasets::screen`](crate::Datasets::screen).
#[derive(Clone, Debug)]
pub struct Screen {
    scope: Scope,
    inputs: Inputs,
    exact: Option<usize>,
    trim: Option<PathBuf>,
    force: bool,
}

impl Screen {
    pub(crate) fn new(scope: Scope, files: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self {
            scope: scope.with_other_sequences(true),
            inputs: Inputs::of_sequence_files(files),
            exact: None,
            trim: None,
            force: false,
        }
    }

    setters! {
        /// Gives just the exact matches of at least this length, those of low complexity too.
        exact: impl Into<Option<usize>>,
        /// Allows the trimmed sequences to replace an existing file.
        force: bool,
    }

    /// Also takes a query sequence that is in memory.
    #[must_use]
    pub fn sequence(mut self, name: impl AsRef<[u8]>, letters: impl AsRef<[u8]>) -> Self {
        self.inputs.given.push((name.as_ref().to_vec(), letters.as_ref().to_vec()));
        self
    }

    /// Also writes the sequences to this FASTA file, with their strong and moderate hits cut out.
    #[must_use]
    pub fn trim(self, path: impl Into<PathBuf>) -> Self {
        Self { trim: Some(path.into()), ..self }
    }

    /// What is found in each sequence, by its start. It can also be written as BED.
    pub fn rows(self) -> Rows<Contamination> {
        let rows = self.scope.clone().rows(move |scope, sink| {
            if self.trim.is_some() && self.exact.is_some() {
                return Err(Error::conflict(
                    "trimming goes by the categories of alignments, which exact matches do not have",
                ));
            }
            let inputs = self.inputs.open(scope)?;
            let create = |path: &PathBuf| {
                scope
                    .refuse_collection("trimming")
                    .and_then(|()| scope.create_file(path, self.inputs.paths(), self.force))
            };
            let mut clean = self.trim.as_ref().map(create).transpose()?;
            scope.write_each(sink, &mut |vectors, progress, sink| {
                inputs.answer(vectors.index(), progress, &mut |portion| {
                    portion.append_sequences(sink, &|_, query, rows| self.find(vectors, query, rows))?;
                    clean.as_mut().map_or(Ok(()), |clean| self.write_trimmed(vectors, portion, clean))
                })
            })?;
            clean.map_or(Ok(()), |clean| clean.publish(&*scope.progress))
        });
        rows.also_as(&[Format::Bed])
    }

    fn find(&self, vectors: &Dataset, query: Query<'_>, rows: &mut dyn Destination<Contamination>) -> Result<()> {
        let tree = vectors.index().tree();
        let mut push = |start: usize, end: usize, evidence: Option<Evidence>, category: &str| {
            let (strand, score) = (evidence.map(|evidence| evidence.strand), evidence.map(|evidence| evidence.score));
            let batch = rows.batch()?;
            if batch.is(Format::Bed) {
                let line = batch.line().text(query.name).integer(start - 1).integer(end).text(category);
                let line = line.integer(score.unwrap_or(0).min(MAX_BED_SCORE));
                let line = if let Some(strand) = strand { line.strand(strand) } else { line.text(".") };
                line.text_if_any(self.scope.member_name(vectors));
            } else {
                let record = evidence.map(|evidence| tree.text().record(evidence.record).name);
                batch.push(ContaminationFields {
                    dataset: vectors.name(),
                    query: query.name,
                    start,
                    end,
                    strand,
                    record,
                    score,
                    category,
                });
            }
            Ok(())
        };
        let letters = unmasked(&self.scope, tree.text().alphabet(), query.letters);
        if let Some(min_length) = self.exact {
            return matches(&tree, &letters, &MatchOptions { min_length, ..MatchOptions::default() }, |found| {
                let evidence = Evidence { record: found.region.record, strand: found.strand, score: found.length() };
                push(found.query_start, found.query_end, Some(evidence), "exact")
            });
        }
        screen(&tree, &letters)?
            .into_iter()
            .try_for_each(|found| push(found.start, found.end, found.evidence, found.category.name()))
    }

    fn write_trimmed(&self, vectors: &Dataset, portion: Portion<'_>, file: &mut OutputFile) -> Result<()> {
        let trim = |chunk: std::ops::Range<usize>| {
            Vec::from_iter(chunk.map(|index| self.trimmed(vectors, portion.queries.query(index))))
        };
        map_chunks(0..portion.queries.len(), 16, &trim)
            .into_iter()
            .flatten()
            .try_for_each(|fasta| file.write_all(&fasta?))
    }

    /// What is left of a sequence, as FASTA. A piece of it is named `NAME:START-END`.
    fn trimmed(&self, vectors: &Dataset, query: Query<'_>) -> Result<Vec<u8>> {
        let (tree, mut fasta) = (vectors.index().tree(), Vec::new());
        for piece in
            clean_pieces_masked(&tree, query.letters, &unmasked(&self.scope, tree.text().alphabet(), query.letters))?
        {
            let part = if piece.len() < query.letters.len() {
                format!(":{}-{}", piece.start + 1, piece.end)
            } else {
                String::new()
            };
            let header = [query.name, part.as_bytes(), query.description].concat();
            write_fasta(&mut fasta, &header, &query.letters[piece]).map_err(|source| Error::Output { source })?;
        }
        Ok(fasta)
    }
}
