//! Writes hits as SAM 1.6.
//!
//! Each read has one primary line, for its first best hit, or one line that says it is unmapped. Over a collection
//! that takes two passes: the first finds the member in which each read does best.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::inputs::OpenInputs;
use super::scope::Scope;
use super::searcher::{Answer, Searcher};
use crate::error::{Error, Result};
use crate::output::{Batch, Destination, Line, Sink};
use crate::progress::{NotesOnly, Progress};
use crate::rows::Hit as HitRow;
use crate::search::{Hit, Hits};
use crate::sequence::{Alphabet, Query, Region, Spelling, Strand, Text};
use crate::store::Dataset;

const UNMAPPED: u16 = 4;
const REVERSE: u16 = 16;
const SECONDARY: u16 = 256;
/// The mapping quality that says none is available.
const NO_MAPPING_QUALITY: u8 = 255;

/// With more reads than this, their names are not compared, and the header makes no claim about them.
const MAX_COMPARED_NAMES: usize = 1 << 22;

/// In a table of best hits, the entry of a read that has none.
const NO_HIT: u64 = u64::MAX;

pub(super) fn write(
    scope: &Scope,
    inputs: &OpenInputs<'_>,
    searcher: &mut Searcher,
    sink: &mut Sink<'_, HitRow>,
) -> Result<()> {
    let single = scope.single()?;
    single.as_deref().map_or(Ok(()), check_alphabet)?;
    let reads =
        inputs.can_be_read_again().then(|| Reads::survey(inputs, &*scope.progress, single.is_none())).transpose()?;
    let is_grouped = single.is_some() && reads.as_ref().is_some_and(|reads| reads.have_distinct_names);
    let line = sink.batch()?.line().verbatim("@HD\tVN:1.6\tSO:unsorted");
    line.text_if_any(is_grouped.then_some("GO:query"));
    sink.batch()?.line().verbatim(concat!("@PG\tID:bustree\tPN:bustree\tVN:", env!("CARGO_PKG_VERSION")));

    if let Some(dataset) = single {
        inputs.check_if_many(dataset.index())?;
        let writer = SamWriter::new(&dataset, searcher, None)?;
        return sink.watching(dataset.index().damage(), |sink| {
            writer.declare_records(searcher.options.circular, sink)?;
            searcher.run(inputs, &dataset, &*scope.progress, sink, &writer)
        });
    }

    let best: Vec<_> = (0..reads.map_or(0, |reads| reads.count)).map(|_| AtomicU64::new(NO_HIT)).collect();
    let number_of =
        |dataset: &Dataset| scope.listings().partition_point(|listing| listing.name.as_str() < dataset.name()) as u32;
    let surveyed = scope.write_each(sink, &mut |dataset, progress, sink| {
        check_alphabet(dataset)?;
        let member = Member { name: dataset.name(), number: number_of(dataset), best: &best, writes_unmapped: false };
        searcher.run(inputs, dataset, progress, sink, &member)?;
        SamWriter::new(dataset, searcher, Some(member))?.declare_records(searcher.options.circular, sink)
    });
    let sound = match &surveyed {
        Ok(()) => scope.clone(),
        Err(Error::Incomplete { failures, .. }) => scope.without(failures),
        Err(_) => return surveyed,
    };
    let mut is_first = true;
    sound.write_each(sink, &mut |dataset, progress, sink| {
        let writes_unmapped = std::mem::take(&mut is_first);
        let member = Member { name: dataset.name(), number: number_of(dataset), best: &best, writes_unmapped };
        let writer = SamWriter::new(dataset, searcher, Some(member))?;
        searcher.run(inputs, dataset, progress, sink, &writer)
    })?;
    surveyed
}

fn check_alphabet(dataset: &Dataset) -> Result<()> {
    match dataset.index().tree().text().alphabet() {
        Alphabet::Dna => Ok(()),
        other => Err(Error::invalid(
            "dataset",
            dataset.name(),
            format!("is {other}, and SAM is for DNA; use another format"),
        )
        .settled_by(&["format"])),
    }
}

/// What has to be known of the reads before the header is written.
struct Reads {
    /// It is complete only if it was asked to be.
    count: usize,
    have_distinct_names: bool,
}

