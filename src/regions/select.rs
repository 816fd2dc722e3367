//! Which features of a file are wanted, which letters of each, and where those lie in a text.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::coverage::StrandedRegion;
use super::features::{Feature, Features};
use super::read;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::sequence::{Alphabet, Region, Strand, Text};
use crate::setters::setters;
use crate::units;

/// The parts of a dataset to which a query is limited: the features of a BED, narrowPeak, GFF3, GTF, GenBank or EMBL
/// file, or the rows of a table.
///
/// ```
/// use bustree::Regions;
///
/// # let folder = tempfile::tempdir()?;
/// # let (genome, genes) = (folder.path().join("genome.fa"), folder.path().join("genes.gff"));
/// # let options = bustree::OpenOptions::new().store(&bustree::Store::at(folder.path().join("store")));
/// std::fs::write(&genome, ">chr\nTTAGGAGGATGAAATAA\n")?;
/// std::fs::write(&genes, "chr\t.\tCDS\t9\t17\t.\t+\t0\tID=a\n")?;
/// let before_genes = Regions::file(genes).feature("CDS").upstream(6);
/// assert_eq!(options.open(genome)?.extract().regions(before_genes).rows().to_vec()?[0].letters, "AGGAGG");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Regions {
    path: PathBuf,
    types: Vec<String>,
    upstream: Option<usize>,
    around: Option<usize>,
}

impl Regions {
    /// Every feature of this file. `-` is standard input.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), types: Vec::new(), upstream: None, around: None }
    }

    /// Takes only the features of this type, such as `CDS`. It may be called again for more types.
    #[must_use]
    pub fn feature(mut self, kind: impl Into<String>) -> Self {
        self.types.push(kind.into());
        self
    }

    setters! {
        /// Takes so many letters before each feature, on its strand, instead of the feature itself.
        upstream: impl Into<Option<usize>>,
        /// Takes a peak's summit, or else its middle letter, and so many letters on each side of that.
        around: impl Into<Option<usize>>,
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Reads the file, once for all the datasets of a query.
    pub(crate) fn read(&self, progress: &dyn Progress) -> Result<Selection> {
        if self.upstream.is_some() && self.around.is_some() {
            return Err(Error::conflict("regions lie upstream of features or around them, not both")
                .settled_by(&["upstream", "around"]));
        }
        if self.upstream == Some(0) {
            return Err(Error::conflict("a region upstream needs at least one letter").settled_by(&["upstream"]));
        }
        let mut selection =
            Selection { options: self.clone(), features: read::features(&self.path, &self.types, progress)? };
        selection.check_types(progress)?;
        if self.upstream.is_some() {
            selection.keep_beginnings(progress);
        }
        Ok(selection)
    }

    /// The letters before the wanted part of a feature, and those up to its end. They may lie outside the record.
    fn bounds(&self, feature: &Feature) -> (i64, i64) {
        let flank = |letters: usize| letters.min(1 << 60) as i64;
        match (self.upstream.map(flank), self.around.map(flank)) {
            (Some(letters), _) if feature.strand == Some(Strand::Reverse) => (feature.end, feature.end + letters),
            (Some(letters), _) => (feature.start - letters, feature.start),
            (_, Some(letters)) => {
                let centre = feature.summit.unwrap_or((feature.start + feature.end).div_euclid(2));
                (centre - letters, centre + letters + 1)
            }
            _ => (feature.start, feature.end),
        }
    }
}

/// The wanted features of a file that has been read.
pub(crate) struct Selection {
    options: Regions,
    features: Features,
}

impl Selection {
    fn error(&self, problem: String) -> Error {
        Error::input(&self.options.path, None, problem)
    }

    fn note(&self, progress: &dyn Progress, message: &str) {
        progress.note(&format!("{}: {message}", self.options.path.display()));
    }

