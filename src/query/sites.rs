//! The query `sites`: every site of each matrix of a file, in order and in bounded memory.

use std::ops::Range;
use std::path::PathBuf;

use itertools::Itertools;
use rayon::prelude::*;

use super::motif_names::Library;
use super::regions::{coverage_in, read_regions};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::matrices::{KnownMatrix, Scanner, SiteKey, Weights, sites_in_tree};
use crate::output::{Batch, Format, Row, Rows, Sink};
use crate::progress::Progress;
use crate::regions::{Coverage, Regions};
use crate::rows::{MotifSite, MotifSiteFields, SiteCount, SiteCountFields};
use crate::sequence::{Alphabet, Position, Strands, Text};
use crate::setters::setters;
use crate::stats::Probabilities;
use crate::store::Dataset;

/// The matrices that are made ready together.
const GROUP: usize = 32;
/// The starts that a thread scans at a time, and the number of such pieces whose sites are held at once.
const PIECE: usize = 1 << 18;
const WAVE: usize = 32;

/// A search for the sites of known motifs, from [`Datasets::sites`](crate::Datasets::sites).
#[derive(Clone, Debug)]
pub struct Sites {
    scope: Scope,
    matrices: PathBuf,
    names: Vec<String>,
    max_p_value: f64,
    strands: Strands,
    probs: Option<Probabilities>,
    regions: Option<Regions>,
}

/// Some consecutive sites of one matrix.
struct Found<'a> {
    dataset: &'a Dataset,
    text: Text<'a>,
    matrix: &'a KnownMatrix,
    weights: &'a Weights,
    sites: &'a [SiteKey],
    /// Whether the matrix has no more.
    is_last: bool,
}

impl Sites {
    pub(crate) fn new(scope: Scope, matrices: PathBuf) -> Self {
        Self {
            scope,
            matrices,
            names: Vec::new(),
            max_p_value: 1e-4,
            strands: Strands::Both,
            probs: None,
            regions: None,
        }
    }

    setters! {
        /// The greatest p-value of a site: 1e-4 by default.
        max_p_value: f64,
        /// The strands of DNA to search: both by default. A palindrome then has a site on each.
        strands: Strands,
        /// The probabilities of letters by chance. By default they are the dataset's own, averaged over both strands.
        probs: impl Into<Option<Probabilities>>,
        /// Takes only the sites that lie wholly inside these regions, whose letters then give the background. The
        /// forward strand is each region's own.
        regions: impl Into<Option<Regions>>,
    }

    /// Takes only the matrix with this identifier or name. It may be called again for more.
    #[must_use]
    pub fn motif(mut self, name: impl Into<String>) -> Self {
        self.names.push(name.into());
        self
    }

    /// The sites, by matrix and then by position. They can also be written as BED.
    pub fn rows(self) -> Rows<MotifSite> {
        let rows = self.scope.clone().rows(move |scope, sink| {
            self.run(sink, &mut |found, sink| {
                let member = scope.member_name(found.dataset);
                sink.append_each(found.sites.len(), |index, batch| found.push(found.sites[index], member, batch))
            })
        });
        rows.also_as(&[Format::Bed])
    }

    /// The number of sites of each matrix, zeros included.
    pub fn counts(self) -> Rows<SiteCount> {
        self.scope.clone().rows(move |_, sink| {
            let mut count = 0;
            self.run(sink, &mut |found, sink| {
                count += found.sites.len();
                let (dataset, motif) = (found.dataset.name(), &found.matrix.identifier[..]);
                if found.is_last {
                    sink.push(SiteCountFields { dataset, motif, count: std::mem::take(&mut count) })
                } else {
                    Ok(())
                }
            })
        })
    }

    fn run<R: Row>(&self, sink: &mut Sink<'_, R>, take: &mut Take<'_, R>) -> Result<()> {
        if !(self.max_p_value > 0.0 && self.max_p_value <= 1.0) {
            return Err(
                Error::conflict("the greatest p-value must be above 0, and at most 1").settled_by(&["max_p_value"])
            );
        }
        self.scope.check_standard_input([&*self.matrices])?;
        let selection = read_regions(&self.scope, self.regions.as_ref(), [&*self.matrices])?;
        let mut library = Library::read(&self.matrices, &*self.scope.progress)?;
        library.keep_named(&self.names)?;
        self.scope.write_each(sink, &mut |dataset, progress, sink| {
            library.check_alphabet(dataset)?;
            dataset.index().check_text()?;
            let coverage = coverage_in(dataset, selection.as_ref(), self.strands, progress)?;
            self.find(dataset, coverage.as_ref(), &library.matrices, progress, sink, take)
        })
    }

