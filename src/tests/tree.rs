use std::collections::BTreeSet;

use super::sample::{Sample, samples};
use crate::sequence::Alphabet;
use crate::tree::Node;

/// Checks a whole tree against the definition: the compacted trie of all suffixes.
fn check_tree(sample: &Sample) {
    let (seed, index) = (sample.seed, sample.index());
    let tree = index.tree();
    let segments = sample.segments();
    let suffixes = segments.iter().flat_map(|segment| {
        (0..segment.letters.len()).map(|start| (&segment.letters[start..], segment.offset + start))
    });
    let (mut internal_nodes, mut substrings, mut longest) = (0, 0, 0);
    let mut pending = vec![(tree.root(), suffixes.collect::<Vec<_>>())];
    while let Some((node, below)) = pending.pop() {
        let offsets: BTreeSet<_> = below.iter().map(|&(_, offset)| offset).collect();
        assert_eq!(node.leaves().map(|leaf| leaf.offset()).collect::<BTreeSet<_>>(), offsets, "seed {seed}");
        assert_eq!(node.count(), below.len(), "seed {seed}");
        let (label, depth) = (node.label(), node.depth());
        assert!(label.len() == depth && below.iter().all(|(suffix, _)| suffix.starts_with(&label)), "seed {seed}");
        if node.is_leaf() {
            assert_eq!(below[0].0, label, "seed {seed}");
            continue;
        }
        assert_eq!(node.id().unwrap().index(), internal_nodes, "seed {seed}: nodes lie in preorder");
        internal_nodes += 1;
        longest = longest.max(depth);
        assert_eq!(node.suffix_link().map(Node::label).as_deref(), label.get(1..), "seed {seed}");
        assert_eq!(node.suffix_link(), label.get(1..).and_then(|rest| tree.find(rest)), "seed {seed}");

        let letters: BTreeSet<u8> = below.iter().filter_map(|(suffix, _)| suffix.get(depth).copied()).collect();
        let going_on = |letter| below.iter().copied().filter(|(suffix, _)| suffix.get(depth) == Some(letter)).collect();
        let ending = below.iter().rev().filter(|(suffix, _)| suffix.len() == depth).map(|&suffix| vec![suffix]);
        let groups: Vec<Vec<_>> = letters.iter().map(going_on).chain(ending).collect();
        let children: Vec<_> = node.children().collect();
        assert!(children.len() == groups.len() && (depth == 0 || groups.len() > 1), "seed {seed}");
        for letter in &sample.letters {
            let expected = letters.iter().position(|other| other == letter).map(|place| children[place]);
            assert_eq!(node.child(*letter), expected, "seed {seed}");
        }
        substrings += children.iter().map(|child| (child.depth() - depth) as u128).sum::<u128>();
        pending.extend(children.into_iter().zip(groups).rev());
    }
    let totals = (tree.internal_node_count(), tree.distinct_substrings(), tree.longest_repeat());
    assert_eq!(totals, (internal_nodes, substrings, longest), "seed {seed}");
}

#[test]
fn small_trees_are_the_compacted_trie() {
    samples(400, 40).for_each(|sample| check_tree(&sample));
}

#[test]
fn trees_whose_depths_and_counts_overflow_a_byte_are_too() {
    let mut overflowed = 0;
    for sample in samples(40, 700) {
        check_tree(&sample);
        overflowed += usize::from(sample.index().tree().longest_repeat() > 255);
    }
    assert!(overflowed >= 10);
}

#[test]
fn texts_with_no_known_letter_or_with_every_byte_have_trees() {
    check_tree(&Sample::of(Alphabet::Dna, &["NNN", ""]));
    let mut sample = Sample::of(Alphabet::Text, &[]);
    sample.letters = (0..=u8::MAX).collect();
    sample.records = vec![sample.letters.clone(), sample.letters.iter().flat_map(|&byte| [7, byte]).collect()];
    check_tree(&sample);
}

#[test]
fn a_long_run_of_one_letter_is_walked_and_linked_without_recursion() {
    let index =
        crate::Index::build(Sample::of(Alphabet::Dna, &[&"A".repeat(200_000)]).sequences(), &crate::Silent).unwrap();
    let tree = index.tree();
    assert_eq!(tree.root().preorder(usize::MAX).count(), 400_000);
    let chain = std::iter::successors(tree.find("A".repeat(199_999)), |node| node.suffix_link());
    assert!(chain.map(Node::depth).eq((0..200_000).rev()));
}

#[test]
fn every_letter_and_header_comes_back() {
    for mut sample in samples(120, 200) {
        let index = sample.index();
        let (tree, spelling) = (index.tree(), index.spelling().unwrap());
        assert_eq!(spelling.digest(), index.digest());
        for (number, (record, letters)) in tree.text().records().zip(&sample.records).enumerate() {
            assert_eq!(spelling.letters(record.region), *letters, "seed {}", sample.seed);
            assert_eq!(spelling.header(record.region.record), format!("r{number} record\t{number}").as_bytes());
            if !letters.is_empty() {
                let start = sample.random.usize(1..=letters.len());
                let end = sample.random.usize(start..=letters.len());
                let region = tree.text().region(format!("r{number}:{start}-{end}")).unwrap();
                assert_eq!(spelling.letters(region), letters[start - 1..end], "seed {}", sample.seed);
            }
        }
    }
}
