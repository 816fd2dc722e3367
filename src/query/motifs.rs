//! The query `motifs`, and the files of sites and logos that it can write.

use std::ffi::OsString;
use std::path::PathBuf;

use itertools::Itertools;

use super::motif_controls::ControlChoice;
use super::motif_names::{Library, describe_match};
use super::regions::{Subject, read_regions};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::motifs::{Motif, Settings, find_motifs};
use crate::output::{Format, Line, OutputFile, Row, Rows, meme_entry, meme_header};
use crate::pictures::{Logo, draw_logos};
use crate::progress::Progress;
use crate::regions::Regions;
use crate::rows::{MotifSummary, MotifSummaryFields};
use crate::sequence::{Alphabet, Strands, Text};
use crate::setters::setters;
use crate::stats::{Lengths, Number};
use crate::store::Dataset;

/// The last columns of the table, which it has only if known motifs are given.
const KNOWN_COLUMNS: usize = 2;

/// Takes the motifs of one dataset, with its alphabet and whether both strands were searched.
type TakeMotifs<'a> = dyn FnMut(Alphabet, bool, &[Motif]) -> Result<()> + 'a;

/// A search for motifs, from [`Datasets::motifs`](crate::Datasets::motifs).
#[derive(Clone, Debug)]
pub struct Motifs {
    scope: Scope,
    controls: ControlChoice,
    regions: Option<Regions>,
    known: Option<PathBuf>,
    strands: Option<Strands>,
    top: usize,
    length: Option<Lengths>,
    max_e_value: f64,
    seed: u64,
    sites: Option<PathBuf>,
    logo: Option<PathBuf>,
    force: bool,
}

impl Motifs {
    pub(crate) fn new(scope: Scope) -> Self {
        Self {
            scope,
            controls: ControlChoice::default(),
            regions: None,
            known: None,
            strands: None,
            top: 5,
            length: None,
            max_e_value: 0.05,
            seed: 0,
            sites: None,
            logo: None,
            force: false,
        }
    }

    setters! {
        /// The strands on which a site may lie: both by default for DNA. RNA has only the forward one.
        strands: impl Into<Option<Strands>>,
        /// The most motifs that are given for each dataset: 5 by default.
        top: usize,
        /// The lengths that a motif may have: 6 to 30 by default, or 3 to 30 for protein.
        length: impl Into<Option<Lengths>>,
        /// Motifs with a greater e-value are left out. It is 0.05 by default.
        max_e_value: f64,
        /// Decides the shuffles, and which windows are held out. The same seed gives the same motifs.
        seed: u64,
        /// Looks only in these regions. Their default control is other parts of the dataset, matched in length and GC
        /// content. The forward strand is each region's own.
        regions: impl Into<Option<Regions>>,
        /// Allows the files of sites and logos to replace existing ones.
        force: bool,
    }

    /// Looks for what sets the dataset apart from this one, and not from a control that is made of its own letters.
    #[must_use]
    pub fn control(mut self, dataset: impl Into<OsString>) -> Self {
        self.controls.dataset = Some(dataset.into());
        self
    }

    /// Takes these regions as the control: of the control dataset if there is one, and otherwise of the dataset itself.
    #[must_use]
    pub fn control_regions(mut self, regions: Regions) -> Self {
        self.controls.regions = Some(regions);
        self
    }

    /// Makes the control of regions from their own letters, as that of a whole dataset is.
    #[must_use]
    pub fn shuffle(mut self, shuffle: bool) -> Self {
        self.controls.shuffle = shuffle;
        self
    }

    /// Names each motif's closest match among the matrices of this MEME, JASPAR, HOMER or TRANSFAC file.
    #[must_use]
    pub fn known(self, path: impl Into<PathBuf>) -> Self {
        Self { known: Some(path.into()), ..self }
    }

    /// Also writes every site of each motif to this BED file.
    #[must_use]
    pub fn sites(self, path: impl Into<PathBuf>) -> Self {
        Self { sites: Some(path.into()), ..self }
    }

    /// Also draws the motifs as sequence logos, into this SVG file.
    #[must_use]
    pub fn logo(self, path: impl Into<PathBuf>) -> Self {
        Self { logo: Some(path.into()), ..self }
    }