    fn find<R: Row>(
        &self,
        dataset: &Dataset,
        coverage: Option<&Coverage>,
        matrices: &[KnownMatrix],
        progress: &dyn Progress,
        sink: &mut Sink<'_, R>,
        take: &mut Take<'_, R>,
    ) -> Result<()> {
        let text = dataset.index().tree().text().whole();
        let stretches =
            coverage.map_or_else(|| std::iter::once(0..text.length()).collect(), |coverage| coverage.offsets(&text));
        let (letters, pieces) = (stretches.iter().map(Range::len).sum(), cut_into_pieces(&stretches));
        let background = self.background(&text, coverage.map(|_| &stretches[..]))?;
        let both_strands = coverage.map_or(self.strands == Strands::Both, Coverage::needs_reverse_strand);
        let wanted = |mut sites: Vec<SiteKey>, weights: &Weights| {
            let region = |site: &SiteKey| text.locate(Position(site.start())).spanning(weights.len());
            coverage.inspect(|coverage| sites.retain(|site| coverage.holds(region(site), site.strand())));
            sites
        };
        let prepare = |matrix| {
            let scanner =
                Scanner::new(Weights::new(matrix, &background, self.max_p_value, both_strands), text.alphabet());
            let (weights, cost) = (&scanner.weights, scanner.cost(letters));
            let looked_up = if weights.can_have_sites() {
                sites_in_tree(&dataset.index().tree(), weights, cost)
            } else {
                Some(Vec::new())
            };
            (looked_up.map(|sites| wanted(sites, weights)), scanner)
        };
        let scan = |scanner: &Scanner, piece: &Vec<Range<usize>>| {
            let mut sites = Vec::new();
            piece.iter().for_each(|starts| scanner.scan(&text, starts.clone(), &mut sites));
            wanted(sites, &scanner.weights)
        };
        let mut too_short = Vec::new();
        progress.begin("finding sites", Some(matrices.len() as u64));
        for group in matrices.chunks(GROUP) {
            dataset.index().check_if_much_read()?;
            let prepared: Vec<_> = sink.while_writing(|| group.par_iter().map(prepare).collect())?;
            for (matrix, (looked_up, scanner)) in group.iter().zip(&prepared) {
                let found = |sites, is_last| Found { dataset, text, matrix, weights: &scanner.weights, sites, is_last };
                for wave in pieces.chunks(WAVE).filter(|_| looked_up.is_none()) {
                    let sites: Vec<_> =
                        sink.while_writing(|| wave.par_iter().map(|piece| scan(scanner, piece)).collect())?;
                    take(&Found { sites: &sites.concat(), ..found(&[][..], false) }, sink)?;
                }
                take(&found(looked_up.as_deref().unwrap_or_default(), true), sink)?;
                too_short.extend((!scanner.weights.can_have_sites()).then_some(&matrix.identifier));
                progress.advance(1);
            }
        }
        progress.end();
        if let Some(first) = too_short.first() {
            let (count, limit) = (too_short.len(), self.max_p_value);
            progress.note(&format!("{count} of the matrices, such as '{first}', can have no site: even their best word has a p-value above {limit:e}"));
        }
        Ok(())
    }

    /// The probability of each letter code, in the given `stretches` or else in the whole text.
    fn background(&self, text: &Text<'_>, stretches: Option<&[Range<usize>]>) -> Result<Vec<f64>> {
        let is_standard = |code: usize| text.alphabet().is_standard(code as u8);
        if let Some(probs) = &self.probs {
            let shares = probs.by_code(text)?;
            return match (0..shares.len()).find(|&code| is_standard(code) && shares[code] == 0.0) {
                Some(code) => {
                    Err(Error::invalid("letter", [text.alphabet().letter(code as u8)], "needs a probability above 0")
                        .settled_by(&["probs"]))
                }
                None => Ok(shares),
            };
        }
        let mut counts = text.letter_counts();
        if let Some(stretches) = stretches {
            counts.fill(0);
            let codes =
                stretches.iter().flat_map(|offsets| text.known_words(offsets.clone())).flat_map(|word| word.codes());
            codes.for_each(|code| counts.get_mut(usize::from(code)).into_iter().for_each(|count| *count += 1));
        }
        // A letter that never occurs counts as occurring once, since odds against it would be infinite.
        let count = |code: usize| match text.alphabet() {
            Alphabet::Dna => (counts[code] + counts[3 - code]).max(1) as f64,
            _ if is_standard(code) => counts[code].max(1) as f64,
            _ => 0.0,
        };
        let total: f64 = (0..counts.len()).map(count).sum();
        Ok((0..counts.len()).map(|code| count(code) / total).collect())
    }
}

type Take<'a, R> = dyn FnMut(&Found<'_>, &mut Sink<'_, R>) -> Result<()> + 'a;

/// Lists of consecutive ranges, each with about [`PIECE`] offsets.
fn cut_into_pieces(stretches: &[Range<usize>]) -> Vec<Vec<Range<usize>>> {
    let cut = |whole: &Range<usize>| {
        let end = whole.end;
        whole.clone().step_by(PIECE).map(move |start| start..end.min(start + PIECE))
    };
    let mut before = 0;
    let piece_of = |part: &Range<usize>| {
        before += part.len();
        (before - part.len()) / PIECE
    };
    stretches.iter().flat_map(cut).chunk_by(piece_of).into_iter().map(|(_, parts)| parts.collect()).collect()
}

impl Found<'_> {
    /// BED has the score in whole bits.
    fn push(&self, site: SiteKey, member: Option<&str>, batch: &mut Batch<MotifSite>) {
        let (score, p_value, word) = self.weights.describe(&self.text, site);
        let (region, strand) = (self.text.locate(Position(site.start())).spanning(word.len()), site.strand());
        let (dataset, motif) = (self.dataset.name(), &self.matrix.identifier[..]);
        if batch.is(Format::Bed) {
            let line = batch.line().bed(&self.text, region).text(motif);
            line.integer(score.round().clamp(0.0, 1000.0) as u16).strand(strand).text_if_any(member);
        } else {
            let (record, start, end) = (self.text.record(region.record).name, region.start, region.end);
            batch.push(MotifSiteFields { dataset, motif, record, start, end, strand, score, p_value, word: &word });
        }
    }
}
