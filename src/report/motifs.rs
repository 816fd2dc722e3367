//! The motifs with which the page of a dataset opens.

use super::page::Page;
use crate::error::{Error, Result};
use crate::motifs::{Motif, Site};
use crate::pictures::{Ruler, Track, tracks};
use crate::progress::Progress;
use crate::query::{Library, Motifs};
use crate::sequence::{Alphabet, Text};
use crate::store::Dataset;

/// With more records than this, and short ones, the place of a site within its record says more than its place in all.
const MAX_RECORDS_END_TO_END: usize = 4;
const MAX_SHORT_RECORD: usize = 5000;

pub(super) fn add_section(
    page: &mut Page,
    query: &Motifs,
    known: Option<&Library>,
    dataset: &Dataset,
    progress: &dyn Progress,
) -> Result<()> {
    let text = *dataset.index().tree().text();
    if text.alphabet() == Alphabet::Text {
        return Ok(());
    }
    let motifs = match query.find_in(dataset, known, progress) {
        Ok(motifs) => motifs,
        // Records that are too short for a motif still have words to show.
        Err(error @ Error::Invalid { .. }) if error.options().contains(&"length") => Vec::new(),
        Err(error) => return Err(error),
    };
    if motifs.is_empty() {
        page.section("Motifs", "No motif is significant at an E-value of 0.05.");
        return Ok(());
    }
    page.section(
        "Motifs",
        "Each logo shows the letters of a motif's sites, and a taller stack is a better conserved position. Enrichment \
         compares the sites with those in a random control that is made from the dataset's own letters. The E-value is \
         the number of motifs as good that chance would give.",
    );
    motifs.iter().for_each(|motif| page.figure(&motif.to_svg()));
    let (explanation, picture) = site_positions(dataset.name(), &text, &motifs);
    page.section("Where the sites lie", explanation);
    page.figure(&picture);
    Ok(())
}

fn site_positions(name: &str, text: &Text<'_>, motifs: &[Motif]) -> (&'static str, String) {
    let records = text.records().len();
    let is_within_records = records > MAX_RECORDS_END_TO_END && text.length() / records <= MAX_SHORT_RECORD;
    let ruler = if is_within_records { Ruler::of_percentages() } else { Ruler::of_text(name, text) };
    let offset = |Site { region, .. }: &Site| match is_within_records {
        true => ruler.length() * (region.start + region.end - 1) / (2 * text.record(region.record).region.end),
        false => ruler.offset(*region),
    };
    let track = |motif: &Motif| {
        let sites = motif.sites.iter().map(|site| (offset(site), site.strand));
        Track::new(format!("Motif {}", motif.number).as_bytes(), &ruler, sites)
    };
    let explanation = if is_within_records {
        "Bars count the middles of the sites in each hundredth of their records. In ChIP-seq peaks, the sites of the \
         factor that was bound gather at the centre."
    } else {
        "Bars count the sites in each hundredth of the sequence."
    };
    (explanation, tracks(&Vec::from_iter(motifs.iter().map(track)), &ruler, text.alphabet() == Alphabet::Dna))
}
