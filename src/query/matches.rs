//! The query `match`: maximal exact matches and matching statistics, in each of their formats.

use std::path::PathBuf;

use itertools::Itertools;

use super::inputs::{Inputs, unmasked};
use super::match_plot::MatchPlot;
use super::scope::Scope;
use crate::matching::{self, MatchKind, MatchOptions, matching_statistics};
use crate::output::{Batch, Destination, Format, Rows};
use crate::rows::{Match, MatchFields, MatchingStatistic, MatchingStatisticFields};
use crate::sequence::{Alphabet, Query, Strand, Strands, Text, dataset_name};
use crate::setters::setters;

/// A comparison with query sequences, from [`Datasets::matches`](crate::Datasets::matches).
#[derive(Clone, Debug)]
pub struct Matches {
    scope: Scope,
    inputs: Inputs,
    kind: MatchKind,
    min_length: usize,
    strands: Strands,
    plot: Option<PathBuf>,
    force: bool,
}

impl Matches {
    pub(crate) fn new(scope: Scope, files: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let MatchOptions { kind, min_length, .. } = MatchOptions::default();
        let (scope, inputs) = (scope.with_other_sequences(true), Inputs::of_sequence_files(files));
        Self { scope, inputs, kind, min_length, strands: Strands::Both, plot: None, force: false }
    }

    setters! {
        /// Which matches are wanted: all by default.
        kind: MatchKind,
        /// The least length of a match: 20 by default.
        min_length: usize,
        /// The strands of a DNA query to match: both by default.
        strands: Strands,
        /// Allows the plot to replace an existing file.
        force: bool,
    }

    /// Also takes a query sequence that is in memory.
    #[must_use]
    pub fn sequence(mut self, name: impl AsRef<[u8]>, letters: impl AsRef<[u8]>) -> Self {
        self.inputs.given.push((name.as_ref().to_vec(), letters.as_ref().to_vec()));
        self
    }

    /// Also draws the longest matches as a dot plot, into this SVG file.
    #[must_use]
    pub fn plot(self, path: impl Into<PathBuf>) -> Self {
        Self { plot: Some(path.into()), ..self }
    }

    /// The matches, by query and then by strand. They can also be written as BED, PAF or in MUMmer's format.
    pub fn rows(self) -> Rows<Match> {
        let rows = self.scope.clone().rows(move |scope, sink| {
            let inputs = self.inputs.open(scope)?;
            let create = |path: &PathBuf| {
                scope
                    .refuse_collection("a plot")
                    .and_then(|()| scope.create_file(path, self.inputs.paths(), self.force))
            };
            let mut picture = self.plot.as_ref().map(create).transpose()?;
            let options = MatchOptions {
                kind: self.kind,
                min_length: self.min_length,
                forward_only: self.strands == Strands::Forward,
            };
            let is_mummer = sink.is(Format::Mummer);
            scope.write_each(sink, &mut |dataset, progress, sink| {
                inputs.check_if_many(dataset.index())?;
                let (tree, plot) = (dataset.index().tree(), picture.as_ref().map(|_| MatchPlot::new(dataset)));
                let text = *tree.text();
                let longest_name =
                    if is_mummer { text.records().map(|record| record.name.len()).max().unwrap_or(0) } else { 0 };
                let writer =
                    MatchWriter { text, dataset: dataset.name(), member: scope.member_name(dataset), longest_name };
                let headed: &[Strand] = match options.forward_only || text.alphabet() != Alphabet::Dna {
                    _ if !is_mummer => &[],
                    true => &[Strand::Forward],
                    false => &[Strand::Forward, Strand::Reverse],
                };
                let make = |number: usize, query: Query<'_>, rows: &mut dyn Destination<Match>| {
                    let mut unheaded = headed;
                    plot.as_ref().inspect(|plot| plot.add_query(number, query.letters.len()));
                    matching::matches(&tree, &unmasked(scope, text.alphabet(), query.letters), &options, |found| {
                        plot.as_ref().inspect(|plot| plot.add(number, found));
                        let batch = rows.batch()?;
                        write_headings(batch, query, &mut unheaded, found.strand);
                        writer.write(batch, query, found);
                        Ok::<_, crate::Error>(())
                    })?;
                    rows.batch().map(|batch| write_headings(batch, query, &mut unheaded, Strand::Reverse))
                };
                inputs.answer(dataset.index(), progress, &mut |portion| portion.append_sequences(sink, &make))?;
                let name = if self.inputs.files.is_empty() {
                    "queries".to_owned()
                } else {
                    self.inputs.paths().map(dataset_name).join(", ")
                };
                picture.as_mut().zip(plot).map_or(Ok(()), |(file, plot)| file.write_all(plot.draw(&name).as_bytes()))
            })?;
            picture.map_or(Ok(()), |file| sink.finish().and_then(|()| file.publish(&*scope.progress)))
        });
        rows.also_as(&[Format::Bed, Format::Paf, Format::Mummer])
    }

    /// The length of the longest match from each position of each query, on its forward strand. The other options
    /// do not apply.
    pub fn statistics(self) -> Rows<MatchingStatistic> {
        self.scope.clone().rows(move |scope, sink| {
            let inputs = self.inputs.open(scope)?;
            scope.write_each(sink, &mut |dataset, progress, sink| {
                inputs.check_if_many(dataset.index())?;
                let tree = dataset.index().tree();
                let make = |_, query: Query<'_>, rows: &mut dyn Destination<MatchingStatistic>| {
                    let mut position = 0;
                    matching_statistics(&tree, &unmasked(scope, tree.text().alphabet(), query.letters), |length| {
                        position += 1;
                        rows.batch().map(|batch| {
                            batch.push(MatchingStatisticFields {
                                dataset: dataset.name(),
                                query: query.name,
                                position,
                                length,
                            })
                        })
                    })
                };
                inputs.answer(dataset.index(), progress, &mut |portion| portion.append_sequences(sink, &make))
            })
        })
    }
}

