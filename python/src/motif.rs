//! One motif that was found.

use bustree::sequence::Strand;
use pyo3::prelude::*;

use crate::arrow::text;

#[pyclass(frozen, module = "bustree._native")]
pub struct Motif(pub bustree::motifs::Motif);

#[pymethods]
impl Motif {
    fn letters(&self) -> String {
        text(&self.0.letters()).into_owned()
    }

    fn matrix(&self) -> Vec<Vec<f64>> {
        self.0.matrix.clone()
    }

    /// The record, start, end, strand and score of each site.
    fn sites(&self) -> Vec<(String, usize, usize, &'static str, f64)> {
        let describe = |site: &bustree::motifs::Site| {
            let record = self.0.record_names.get(&site.region.record).map(|name| text(name).into_owned());
            (
                record.unwrap_or_default(),
                site.region.start,
                site.region.end,
                if site.strand == Strand::Forward { "+" } else { "-" },
                site.score,
            )
        };
        self.0.sites.iter().map(describe).collect()
    }

    fn meme(&self) -> String {
        self.0.to_meme()
    }

    fn svg(&self) -> String {
        self.0.to_svg()
    }
}
