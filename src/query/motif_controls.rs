//! Chooses what the query `motifs` compares a dataset or its regions with.

use std::ffi::OsString;
use std::path::Path;

use super::regions::{Subject, read_regions};
use super::scope::Scope;
use super::scoring::OtherDataset;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::regions::{Coverage, Regions, Selection, matched_regions, sequences_of};
use crate::sequence::{Strands, Text, pack};

/// A matched control whose share of G and C is further from the regions' than this gets a note.
const MAX_GC_DIFFERENCE: f64 = 0.02;

#[derive(Clone, Debug, Default)]
pub(super) struct ControlChoice {
    pub dataset: Option<OsString>,
    pub regions: Option<Regions>,
    pub shuffle: bool,
}

impl ControlChoice {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.dataset.as_ref().map(Path::new).into_iter().chain(self.regions.as_ref().map(Regions::path))
    }

    pub fn open(&self, scope: &Scope) -> Result<Controls> {
        if self.shuffle && self.paths().next().is_some() {
            return Err(Error::conflict("a control is either given or shuffled, not both").settled_by(&["shuffle"]));
        }
        let dataset =
            self.dataset.as_ref().map(|written| OtherDataset::locate(scope, written, "the control")).transpose()?;
        Ok(Controls { dataset, regions: read_regions(scope, self.regions.as_ref(), [])?, shuffle: self.shuffle })
    }
}

pub(super) struct Controls {
    dataset: Option<OtherDataset>,
    regions: Option<Selection>,
    shuffle: bool,
}

impl Controls {
    pub fn reads_sequence_file(&self) -> bool {
        self.dataset.as_ref().is_some_and(OtherDataset::is_sequence_file)
    }

    /// Lends `work` the control of one `subject`, or `None` if that is to be made from the subject's own letters.
    pub fn with_text<T>(
        &mut self,
        subject: &Subject<'_>,
        strands: Strands,
        seed: u64,
        progress: &dyn Progress,
        work: impl FnOnce(Option<&Text<'_>>) -> Result<T>,
    ) -> Result<T> {
        let given = self.dataset.as_mut().map(|control| control.open(subject.dataset, progress)).transpose()?;
        let source = given.unwrap_or(subject.dataset);
        let (text, alphabet) = (*source.index().tree().text(), subject.tree().text().alphabet());
        if text.alphabet() != alphabet {
            return Err(Error::invalid(
                "control",
                source.name(),
                format!("is {}, and the dataset is {alphabet}", text.alphabet()),
            ));
        }
        source.index().check_text()?;
        let regions = match (&self.regions, subject.coverage()) {
            (Some(selection), _) => Coverage::new(selection.locate(&text, source.name(), progress)?, strands).regions(),
            (None, _) if given.is_some() => return work(Some(&text)),
            (None, Some(coverage)) if !self.shuffle => {
                let name = source.name();
                let Some(matched) = matched_regions(&text, coverage, seed, progress)? else {
                    progress.note(&format!("the rest of '{name}' has no room for a matched control, so the control is made from the regions' own letters"));
                    return work(None);
                };
                if (matched.gc_shares[0] - matched.gc_shares[1]).abs() > MAX_GC_DIFFERENCE {
                    let [own, control] = matched.gc_shares.map(|share| 100.0 * share);
                    progress.note(&format!("the regions have {own:.0}% GC, and the closest control in '{name}' has {control:.0}%; a shuffled control would match them better"));
                }
                matched.regions
            }
            (None, _) => return work(None),
        };
        work(Some(&Text::new(alphabet, &pack(sequences_of(&text, &regions)))))
    }
}