/// MUMmer heads each strand of a query with a line, whether it has matches or not. This writes those that are due.
fn write_headings(batch: &mut Batch<Match>, query: Query<'_>, unheaded: &mut &[Strand], reached: Strand) {
    while let Some((&strand, rest)) = unheaded.split_first().filter(|(strand, _)| **strand <= reached) {
        let ending = if strand == Strand::Reverse { " Reverse" } else { "" };
        batch.line().text([b"> ", query.name, ending.as_bytes()].concat());
        *unheaded = rest;
    }
}

/// Writes the matches in one dataset.
struct MatchWriter<'a> {
    text: Text<'a>,
    dataset: &'a str,
    member: Option<&'a str>,
    longest_name: usize,
}

impl MatchWriter<'_> {
    fn write(&self, batch: &mut Batch<Match>, query: Query<'_>, found: matching::Match) {
        let (matching::Match { region, query_start, query_end, strand }, length) = (found, found.length());
        let (record, start, end) = (self.text.record(region.record), region.start, region.end);
        if batch.is(Format::Bed) {
            batch.line().bed(&self.text, region).text(query.name).integer(0).strand(strand).text_if_any(self.member);
        } else if batch.is(Format::Paf) {
            let line =
                batch.line().text(query.name).integer(query.letters.len()).integer(query_start - 1).integer(query_end);
            let line = line.strand(strand).text(record.name).integer(record.region.end).integer(start - 1).integer(end);
            line.integer(length)
                .integer(length)
                .integer(255)
                .text_if_any(self.member.map(|name| format!("dn:Z:{name}")).as_deref());
        } else if batch.is(Format::Mummer) {
            let member = self.member.map_or(String::new(), |name| format!("{}/", name.replace('/', "%2F")));
            let padding = self.longest_name.saturating_sub(record.name.len());
            let position = if strand == Strand::Forward { query_start } else { query_end };
            let numbers = format!("{:padding$}  {start:8}  {position:8}  {length:8}", "");
            batch.line().text([b"  ", member.as_bytes(), record.name, numbers.as_bytes()].concat());
        } else {
            let (dataset, record, query) = (self.dataset, record.name, query.name);
            batch.push(MatchFields { dataset, record, start, end, query, query_start, query_end, strand, length });
        }
    }
}