    fn check_types(&self, progress: &dyn Progress) -> Result<()> {
        const SHOWN: usize = 12;
        let types = &self.features.types;
        let commonest = types.iter().sorted_by_key(|&(_, count)| std::cmp::Reverse(count)).take(SHOWN);
        let listed = commonest.map(|(kind, &count)| format!("{kind} ({})", units::count(count))).join(", ");
        let missing =
            self.options.types.iter().find(|wanted| !types.keys().any(|kind| kind.eq_ignore_ascii_case(wanted)));
        match missing {
            Some(_) if types.is_empty() => Err(self
                .error("its regions have no types to choose from, as those of GFF and GenBank do".into())
                .settled_by(&["feature"])),
            Some(wanted) => Err(self
                .error(format!("no feature has the type '{wanted}'; the file has {listed}"))
                .settled_by(&["feature"])),
            None if self.options.types.is_empty() && types.len() > 1 => {
                self.note(progress, &format!("taking features of every type, since none was chosen: {listed}"));
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn keep_beginnings(&mut self, progress: &dyn Progress) {
        let all = self.features.list.len();
        self.features.list.retain(|feature| !feature.is_later_part);
        if self.features.list.len() < all {
            self.note(progress, "some features are in several parts; only what lies before the first part is upstream");
        }
        let unstranded = self.features.list.iter().filter(|feature| feature.strand.is_none()).count();
        if unstranded > 0 {
            self.note(
                progress,
                &format!("{} of the features have no strand, and are taken as forward", units::count(unstranded)),
            );
        }
    }

    /// The regions in the text of the dataset `name`, in the order of the file, and clipped at the ends of records.
    pub fn locate(&self, text: &Text<'_>, name: &str, progress: &dyn Progress) -> Result<Vec<StrandedRegion>> {
        let by_name: HashMap<_, _> = text.records().map(|record| (record.name, record.region)).collect();
        let find = |names: &Vec<Vec<u8>>| names.iter().find_map(|name| by_name.get(&name[..]).copied());
        let records = Vec::from_iter(self.features.records.iter().map(find));
        let (mut regions, mut unknown, mut beyond) = (Vec::new(), Vec::new(), 0);
        for feature in &self.features.list {
            let Some(record) = records[feature.record] else {
                unknown.push(feature.record);
                continue;
            };
            beyond += usize::from(feature.end > record.end as i64);
            let (start, end) = self.options.bounds(feature);
            let (start, end) = (start.max(0), end.min(record.end as i64));
            if start < end && feature.start <= record.end as i64 {
                let strand = feature.strand.filter(|_| text.alphabet() == Alphabet::Dna).unwrap_or(Strand::Forward);
                regions.push(StrandedRegion {
                    region: Region { start: start as usize + 1, end: end as usize, ..record },
                    strand,
                });
            }
        }
        let all = self.features.list.len();
        if let Some(&first) = unknown.first() {
            if unknown.len() == all {
                return Err(self.no_record_in_common(text, name));
            }
            let (count, example) =
                (units::count(unknown.len()), String::from_utf8_lossy(&self.features.records[first][0]));
            let all = units::count(all);
            self.note(
                progress,
                &format!("leaving out {count} of {all} regions, whose records '{name}' lacks, such as '{example}'"),
            );
        }
        if regions.is_empty() {
            return Err(self.error(format!(
                "no region has a letter inside its record of '{name}'; check that both are of one assembly"
            )));
        }
        if beyond > 0 {
            let count = units::count(beyond);
            self.note(progress, &format!("clipping {count} of the regions at the ends of their records; if they are many, the file may be of another assembly than '{name}'"));
        }
        let empty = all - unknown.len() - regions.len();
        if empty > 0 {
            self.note(
                progress,
                &format!("leaving out {} of the regions for having no letter inside a record", units::count(empty)),
            );
        }
        Ok(regions)
    }

    /// Shows a name from each side, and if it can, two that mean the same record.
    fn no_record_in_common(&self, text: &Text<'_>, name: &str) -> Error {
        let stem = |name: &[u8]| {
            let name = String::from_utf8_lossy(name).to_lowercase();
            name.trim_start_matches("chr").split('.').next().unwrap_or_default().to_owned()
        };
        let in_dataset: HashMap<_, _> = text.records().map(|record| (stem(record.name), record.name)).collect();
        let mut in_file =
            self.features.list.iter().map(|feature| &self.features.records[feature.record][0][..]).dedup().peekable();
        let first =
            (in_file.peek().copied().unwrap_or_default(), text.records().next().map_or(&[][..], |record| record.name));
        let (written, held) =
            in_file.find_map(|written| Some((written, *in_dataset.get(&stem(written))?))).unwrap_or(first);
        let [written, held] = [written, held].map(String::from_utf8_lossy);
        self.error(format!(
            "no region is on a record of '{name}': the file has names like '{written}', and the dataset like '{held}'; rename one side"
        ))
    }
}
