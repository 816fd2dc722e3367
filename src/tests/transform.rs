//! The tree that a transform implies, against the whole tree, which `tree` holds against its definition.

use super::container::bytes_of;
use super::sample::Sample;
use crate::file::Workspace;
use crate::scratch::Scratch;
use crate::sequence::Alphabet;
use crate::stats::{Model, RankOptions, ScoreOptions, Scorer};
use crate::tree::{Layout, Tree};
use crate::{Form, Index, SaveOptions, Silent};

/// Samples whose indexes are read in place, with both kinds of transform among them.
fn in_place(count: u64, size: usize) -> Vec<(Sample, Index)> {
    let samples = (0..count).map(|seed| Sample::new(seed, Alphabet::Dna, size));
    let mut all: Vec<_> =
        samples.map(|sample| (sample.index_for_lookups(), sample)).map(|(index, sample)| (sample, index)).collect();
    all.retain(|(_, index)| !index.is_whole());
    for by_runs in [false, true] {
        assert!(all.iter().any(|(_, index)| index.tree().transform().unwrap().is_by_runs() == by_runs));
    }
    all
}

#[test]
fn the_implied_nodes_are_those_of_the_whole_tree() {
    let nodes = |tree: &Tree<'_>| {
        let describe = |(_, node): (_, crate::tree::Node<'_>)| {
            let mut starts = Vec::new();
            tree.visit_leaves([(node.ranks(), ())], |start, ()| starts.push(start));
            (node.label(), node.ranks(), node.is_leaf(), starts)
        };
        let totals = (tree.leaf_count(), tree.internal_node_count(), tree.distinct_substrings(), tree.longest_repeat());
        (totals, Vec::from_iter(tree.root().preorder(usize::MAX).map(describe)))
    };
    for (sample, index) in in_place(120, 30).into_iter().chain(in_place(20, 400)) {
        let whole = Index::build(sample.sequences(), &Silent).unwrap();
        assert!(nodes(&index.tree()) == nodes(&whole.tree()), "seed {}", sample.seed);
    }
}

#[test]
fn words_rank_alike_on_the_implied_nodes() {
    for (sample, index) in in_place(60, 300) {
        let whole = Index::build(sample.sequences(), &Silent).unwrap();
        let model = [Model::Independent, Model::Markov(1), Model::Maximal][sample.seed as usize % 3];
        let options = RankOptions {
            lengths: Some("3-7".parse().unwrap()),
            under: sample.seed % 2 == 0,
            ..RankOptions::default()
        };
        let ranked = |tree: Tree<'_>| {
            let scorer = Scorer::new(&tree, &ScoreOptions { model, ..ScoreOptions::default() }).ok()?;
            Some(format!("{:?}", Vec::from_iter(scorer.rank(&options, &Silent).unwrap().iter(tree.text()))))
        };
        assert_eq!(ranked(index.tree()), ranked(whole.tree()), "seed {}", sample.seed);
    }
}

#[test]
fn the_tree_is_recovered_in_little_memory_too() {
    for (sample, index) in in_place(24, 2000) {
        let (folder, mut scratch) = (tempfile::tempdir().unwrap(), Scratch::unused());
        scratch.chunk = 64;
        let layout = Layout { max_dealt: 200, max_held: 300, spills_leaves: true, ..Layout::default() };
        let output = SaveOptions::default().claim(&folder.path().join("whole"), &Silent).unwrap();
        index.write_within(&[], output, Form::Mapped, &Workspace { layout, scratch }, &Silent).unwrap();
        let built = bytes_of(&Index::build(sample.sequences(), &Silent).unwrap(), Form::Mapped);
        assert!(std::fs::read(folder.path().join("whole")).unwrap() == built, "seed {}", sample.seed);
    }
}

#[test]
fn runs_that_are_made_from_phrases_are_those_made_from_the_leaves() {
    let bytes = |sample: &Sample, layout: Layout| {
        let (folder, sequences) = (tempfile::tempdir().unwrap(), sample.sequences());
        let index = Index::build_with(sequences.digest(), sequences, layout, &Scratch::unused(), &Silent).unwrap();
        let output = SaveOptions::default().claim(&folder.path().join("runs"), &Silent).unwrap();
        index
            .write_within(&[], output, Form::Lean, &Workspace { layout, scratch: Scratch::unused() }, &Silent)
            .unwrap();
        (index.is_whole(), std::fs::read(folder.path().join("runs")).unwrap())
    };
    let mut direct = 0;
    for mut sample in (0..150).map(|seed| Sample::new(seed, Alphabet::Dna, 300)) {
        sample.records.extend(sample.records.clone());
        let by_leaves =
            Layout { letters_per_run: sample.random.usize(1..5), max_phrase_percent: 0, ..Layout::default() };
        let (phrase_bits, window_bits) = (sample.random.u32(1..5), 2 * sample.random.usize(1..6));
        let by_phrases =
            Layout { may_be_runs: true, max_phrase_percent: usize::MAX, phrase_bits, window_bits, ..by_leaves };
        let (is_whole, found) = bytes(&sample, by_phrases);
        assert!(found == bytes(&sample, by_leaves).1, "seed {}", sample.seed);
        direct += usize::from(!is_whole);
    }
    assert!((50..150).contains(&direct), "{direct} were made from phrases");
}
