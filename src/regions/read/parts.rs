//! Finds the lines of GFF3 or GTF that are parts of one spliced feature.

use std::collections::HashMap;

use crate::regions::features::Feature;
use crate::sequence::Strand;

/// The indexes of the features that share a record, a type and an identity.
#[derive(Default)]
pub(super) struct Parts(HashMap<(usize, Vec<u8>), Vec<usize>>);

impl Parts {
    /// Lines with the same `ID` are one feature. So are the coding lines of one transcript, which often have no `ID`
    /// in common.
    pub fn add(&mut self, index: usize, record: usize, kind: &[u8], attributes: &[u8]) {
        let value_of = |wanted: &[u8]| {
            attributes.split(|&byte| byte == b';').find_map(|pair| match pair.trim_ascii().strip_prefix(wanted)? {
                [b'=' | b' ', value @ ..] => {
                    Some(value.trim_ascii()).filter(|value| !value.iter().all(|&byte| byte == b'"'))
                }
                _ => None,
            })
        };
        // A bacterial or viral gene may be the parent of several proteins, which their own attribute tells apart.
        let keys: &[&[u8]] =
            if kind == b"CDS" { &[b"protein_id", b"Parent", b"transcript_id", b"ID"] } else { &[b"ID"] };
        if let Some(identity) = keys.iter().find_map(|key| value_of(key)) {
            // Copies of a gene share their protein, but not their locus.
            let locus = value_of(b"Parent").or(value_of(b"gene_id")).or(value_of(b"ID")).unwrap_or_default();
            self.0.entry((record, [kind, identity, locus].join(&b'\t'))).or_default().push(index);
        }
    }

    pub fn mark_later_ones(self, features: &mut [Feature]) {
        for mut indexes in self.0.into_values().filter(|indexes| indexes.len() > 1) {
            indexes.sort_by_key(|&index| match features[index] {
                Feature { strand: Some(Strand::Reverse), end, .. } => -end,
                Feature { start, .. } => start,
            });
            indexes[1..].iter().for_each(|&index| features[index].is_later_part = true);
        }
    }
}
