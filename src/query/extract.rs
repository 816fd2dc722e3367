//! The queries whose rows are sequences: `extract` and `superstring`.

use super::regions::read_regions;
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::output::{Format, Rows, Sink, write_fasta};
use crate::progress::Progress;
use crate::regions::{Regions, Selection, StrandedRegion};
use crate::repeats::superstring_until_cancelled;
use crate::rows::{Sequence, SequenceFields};
use crate::sequence::{Alphabet, Strand};
use crate::setters::setters;
use crate::store::Dataset;

/// A request for sequences, from [`Datasets::extract`](crate::Datasets::extract).
#[derive(Clone, Debug)]
pub struct Extract {
    scope: Scope,
    named: Vec<Vec<u8>>,
    regions: Option<Regions>,
    reverse_complement: bool,
}

impl Extract {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, named: Vec::new(), regions: None, reverse_complement: false }
    }

    setters! {
        /// Gives the reverse complement of each sequence, whose name then ends in `/rc`.
        reverse_complement: bool,
        /// Takes each of these regions on its own strand, in the order of their file, and not every record.
        regions: impl Into<Option<Regions>>,
    }

    /// Takes this region, written `RECORD` or `RECORD:START-END`, and not every record. It may be called again.
    #[must_use]
    pub fn region(mut self, region: impl AsRef<[u8]>) -> Self {
        self.named.push(region.as_ref().to_vec());
        self
    }

    /// The sequences, with their case, IUPAC codes and descriptions as they came in. They can also be written as FASTA.
    pub fn rows(self) -> Rows<Sequence> {
        let rows = self.scope.clone().rows(move |scope, sink| {
            let selection = read_regions(scope, self.regions.as_ref(), [])?;
            scope.write_each(sink, &mut |dataset, progress, sink| {
                self.write(dataset, selection.as_ref(), progress, sink)
            })
        });
        rows.also_as(&[Format::Fasta])
    }

    fn write(
        &self,
        dataset: &Dataset,
        selection: Option<&Selection>,
        progress: &dyn Progress,
        sink: &mut Sink<'_, Sequence>,
    ) -> Result<()> {
        dataset.index().protect_text()?;
        let (text, spelling) = (*dataset.index().tree().text(), dataset.index().spelling()?);
        if self.reverse_complement && text.alphabet() != Alphabet::Dna {
            return Err(Error::invalid(
                "dataset",
                dataset.name(),
                format!("is {}, which has no reverse complement", text.alphabet()),
            ));
        }
        let named = self.named.iter().map(|region| text.region(region)).collect::<Result<Vec<_>>>()?;
        let listed = selection.map(|selection| selection.locate(&text, dataset.name(), progress)).transpose()?;
        let all = text.records().map(|record| record.region).filter(|_| self.named.is_empty() && selection.is_none());
        let forward = named.into_iter().chain(all).map(|region| StrandedRegion { region, strand: Strand::Forward });
        for StrandedRegion { region, strand } in forward.chain(listed.into_iter().flatten()) {
            let strand = if self.reverse_complement { strand.opposite() } else { strand };
            if sink.is(Format::Fasta) {
                sink.write_with(|output| spelling.write_strand(region, strand, output))?;
            } else {
                let (header, letters) =
                    (spelling.region_header(region, strand), spelling.strand_letters(text.offsets(region), strand));
                sink.push(SequenceFields { header: &header, letters: &letters })?;
            }
        }
        Ok(())
    }
}

pub(crate) fn superstring(scope: Scope) -> Rows<Sequence> {
    let rows = scope.rows_of_each(|_, dataset, progress, sink| {
        dataset.index().check()?;
        let (spelling, pieces) =
            (dataset.index().spelling()?, superstring_until_cancelled(&dataset.index().tree(), progress)?);
        let letters: Vec<u8> = pieces.into_iter().flat_map(|piece| spelling.letters(piece)).collect();
        let name = dataset.name().replace(|letter: char| letter.is_whitespace() || letter.is_control(), "_");
        push_sequence(sink, format!("{name} greedy superstring").as_bytes(), &letters)
    });
    rows.also_as(&[Format::Fasta])
}

pub(super) fn push_sequence(sink: &mut Sink<'_, Sequence>, header: &[u8], letters: &[u8]) -> Result<()> {
    if sink.is(Format::Fasta) {
        sink.write_with(|output| write_fasta(output, header, letters))
    } else {
        sink.push(SequenceFields { header, letters })
    }
}
