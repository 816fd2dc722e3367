//! The matrices of a user's file, by which new motifs are named and whose sites are found.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::matrices::{KnownMatrix, closest, read_matrices};
use crate::motifs::{KnownMatch, Motif};
use crate::progress::Progress;
use crate::store::Dataset;
use crate::suggest;

/// A match is likely to be more than chance if its e-value is at most this.
const MAX_E_VALUE: f64 = 0.05;

pub(crate) struct Library {
    path: PathBuf,
    pub(super) matrices: Vec<KnownMatrix>,
}

impl Library {
    pub fn read(path: &Path, progress: &dyn Progress) -> Result<Self> {
        Ok(Self { path: path.to_owned(), matrices: read_matrices(path, progress)? })
    }

    /// Keeps the matrices that have one of these `names`, or all if there are none. Fails if a name fits no matrix.
    pub(super) fn keep_named(&mut self, names: &[String]) -> Result<()> {
        if let Some(unknown) = names.iter().find(|name| !self.matrices.iter().any(|matrix| matrix.is_called(name))) {
            let all = self
                .matrices
                .iter()
                .flat_map(|matrix| [&matrix.identifier, &matrix.name])
                .filter(|name| !name.is_empty());
            let offer = suggest::offer(suggest::nearest(unknown.as_bytes(), all).as_deref());
            return Err(Error::invalid("motif", unknown, format!("is not in {}{offer}", self.path.display())));
        }
        self.matrices.retain(|matrix| names.is_empty() || names.iter().any(|name| matrix.is_called(name)));
        Ok(())
    }

    pub(super) fn check_alphabet(&self, dataset: &Dataset) -> Result<()> {
        let alphabet = dataset.index().tree().text().alphabet();
        match self.matrices.iter().find(|matrix| matrix.alphabet != alphabet) {
            Some(matrix) => {
                let problem =
                    format!("its matrices are of {}, and '{}' is {alphabet}", matrix.alphabet, dataset.name());
                Err(Error::input(&self.path, None, problem))
            }
            None => Ok(()),
        }
    }

    pub(super) fn closest(&self, motif: &Motif) -> Option<KnownMatch> {
        let found = closest(&motif.matrix, &self.matrices, motif.both_strands)?;
        let KnownMatrix { identifier, name, .. } = self.matrices[found.index].clone();
        let (p_value, e_value) = (found.p_value, found.p_value * self.matrices.len() as f64);
        Some(KnownMatch {
            identifier,
            name,
            strand: found.strand,
            matrix: found.matrix,
            offset: found.offset,
            p_value,
            e_value,
        })
    }
}

/// A note that gives the name which a motif's match goes by, and says whether the match means anything.
pub(super) fn describe_match(motif: &Motif) -> Option<String> {
    let (known, own) = (motif.known.as_ref()?, format!("motif {} of '{}'", motif.number, motif.dataset));
    Some(if known.e_value <= MAX_E_VALUE {
        format!("{own} resembles {}", known.title())
    } else {
        format!("{own} is closest to {}, but that may be chance (e-value {:.2})", known.title(), known.e_value)
    })
}