impl Reads {
    fn survey(inputs: &OpenInputs<'_>, progress: &dyn Progress, needs_count: bool) -> Result<Self> {
        let (hasher, mut seen, mut count) = (RandomState::new(), HashSet::new(), 0);
        let (mut repeats_a_name, mut gave_up) = (false, false);
        let read = inputs.read(Alphabet::Dna, &NotesOnly(progress), &mut |portion| {
            count += portion.queries.len();
            if count <= MAX_COMPARED_NAMES {
                repeats_a_name |= !portion.queries.iter().all(|query| seen.insert(hasher.hash_one(query.name)));
            }
            gave_up = !needs_count && (repeats_a_name || count > MAX_COMPARED_NAMES);
            if gave_up { Err(Error::Cancelled) } else { Ok(()) }
        });
        if !gave_up {
            read?;
        }
        if repeats_a_name {
            progress.note(
                "some reads share a name, and each has its own primary line; other tools may take them for one read",
            );
        }
        Ok(Self { count, have_distinct_names: !repeats_a_name && count <= MAX_COMPARED_NAMES })
    }
}

/// A dataset of a collection.
#[derive(Clone, Copy)]
struct Member<'a> {
    name: &'a str,
    number: u32,
    /// For each read, its least distance in the high half, and the first member that has it in the low half.
    best: &'a [AtomicU64],
    writes_unmapped: bool,
}

/// The first pass, which writes nothing.
impl Answer<HitRow> for Member<'_> {
    const HAS_ROW_PER_HIT: bool = false;

    fn write(
        &self,
        number: usize,
        _: Query<'_>,
        hits: &Hits<'_>,
        max_hits: usize,
        _: &mut impl Destination<HitRow>,
    ) -> Result<()> {
        if let Some((distance, best)) =
            hits.iter().take(max_hits).map(|hit| hit.distance).min().zip(self.best.get(number))
        {
            best.fetch_min((distance as u64) << 32 | u64::from(self.number), Relaxed);
        }
        Ok(())
    }
}

struct SamWriter<'a> {
    text: Text<'a>,
    /// Only where hits span unknown letters, since those that were masked are bases all the same.
    spelling: Option<Spelling<'a>>,
    member: Option<Member<'a>>,
    is_regex: bool,
}

impl Answer<HitRow> for SamWriter<'_> {
    fn write(
        &self,
        number: usize,
        query: Query<'_>,
        hits: &Hits<'_>,
        max_hits: usize,
        rows: &mut impl Destination<HitRow>,
    ) -> Result<()> {
        let own_best = hits.iter().take(max_hits).min_by_key(|hit| hit.distance);
        let (primary, is_unmapped) = match self.member {
            None => (own_best, own_best.is_none()),
            Some(member) => {
                let best = member.best.get(number).map_or(NO_HIT, |best| best.load(Relaxed));
                (own_best.filter(|_| best as u32 == member.number), best == NO_HIT && member.writes_unmapped)
            }
        };
        if is_unmapped {
            self.write_unmapped(rows.batch()?, query);
        }
        hits.iter()
            .take(max_hits)
            .try_for_each(|hit| rows.batch().map(|batch| self.write_hit(batch, query, hit, Some(hit) == primary)))
    }
}

impl<'a> SamWriter<'a> {
    fn new(dataset: &'a Dataset, searcher: &Searcher, member: Option<Member<'a>>) -> Result<Self> {
        let spelling = searcher.options.span_unknown.then(|| dataset.index().spelling()).transpose()?;
        Ok(Self { text: *dataset.index().tree().text(), spelling, member, is_regex: searcher.is_regex })
    }

    /// In a collection a record is `DATASET/RECORD`, and a slash in the dataset's own name is encoded.
    fn reference_name(&self, record: &[u8]) -> Vec<u8> {
        let is_allowed = |byte: u8| !b",'`()[]{}<>".contains(&byte);
        let mut name = Vec::with_capacity(record.len());
        if let Some(member) = self.member {
            percent_encode(member.name.as_bytes(), |byte| is_allowed(byte) && byte != b'/', &mut name);
            name.push(b'/');
        }
        percent_encode(record, is_allowed, &mut name);
        if let Some(&first @ (b'*' | b'=')) = name.first() {
            name.splice(..1, format!("%{first:02X}").into_bytes());
        }
        name
    }

    fn declare_records(&self, circular: bool, sink: &mut Sink<'_, HitRow>) -> Result<()> {
        for record in self.text.records().filter(|record| record.region.end > 0) {
            let line =
                sink.batch()?.line().verbatim("@SQ").verbatim([b"SN:", &self.reference_name(record.name)[..]].concat());
            line.verbatim(format!("LN:{}", record.region.end)).text_if_any(circular.then_some("TP:circular"));
        }
        Ok(())
    }