    /// A row for each motif, best first. The motifs can also be written in MEME's format.
    pub fn rows(self) -> Rows<MotifSummary> {
        self.into_rows(|query, take| {
            query.run(&mut |settings, motifs| take(settings.alphabet, settings.both_strands, &motifs))
        })
    }

    /// The rows of motifs that [`to_vec`](Self::to_vec) gave, without searching for them again.
    pub fn rows_of(self, motifs: Vec<Motif>) -> Rows<MotifSummary> {
        self.into_rows(move |_, take| {
            let mut members = motifs.chunk_by(|one, other| one.dataset == other.dataset);
            members.try_for_each(|own| take(own[0].alphabet, own[0].both_strands, own))
        })
    }

    fn into_rows(
        self,
        find: impl FnOnce(&Self, &mut TakeMotifs<'_>) -> Result<()> + Send + 'static,
    ) -> Rows<MotifSummary> {
        let columns = MotifSummary::COLUMNS.len() - if self.known.is_some() { 0 } else { KNOWN_COLUMNS };
        let rows = self.scope.clone().rows(move |scope, sink| {
            let mut written_alphabet = None;
            find(&self, &mut |alphabet, both_strands, motifs| {
                if !sink.is(Format::Meme) {
                    return motifs.iter().try_for_each(|motif| sink.push(summary(motif, &motif.consensus())));
                }
                let mut text = match written_alphabet.replace(alphabet) {
                    None => meme_header(alphabet, both_strands, motifs.first()),
                    Some(earlier) if earlier == alphabet => String::new(),
                    Some(_) => {
                        return Err(Error::conflict(
                            "a MEME file has one alphabet, and this collection has both DNA and protein",
                        ));
                    }
                };
                text.extend(motifs.iter().map(|motif| meme_entry(motif, &motif_name(scope, motif))));
                sink.write_with(|output| output.write_all(text.as_bytes()))
            })
        });
        rows.with_columns(columns).also_as(&[Format::Meme])
    }

    /// The motifs themselves, with their matrices and their sites.
    pub fn to_vec(self) -> Result<Vec<Motif>> {
        let mut all = Vec::new();
        self.run(&mut |_, motifs| {
            all.extend(motifs);
            Ok(())
        })?;
        Ok(all)
    }

    /// The motifs of the whole of a dataset that is already open, against a control of its own letters.
    pub(crate) fn find_in(
        &self,
        dataset: &Dataset,
        library: Option<&Library>,
        progress: &dyn Progress,
    ) -> Result<Vec<Motif>> {
        self.find(&Subject::whole(dataset), None, library, &self.settings(dataset, library)?, progress)
    }

    fn settings(&self, dataset: &Dataset, library: Option<&Library>) -> Result<Settings> {
        library.map_or(Ok(()), |library| library.check_alphabet(dataset))?;
        let alphabet = dataset.index().tree().text().alphabet();
        Settings::new(alphabet, self.strands, self.length, self.top, self.max_e_value, self.seed)
    }

    fn find(
        &self,
        subject: &Subject<'_>,
        control: Option<&Text<'_>>,
        library: Option<&Library>,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Vec<Motif>> {
        subject.index().check()?;
        let mut motifs = find_motifs(&subject.tree(), subject.dataset.name(), control, settings, progress)?;
        progress.end();
        let places = subject.places();
        for motif in &mut motifs {
            motif
                .sites
                .iter_mut()
                .for_each(|site| (site.region, site.strand) = places.in_dataset(site.region, site.strand));
            motif.sites.sort_by_key(|site| site.region);
            let records = motif.sites.iter().map(|site| site.region.record).dedup();
            motif.record_names = records.map(|record| (record, places.dataset.record(record).name.into())).collect();
            motif.known = library.and_then(|library| library.closest(motif));
        }
        Ok(motifs)
    }

    /// Gives `take` the motifs of each dataset, and writes the files that were asked for.
    fn run(&self, take: &mut dyn FnMut(&Settings, Vec<Motif>) -> Result<()>) -> Result<()> {
        if self.sites.is_some() && self.sites == self.logo {
            return Err(Error::conflict("the sites and the logos need a file each"));
        }
        let inputs =
            || self.controls.paths().chain(self.regions.as_ref().map(Regions::path)).chain(self.known.as_deref());
        self.scope.check_standard_input(inputs())?;
        let mut controls = self.controls.open(&self.scope.clone().in_place(true))?;
        let selection = read_regions(&self.scope, self.regions.as_ref(), [])?;
        let library = self.known.as_ref().map(|path| Library::read(path, &*self.scope.progress)).transpose()?;
        let scope =
            self.scope.clone().with_other_sequences(controls.reads_sequence_file()).in_place(selection.is_some());
        let create = |path: &PathBuf| scope.create_file(path, inputs(), self.force);
        let (mut sites, logo) =
            (self.sites.as_ref().map(create).transpose()?, self.logo.as_ref().map(create).transpose()?);
        let mut logos = Vec::new();
        let outcome = scope.for_each(&mut |dataset, progress| {
            let settings = self.settings(dataset, library.as_ref())?;
            let strands = if settings.both_strands { Strands::Both } else { Strands::Forward };
            let subject = Subject::new(dataset, selection.as_ref(), strands, progress)?;
            let motifs = controls.with_text(&subject, strands, self.seed, progress, |control| {
                self.find(&subject, control, library.as_ref(), &settings, progress)
            })?;
            self.explain(dataset, &motifs, progress);
            sites.as_mut().map_or(Ok(()), |file| write_sites(&scope, dataset, &motifs, file))?;
            if logo.is_some() {
                logos.extend(motifs.iter().flat_map(|motif| Logo::of_motif(motif, scope.member_name(dataset))));
            }
            dataset.index().check_reads().and_then(|()| take(&settings, motifs))
        });
        if matches!(outcome, Ok(()) | Err(Error::Incomplete { .. })) {
            sites.map_or(Ok(()), |file| file.publish(&*scope.progress))?;
            if let Some(mut file) = logo {
                file.write_all(draw_logos(&logos).as_bytes())?;
                file.publish(&*scope.progress)?;
            }
        }
        outcome
    }

    fn explain(&self, dataset: &Dataset, motifs: &[Motif], progress: &dyn Progress) {
        let name = dataset.name();
        if motifs.is_empty() {
            progress.note(&format!("no motif of '{name}' is significant at an e-value of {}", self.max_e_value));
        }
        for (number, other) in motifs.iter().filter_map(|motif| Some((motif.number, motif.beside?))) {
            progress.note(&format!("motif {number} of '{name}' mostly lies beside motif {other}, so they may be pieces of one longer element"));
        }
        motifs.iter().filter_map(describe_match).for_each(|note| progress.note(&note));
    }
}

fn summary<'a>(motif: &'a Motif, consensus: &'a str) -> MotifSummaryFields<'a> {
    MotifSummaryFields {
        dataset: &motif.dataset,
        motif: motif.number,
        consensus,
        length: motif.matrix.len(),
        sites: motif.sites.len(),
        records: motif.records,
        enrichment: motif.enrichment,
        p_value: motif.p_value,
        e_value: motif.e_value,
        log10_p_value: motif.p_value.log10().unwrap_or(Number::new(0.0)),
        known: motif.known.as_ref().map(|known| &known.identifier[..]),
        known_p_value: motif.known.as_ref().map(|known| known.p_value),
    }
}

/// Its number, and in a collection `DATASET/NUMBER` with no white space.
fn motif_name(scope: &Scope, motif: &Motif) -> String {
    let dataset = motif.dataset.replace(|letter: char| letter.is_whitespace() || letter.is_control(), "_");
    if scope.collection().is_some() { format!("{dataset}/{}", motif.number) } else { motif.number.to_string() }
}

/// BED with the motif's number as the name, and the site's score in bits, rounded, as the score.
fn write_sites(scope: &Scope, dataset: &Dataset, motifs: &[Motif], file: &mut OutputFile) -> Result<()> {
    let (text, mut bytes) = (*dataset.index().tree().text(), Vec::new());
    for (motif, site) in motifs.iter().flat_map(|motif| motif.sites.iter().map(move |site| (motif, site))) {
        let line = Line::tsv(&mut bytes)
            .bed(&text, site.region)
            .integer(motif.number)
            .integer(site.score.round().clamp(0.0, 1000.0) as u16);
        line.strand(site.strand).text_if_any(scope.member_name(dataset));
        file.write_all(&bytes)?;
        bytes.clear();
    }
    Ok(())
}
