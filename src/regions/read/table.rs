//! Reads the formats that have one feature a line: BED, narrowPeak, GFF3, GTF and tables with a header.

use super::cells::{self, Cells};
use super::layout::{Header, Layout};
use super::parts::Parts;
use crate::error::Result;
use crate::regions::features::{Feature, Features};
use crate::sequence::{Lines, is_decoration};

/// The lines that may stand above a table without being comments.
const MAX_TITLE_LINES: usize = 5;

const MAX_LINE: usize = 1 << 26;

pub(super) fn read(lines: &mut Lines<'_>, features: &mut Features) -> Result<()> {
    let (mut header, mut layout, mut titles) = (None, None::<Layout>, Vec::new());
    let mut parts = Parts::default();
    while let Some((number, line)) = lines.take_whole(MAX_LINE)? {
        let bare = line.trim_ascii_start().strip_prefix(b"\"").unwrap_or(line.trim_ascii_start());
        if bare.starts_with(b">") || bare.starts_with(b"##FASTA") {
            if layout.is_some() || !bare.starts_with(b">") {
                break;
            }
            return Err(
                lines.error_at(number, "this is FASTA, which has sequences and no regions; give BED, GFF or GenBank")
            );
        }
        if bare.starts_with(b"#") || is_decoration(&line) || is_browser_line(bare) {
            header = if layout.is_none() { Header::of(&line).or(header) } else { header };
            continue;
        }
        let mut failure = None;
        if let Some(layout) = &layout {
            // A file that was edited by hand may have spaces in some rows only.
            match Row::read(&line, layout, layout.delimiter)
                .or_else(|problem| Row::read(&line, layout, b' ').map_err(|_| problem))
            {
                Ok(row) => {
                    row.add_to(features, layout, &mut parts);
                    continue;
                }
                Err(problem) => failure = Some(problem),
            }
        }
        // Files that were joined bring their headers along.
        if let Some(found) = Header::of(&line) {
            (header, layout) = (Some(found), None);
            continue;
        }
        if let Some(problem) = failure {
            return Err(lines.error_at(number, problem));
        }
        let Some(found) = header.as_ref().and_then(|header| header.layout(&line)).or_else(|| Layout::of_row(&line))
        else {
            titles.push(number);
            let has_numbers =
                line.split(|byte| b"\t ,;".contains(byte)).skip(1).any(|cell| cells::coordinate(cell).is_some());
            if titles.len() > MAX_TITLE_LINES || (has_numbers && line.iter().any(|byte| b"\t,;".contains(byte))) {
                return Err(lines.error_at(if has_numbers { number } else { titles[0] }, NOT_A_REGION));
            }
            continue;
        };
        if let Some(&title) = titles.first() {
            lines.note_once_at("title", title, "passing over this line, which is not a region");
        }
        found.guess.inspect(|guess| lines.note_once_at(guess, 0, guess));
        let row = Row::read(&line, &found, found.delimiter).map_err(|problem| lines.error_at(number, problem))?;
        row.add_to(features, layout.insert(found), &mut parts);
    }
    parts.mark_later_ones(&mut features.list);
    match titles.first() {
        Some(&title) if features.records.is_empty() => Err(lines.error_at(title, NOT_A_REGION)),
        _ => Ok(()),
    }
}

const NOT_A_REGION: &str = "this is not a region: BED has a record, a start and an end, and GFF has them in columns 1, 4 and 5; any other table needs the titles chrom, start and end";

/// A record may be called `track` too, but then a coordinate follows.
fn is_browser_line(line: &[u8]) -> bool {
    let mut words = line.split(|byte| b"\t ,;".contains(byte)).filter(|word| !word.is_empty());
    words.next().is_some_and(|word| word == b"track" || word == b"browser")
        && words.next().and_then(cells::coordinate).is_none()
}

struct Row {
    record: Vec<u8>,
    feature: Feature,
    cells: Cells,
}

impl Row {
    /// The error says what is wrong with the row.
    fn read(line: &[u8], layout: &Layout, delimiter: u8) -> Result<Self, String> {
        let cells = cells::split(line, delimiter);
        let cell = |column: usize| cells.get(column).map_or(&[][..], Vec::as_slice);
        let number = |column: usize, what: &str| {
            cells::coordinate(cell(column)).ok_or_else(|| match String::from_utf8_lossy(cell(column)) {
                shown if shown.is_empty() => {
                    format!("the {what} is missing from column {}; the file may be cut short", column + 1)
                }
                shown => format!("the {what} in column {} is '{shown:.40}', which is not a whole number", column + 1),
            })
        };
        let (record, first, end) = match layout.bounds {
            Some([start, end]) => (cell(layout.record), number(start, "start")?, number(end, "end")?),
            None => cells::samtools_region(cell(0)).ok_or("this is not RECORD:START-END, as the rows above it are")?,
        };
        if record.is_empty() {
            return Err("this row names no record".to_owned());
        }
        if first > end {
            return Err(format!(
                "the start, {first}, lies after the end, {end}; put the lesser first, and give the strand as -"
            ));
        }
        let strand = layout.strand.map_or(&[][..], cell);
        let strand = cells::strand(strand)
            .ok_or_else(|| format!("the strand is '{:.40}', and not +, - or a dot", String::from_utf8_lossy(strand)))?;
        let origin = i64::from(layout.counts_from_one);
        let start = first - origin;
        // narrowPeak counts the summit from the peak's start, or gives -1. Tables may give its position instead.
        let summit = layout.summit.and_then(|column| cells::coordinate(cell(column))).and_then(|summit| {
            let (as_offset, as_position) = (start + summit, summit - origin);
            let readings = if layout.counts_from_one { [as_position, as_offset] } else { [as_offset, as_position] };
            readings.into_iter().find(|position| (start..end).contains(position))
        });
        Ok(Self { record: record.to_vec(), feature: Feature { summit, ..Feature::new(0, start, end, strand) }, cells })
    }

    fn add_to(self, features: &mut Features, layout: &Layout, parts: &mut Parts) {
        let (record, kind) = (features.record(&self.record), layout.kind.and_then(|column| self.cells.get(column)));
        if kind.is_some_and(|kind| !features.wants(kind)) {
            return;
        }
        if let Some((kind, attributes)) = kind.zip(self.cells.get(8..)).filter(|_| layout.is_gff) {
            parts.add(features.list.len(), record, kind, &attributes.join(&b' '));
        }
        features.list.push(Feature { record, ..self.feature });
    }
}