    fn write_unmapped(&self, batch: &mut Batch<HitRow>, query: Query<'_>) {
        let line = begin_line(batch, query, UNMAPPED).verbatim("*\t0\t0\t*\t*\t0\t0");
        if self.is_regex || query.letters.is_empty() {
            line.verbatim("*\t*");
        } else {
            line.verbatim(Alphabet::Dna.normalize(query.letters)).verbatim(qualities(query, Strand::Forward));
        }
    }

    fn write_hit(&self, batch: &mut Batch<HitRow>, query: Query<'_>, hit: Hit, is_primary: bool) {
        let flags = if hit.strand == Strand::Reverse { REVERSE } else { 0 } | if is_primary { 0 } else { SECONDARY };
        let (letters, cigar) = if self.is_regex {
            (b"*".to_vec(), format!("{}M", hit.region.length()))
        } else {
            hit.align(&self.text, query)
        };
        let is_plain =
            self.spelling.is_none() && (query.is_read || letters.iter().all(|letter| b"ACGT".contains(letter)));
        let differences =
            if self.is_regex || is_plain { hit.distance } else { self.count_differences(hit.region, &letters, &cigar) };
        let line =
            begin_line(batch, query, flags).verbatim(self.reference_name(self.text.record(hit.region.record).name));
        let line = line.integer(hit.region.start).integer(NO_MAPPING_QUALITY).verbatim(cigar).verbatim("*\t0\t0");
        let line =
            line.verbatim(letters).verbatim(qualities(query, hit.strand)).verbatim(format!("NM:i:{differences}"));
        if differences != hit.distance {
            line.verbatim(format!("XD:i:{}", hit.distance));
        }
    }

    /// The tag NM, for which only A, C, G and T can match. An IUPAC code is a difference even where the search took
    /// it for a match.
    fn count_differences(&self, region: Region, letters: &[u8], cigar: &str) -> usize {
        let record = self.text.offsets(self.text.record(region.record).region);
        let base_at = |offset: usize| {
            let position = record.start + (region.start - 1 + offset) % record.len().max(1);
            match &self.spelling {
                Some(spelling) => spelling
                    .strand_letters(position..position + 1, Strand::Forward)
                    .first()
                    .and_then(|&letter| Alphabet::Dna.code(letter)),
                None => Some(self.text.word(position, 1).code(0)),
            }
        };
        let (mut in_reference, mut in_read, mut differences) = (0, 0, 0);
        for run in cigar.split_inclusive(char::is_alphabetic) {
            let (length, operation) = run.split_at(run.len() - 1);
            for _ in 0..length.parse().unwrap_or(0) {
                let base = letters.get(in_read).and_then(|&letter| Alphabet::Dna.code(letter));
                differences += usize::from(operation != "M" || base.is_none() || base != base_at(in_reference));
                in_reference += usize::from(operation != "I");
                in_read += usize::from(operation != "D");
            }
        }
        differences
    }
}

fn begin_line<'b>(batch: &'b mut Batch<HitRow>, query: Query<'_>, flags: u16) -> Line<'b> {
    const MAX_NAME: usize = 254;
    let mut name = Vec::with_capacity(query.name.len());
    percent_encode(query.name, |byte| byte != b'@', &mut name);
    name.truncate(MAX_NAME);
    batch.line().verbatim(if name.is_empty() { b"*" } else { &name[..] }).integer(flags)
}

/// A read's qualities along the forward strand, or `*` if it has none that SAM allows.
fn qualities(query: Query<'_>, strand: Strand) -> Vec<u8> {
    let mut qualities = query.qualities.to_vec();
    if qualities.len() != query.letters.len() || !qualities.iter().all(u8::is_ascii_graphic) {
        return b"*".to_vec();
    }
    if strand == Strand::Reverse {
        qualities.reverse();
    }
    qualities
}

/// Appends `name` with each byte that SAM or `is_allowed` forbids written as `%XX`.
fn percent_encode(name: &[u8], is_allowed: impl Fn(u8) -> bool, output: &mut Vec<u8>) {
    for &byte in name {
        if byte.is_ascii_graphic() && !b"%\\\"".contains(&byte) && is_allowed(byte) {
            output.push(byte);
        } else {
            output.extend(format!("%{byte:02X}").bytes());
        }
    }
}
