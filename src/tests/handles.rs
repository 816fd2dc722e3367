//! A node's id and a bundle each lead back only to the index that they came from.

use super::sample::{Sample, samples};
use crate::bundle::{BundleOptions, Relation};
use crate::sequence::Alphabet;
use crate::{BundleLayer, Silent};

#[test]
fn an_id_leads_back_to_its_node() {
    let tiny = Sample::of(Alphabet::Dna, &["A"]).index();
    for index in samples(30, 300).map(|sample| sample.index()) {
        let tree = index.tree();
        for (_, node) in tree.root().preorder(usize::MAX) {
            let Some(id) = node.id() else { continue };
            assert_eq!(tree.node(id), Some(node));
            // The tree of one letter has no internal node but its root.
            assert_eq!(tiny.tree().node(id).is_some(), id.index() == 0);
        }
    }
}

#[test]
fn a_bundle_refuses_another_index_and_its_tree() {
    let [own, other] = ["ACGTACGA", "ACGTACGC"].map(|letters| Sample::of(Alphabet::Dna, &[letters]).index());
    let relation = Relation::differences(Alphabet::Dna, 2, 1).unwrap();
    let layer = BundleLayer::build(&own, &relation, &BundleOptions::default(), &Silent).unwrap();
    // AC twice, and no other pair of neighbours starts with A or ends with C.
    assert_eq!(layer.view_of(&own, &own.tree()).unwrap().count("AC").unwrap(), 2);
    assert!(layer.view_of(&other, &other.tree()).is_err());
    assert!(layer.view_of(&own, &other.tree()).is_err());
}
